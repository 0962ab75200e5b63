"""Pictures of fused evidence."""

from matplotlib.axes import Axes

from bayesver.fusion.result import Fusion, RuleComparison
from bayesver.reports.fusion import leading_hypotheses
from bayesver.reports.plots import style

MOST_HYPOTHESES_DRAWN = 15


def hypotheses_drawn(result: Fusion) -> list[str]:
    return sorted(result.pignistic, key=lambda name: -result.pignistic[name])[:MOST_HYPOTHESES_DRAWN]


def belief_intervals(result: Fusion, ax: Axes) -> None:
    names = hypotheses_drawn(result)
    rows, beliefs = range(len(names)), [result.belief[name] for name in names]
    doubts = [result.plausibility[name] - result.belief[name] for name in names]
    handles = [
        ax.barh(rows, beliefs, 0.55, color=style.BLUE),
        ax.barh(rows, doubts, 0.55, beliefs, color="white", edgecolor=style.BLUE, hatch="///"),
        *ax.plot(
            [result.pignistic[name] for name in names], rows, "D", color=style.ORANGE, mec=style.INK, clip_on=False
        ),
    ]
    style.label_rows(ax, names)
    ax.set_xlim(0, 1)
    style.label_axes(ax, "Probability (0 to 1)")
    style.legend_below(ax, handles, ["Belief", "Up to plausibility", "Pignistic"], 3)


def rules_side_by_side(result: RuleComparison, ax: Axes) -> None:
    names, handles = leading_hypotheses(result), []
    for at, (name, colour, marker) in enumerate(zip(names, style.COLOURS, style.MARKERS, strict=False)):
        shift = 0.5 * ((at + 0.5) / len(names) - 0.5)  # so that equal values do not hide each other
        values = [answer.pignistic[name] for answer in result.rules.values()]
        handles += ax.plot(values, [row + shift for row in range(len(values))], marker, color=colour, clip_on=False)
    for row in range(len(result.rules), len(result.rules) + len(result.refused)):
        ax.text(0.5, row, "cannot cope", ha="center", va="center", color=style.GREY, fontsize=9)
    for row in range(0, len(result.rules) + len(result.refused), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="#f1f1f1", linewidth=0, zorder=0)
    style.label_rows(ax, [*result.rules, *result.refused])
    ax.set_xlim(0, 1)
    style.label_axes(ax, "Pignistic probability (0 to 1)")
    style.legend_below(ax, handles, [style.wrapped(name, 16, 2) for name in names], 3)
