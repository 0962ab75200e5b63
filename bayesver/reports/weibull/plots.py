"""The Weibull plot."""

import numpy as np
from matplotlib.axes import Axes

from bayesver.core.arrays import Array, Values
from bayesver.families.model_checks import WeibullPlot
from bayesver.reports import style
from bayesver.reports.families import words_for
from bayesver.reports.language import say
from bayesver.studies.study import Study

_PERCENTS = np.array([1e-4, 0.001, 0.01, 0.1, 0.3, 1, 3, 10, 30, 63.2, 90, 99.9])


def weibull_plot(study: Study, points: WeibullPlot, ax: Axes) -> None:
    (ages, shares), limit, required = points.failed, study.requirement.limit, _score(points.fraction)
    marks = np.concatenate([ages, points.stopped, [limit, points.bound[0]]])
    span = np.array([marks.min() / 1.6, marks.max() * 1.4])
    scores = np.append(_score(shares), required)
    bottom, top = scores.min() - 1.2, scores.max() + 1.2
    drawn = {}
    if len(ages):
        drawn[say("Failures")] = ax.plot(style.thinned(ages), style.thinned(scores[:-1]), "o", color=style.BLUE, ms=4)
    if len(points.stopped):
        running = style.thinned(np.unique(points.stopped))
        drawn[say("Not failed")] = ax.plot(running, np.full(len(running), bottom + 0.15), ">", color=style.GREY, ms=4)
    lines = (
        (say("Fit"), points.assumed, style.INK, "-"),
        (say("Confidence bound"), points.bound, style.ORANGE, "-"),
        (say("Fit with a free shape"), points.free, style.GREY, ":"),
    )
    for name, line, colour, dashes in lines:
        if line:
            heights = required + line[1] * np.log(span / line[0])
            drawn[name] = ax.plot(span, heights, color=colour, linestyle=dashes, linewidth=1.2)
    drawn[say("Requirement")] = ax.plot(limit, required, "D", color=style.VERMILION, zorder=5)
    style.set_value_axis(ax, span[0], span[1], logarithmic=True)
    ax.set_yticks(_score(_PERCENTS / 100), [f"{percent:g}" for percent in _PERCENTS])
    ax.set_ylim(bottom, top)
    style.label_axes(ax, say("Age ({unit})", unit=words_for(study).axis_unit()), say("Units failed by then (%)"))
    style.legend_below(ax, [each[0] for each in drawn.values()], list(drawn), 3)


def _score(share: Values) -> Array:
    return np.asarray(np.log(-np.log1p(-share)))
