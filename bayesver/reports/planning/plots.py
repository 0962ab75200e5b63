"""The charts of plans that stop early."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from scipy import special

from bayesver.planning.sequential_results import SequentialPlan, SequentialRepairPlan, SequentialTimePlan
from bayesver.reports import style
from bayesver.reports.families import words_for
from bayesver.reports.language import say

_CHANCE_TICKS = np.array([1e-5, 0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999])


def sequential_chart(plan: SequentialPlan, ax: Axes) -> None:
    accept, path = np.array(plan.accept), plan.tested
    reject = np.minimum(plan.reject, np.arange(len(accept)) + 2)
    top = max(reject.max() + max(2, reject.max() // 8), path.failures + 1 if path else 0)
    edges = np.arange(len(accept) + 1) + 0.5
    _regions(ax, (accept + 0.5, edges), (reject - 0.5, edges), (-0.5, top))
    if path:
        _counted_path(ax, path.failed_trials, path.trials, path.failures)
    ax.set_xlim(0, max(edges[-1], path.trials if path else 0))
    _whole_ticks(ax.xaxis, ax.yaxis)
    style.label_axes(ax, say("Trials made"), say("Failures so far"))


def staircase(plan: SequentialTimePlan, ax: Axes) -> None:
    """A failure takes the path up by one, so each boundary lies half a failure from the counts that meet it."""
    rows, path = len(plan.accept_time), plan.tested
    end = max(plan.size * 1.04, path.time if path else 0)
    accept = np.arange(rows) + 0.5, np.array([*plan.accept_time, end])
    reject = np.arange(rows) + 0.5, np.array([*plan.reject_time, end]).clip(max=end)
    _regions(ax, accept, reject, (-0.5, max(rows + max(1, rows // 8), path.failures + 1 if path else 0)))
    if path:
        _counted_path(ax, path.known_failure_times, path.time, path.failures)
    style.set_value_axis(ax, 0, end, logarithmic=False)
    _whole_ticks(ax.yaxis)
    style.label_axes(
        ax, say("Total test time ({unit})", unit=words_for(plan.study).time_unit()), say("Failures so far")
    )


def chance_chart(plan: SequentialRepairPlan, ax: Axes) -> None:
    """Chances are on the normal scale, where the test's path is a random walk."""
    accept, reject = special.ndtri(plan.accept_chance), special.ndtri(plan.reject_chance)
    drawn = np.concatenate([accept, reject])
    low, high = drawn[np.isfinite(drawn)].min() - 0.9, drawn[np.isfinite(drawn)].max() + 0.9
    edges = np.arange(len(accept) + 1) + 0.5
    _regions(ax, (accept.clip(low), edges), (reject.clip(max=high), edges), (low, high))
    path = special.ndtri(np.array(plan.chances[: int(plan.decided_at or plan.size)], dtype=float)).clip(low, high)
    if len(path):
        line = ax.plot(np.arange(len(path)) + 1, path, ".-", color=style.INK, linewidth=1.5, clip_on=False)
        style.legend_below(ax, line, [say("The test so far")], 1)
    ticks = _CHANCE_TICKS[(special.ndtri(_CHANCE_TICKS) > low) & (special.ndtri(_CHANCE_TICKS) < high)]
    ax.set_yticks(special.ndtri(ticks), [f"{tick:.5f}".rstrip("0") for tick in ticks])
    ax.set_xlim(0, edges[-1])
    _whole_ticks(ax.xaxis)
    style.label_axes(ax, say("Repairs made"), say("The test's chance"))


def _regions(ax: Axes, accept: Any, reject: Any, ends: tuple[float, float]) -> None:
    """Each boundary is its heights, and the edges between which they hold."""
    regions: tuple[Any, ...] = (
        (say("ACCEPT"), accept, ends[0], style.BLUE, {"x": 0.98, "y": 0.03, "ha": "right", "va": "bottom"}),
        (say("REJECT"), reject, ends[1], style.VERMILION, {"x": 0.25, "y": 0.97, "ha": "left", "va": "top"}),
    )
    for name, (heights, edges), base, colour, corner in regions:
        changes = np.flatnonzero(np.diff(heights, prepend=np.nan))
        steps = heights[changes], np.append(edges[changes], edges[-1])
        ax.stairs(*steps, baseline=base, fill=True, color=colour, alpha=0.15)
        ax.stairs(*steps, baseline=None, color=colour, linewidth=1.5)
        ax.text(s=name, transform=ax.transAxes, fontsize=12, **corner)
    ax.set_ylim(ends)


def _counted_path(ax: Axes, failed_at: Any, size: float, failures: int) -> None:
    if failed_at is not None:
        ax.step([0, *failed_at, size], [*range(failures + 1), failures], where="post", color=style.INK, linewidth=1.5)
    now = ax.plot(size, failures, "o", color=style.INK, clip_on=False, zorder=5)
    style.legend_below(ax, now, [say("The test so far")], 1)


def _whole_ticks(*axes: Any) -> None:
    for axis in axes:
        axis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
