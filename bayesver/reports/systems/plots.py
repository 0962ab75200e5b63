"""Pictures of a system: its block diagram, its probability box and its critical units."""

from collections.abc import Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from bayesver.reports import style
from bayesver.reports.systems.layout import BOX, GAP, VOTE, Block
from bayesver.systems.result import Steps, SystemBounds, UnitResult

_RARE = 0.001
_TAIL = 0.002


def probability_box(result: SystemBounds, ax: Axes) -> None:
    """Rare failures, and a fault tree's, are drawn on a logarithmic axis."""
    least, most = _bulk(result.cdf_lower)[0], _bulk(result.cdf_upper)[1]
    if not result.model.has_distributions:
        least, most = result.failure_probability
    if result.failure_limit is not None:
        least, most = min(least, result.failure_limit), max(most, result.failure_limit)
    by_failure = least > 0 and (most < _RARE or bool(result.model.top))
    margin = 0.05 * (most - least) or 0.01
    low, high = (
        (least / 1.3, min(most * 1.3, 1)) if by_failure else (max(1 - most - margin, 0), min(1 - least + margin, 1))
    )

    def curve(steps: Steps, dashes: str, colour: str) -> object:
        values, rises = steps.reliability, steps.probability
        if by_failure:
            values, rises = steps.failure_probability[::-1], (*(1 - each for each in rises[-2::-1]), 1.0)
        across = [min(low, values[0]), *values, max(high, values[-1])]
        return ax.step(across, [0, *rises, 1], where="post", linestyle=dashes, color=colour)[0]

    if not result.model.has_intervals:
        curve(result.cdf_lower, "-", style.BLUE)
    else:
        handles = [curve(result.cdf_upper, "-", style.VERMILION), curve(result.cdf_lower, "--", style.BLUE)]
        style.legend_below(ax, handles, ["Every unit at its worse end", "Every unit at its better end"], 2)
    if (limit := result.failure_limit if by_failure else result.limit) is not None:
        ax.axvline(limit, color=style.INK, linewidth=1)
        ax.annotate(
            "limit", (limit, 1), (0, 3), xycoords=ax.get_xaxis_transform(), textcoords="offset points", ha="center"
        )
    if by_failure:
        style.set_value_axis(ax, low, high, logarithmic=True)
    else:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(5 if most - least > 0.003 else 3))
    ax.set(xlim=(low, high), ylim=(-0.02, 1.02))
    across = "Failure probability" if by_failure else "System reliability (0 to 1)"
    style.label_axes(ax, across, "Chance that it is no higher")


def _bulk(steps: Steps) -> tuple[float, float]:
    """The failure probabilities between the two thin tails."""
    most, least = np.searchsorted(steps.probability, [_TAIL, 1 - _TAIL])
    return steps.failure_probability[least], steps.failure_probability[most]


def criticality(result: SystemBounds, units: Sequence[UnitResult], ax: Axes) -> None:
    shares = np.nan_to_num([result.importance[unit.name].criticality for unit in units], posinf=0, neginf=0)
    ax.barh(range(len(units)), shares, height=0.6, color=style.BLUE)
    style.label_rows(ax, [unit.name for unit in units])
    style.label_axes(ax, "Criticality")


def block_diagram(block: Block, ax: Axes) -> None:
    _draw(ax, block, 0, 0)
    ax.plot([0, block.width], [0, 0], "o", color=style.INK, markersize=4)
    ax.set(xlim=(-0.1, block.width + 0.1), ylim=(-block.height / 2 - 0.05, block.height / 2 + 0.05))
    ax.set_axis_off()


def _draw(ax: Axes, block: Block, left: float, middle: float) -> None:
    def wire(across: list[float], up: list[float]) -> None:
        ax.plot(across, up, color=style.INK, linewidth=1, zorder=1)

    right = left + block.width
    if not block.parts:
        wire([left, right], [middle, middle])
        face, dashes = ("white", "--") if block.stands_for_more else ("#e3f0f9", "-")
        ax.add_patch(Rectangle((left + GAP / 2, middle - 0.21), BOX, 0.42, fc=face, ec=style.INK, ls=dashes, zorder=2))
        ax.text(left + block.width / 2, middle, style.wrapped(block.label, 13, 2), ha="center", va="center", fontsize=9)
    elif block.in_series:
        for part in block.parts:
            _draw(ax, part, left, middle)
            left += part.width
    else:
        start, end, top = left + GAP / 2, right - GAP / 2 - VOTE * bool(block.label), middle + block.height / 2
        for part in block.parts:
            row, inset = top - part.height / 2, (end - start - part.width) / 2
            wire([left, start, start, start + inset], [middle, middle, row, row])
            wire([end - inset, end, end, right], [row, row, middle, middle])
            _draw(ax, part, start + inset, row)
            top -= part.height
        if block.label:
            box = {"boxstyle": "round", "fc": "white", "ec": style.INK}
            ax.text(end + 0.42, middle, block.label, ha="center", va="center", fontsize=8, bbox=box)
