"""The forest plot."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayesver.reports import style
from bayesver.reports.families import words_for
from bayesver.reports.language import capitalised, say
from bayesver.reports.studies.plots import mark_limit_and_target
from bayesver.studies.study import Study
from bayesver.verification.programmes import ProgrammesResult, Span

MOST_DRAWN = 25
_REACH = 30
"""An interval is cut off this many times beyond the shrunken ones."""


def forest(study: Study, found: ProgrammesResult, ax: Axes) -> None:
    words, metric = words_for(study), study.family.metric
    largest = sorted(range(len(found.programmes)), key=lambda at: -found.programmes[at].size)[:MOST_DRAWN]
    drawn = [(at + 1, found.programmes[at]) for at in sorted(largest)]
    ends = _range(study, [found.new_programme, *(each.shrunken for _, each in drawn)], [each.own for _, each in drawn])
    for row, (_, each) in enumerate(drawn):
        own = _interval(ax, each.own, row - 0.16, ends, style.GREY, "s")
        shrunken = _interval(ax, each.shrunken, row + 0.16, ends, style.BLUE, "o")
    new = _interval(ax, found.new_programme, len(drawn), ends, style.ORANGE, "D")
    labels = [
        f"{style.wrapped(each.name or str(number), 22, 1)}: {each.failures:,} / {each.size:,.6g}"
        for number, each in drawn
    ]
    style.label_rows(ax, [*labels, say("A new programme")], width=50, most_lines=1)
    style.set_value_axis(ax, *ends, not metric.is_fraction)
    mark_limit_and_target(study, ax)
    across = f"{capitalised(words.metric())} ({words.axis_unit()})"
    style.label_axes(ax, across, say("Failures / {size}", size=words.size_unit()))
    style.legend_below(ax, [own, shrunken, new], [say("On its own"), say("Shrunken"), say("Predicted")], 3)


def _range(study: Study, modelled: list[Span], measured: list[Span]) -> tuple[float, float]:
    inner = [*study.requirement.marks, *(end for each in modelled for end in (each.low, each.high))]
    outer = np.array([*inner, *(end for each in measured for end in (each.low, each.high))])
    if study.family.metric.is_fraction:
        width = max(inner) - min(inner)
        return max(outer.min() - 0.03 * width, min(inner) - width / 2, 0), min(
            outer.max() + 0.03 * width, max(inner) + width / 2, 1
        )
    outer = outer[(outer > min(inner) / _REACH) & (outer < max(inner) * _REACH)]
    return outer.min() / 1.3, outer.max() * 1.3


def _interval(ax: Axes, span: Span, row: float, ends: tuple[float, float], colour: str, marker: str) -> Any:
    low, middle, high = np.clip([span.low, span.middle, span.high], *ends)
    ax.plot([low, high], [row, row], color=colour, linewidth=1.4)
    for end, beyond, arrow in ((low, span.low < ends[0], "<"), (high, span.high > ends[1], ">")):
        if beyond:
            ax.plot(end, row, arrow, color=colour, markersize=4, clip_on=False)
    shown = [middle] if middle == span.middle else [np.nan]
    return ax.plot(shown, [row], marker, color=colour, markersize=4, clip_on=False)[0]
