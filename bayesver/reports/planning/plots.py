"""The sequential chart."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from bayesver.planning.result import SequentialPlan
from bayesver.reports import style
from bayesver.reports.language import say


def sequential_chart(plan: SequentialPlan, ax: Axes) -> None:
    accept, reject, path = np.array(plan.accept), np.array(plan.reject), plan.tested
    edges, top = np.arange(len(accept) + 1) + 0.5, reject.max() + max(2, reject.max() // 8)
    top = max(top, path.failures + 1 if path else 0)
    regions: tuple[Any, ...] = (
        (say("ACCEPT"), accept + 0.5, -0.5, style.BLUE, {"x": 0.98, "y": 0.03, "ha": "right", "va": "bottom"}),
        (say("REJECT"), reject - 0.5, top, style.VERMILION, {"x": 0.02, "y": 0.97, "ha": "left", "va": "top"}),
    )
    for name, boundary, base, colour, corner in regions:
        changes = np.flatnonzero(np.diff(boundary, prepend=np.nan))
        steps = boundary[changes], np.append(edges[changes], edges[-1])
        ax.stairs(*steps, baseline=base, fill=True, color=colour, alpha=0.15)
        ax.stairs(*steps, baseline=None, color=colour, linewidth=1.5)
        ax.text(s=name, transform=ax.transAxes, fontsize=12, **corner)
    if path:
        if path.failed_trials is not None:
            trials, failures = [0, *path.failed_trials, path.trials], [*range(path.failures + 1), path.failures]
            ax.step(trials, failures, where="post", color=style.INK, linewidth=1.5)
        now = ax.plot(path.trials, path.failures, "o", color=style.INK, clip_on=False, zorder=5)
        style.legend_below(ax, now, [say("The test so far")], 1)
    ax.set(xlim=(0, max(edges[-1], path.trials if path else 0)), ylim=(-0.5, top))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    style.label_axes(ax, say("Trials made"), say("Failures so far"))
