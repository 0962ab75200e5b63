"""Belief over the life grades."""

from matplotlib.axes import Axes

from bayesver.lifetime.run import LifeEstimate
from bayesver.reports import style


def grades(result: LifeEstimate, ax: Axes) -> None:
    model = result.tests
    labels, values = [f"{grade:,.6g}" for grade in model.grades], list(result.belief)
    bars = ax.barh(range(len(values)), values, 0.65, color=style.BLUE)
    ax.bar_label(bars, fmt="%.3f", padding=3, fontsize=9)
    if result.unassigned:
        rest = ax.barh(len(values), result.unassigned, 0.65, color="white", edgecolor=style.GREY, hatch="///")
        ax.bar_label(rest, fmt="%.3f", padding=3, fontsize=9)
        labels.append("unassigned")
    style.label_rows(ax, labels)
    ax.set_xlim(0, 1.15 * max(*values, result.unassigned))
    style.label_axes(ax, "Belief (0 to 1)", f"Grade of life ({model.unit or 'time'})")
