"""The density of a mixture."""

import numpy as np
from matplotlib.axes import Axes

from bayesver.priors.mixture import Mixture
from bayesver.reports import style
from bayesver.reports.families import words_of
from bayesver.reports.language import capitalised, say

_REACH = 4
"""The picture ends this far from the median along the metric's axis, however long the tails are."""


def density(mixture: Mixture, ax: Axes) -> None:
    metric, words = mixture.family.metric, words_of(mixture.family, mixture.unit)
    low, median, high = metric.to_axis(mixture.quantile([0.01, 0.5, 0.99]))
    low, high = metric.from_axis(np.clip([low, high], median - _REACH, median + _REACH))
    logarithmic = not metric.is_fraction and high > 20 * low
    values = (np.geomspace if logarithmic else np.linspace)(low, high, 300)
    stretch = values if logarithmic else 1  # so that equal areas are equal probabilities on either axis
    handles = ax.plot(values, stretch * mixture.pdf(values), color=style.INK, linewidth=2)
    weights = mixture.weights
    heaviest = sorted(weights, key=lambda name: -weights[name])[: len(style.COLOURS)] if len(weights) > 1 else []
    for name, colour in zip(heaviest, style.COLOURS, strict=False):
        share = weights[name] * stretch * mixture.component(name).pdf(values)
        handles += ax.plot(values, share, color=colour, linewidth=1.2)
    style.set_value_axis(ax, low, high, logarithmic)
    ax.set_ylim(bottom=0)
    up = say("Density of the logarithm") if logarithmic else say("Density")
    style.label_axes(ax, f"{capitalised(words.metric())} ({words.axis_unit()})", up)
    if heaviest:
        style.legend_below(ax, handles, [say("All together"), *(style.wrapped(name, 16, 2) for name in heaviest)], 3)
