"""Pictures of fused evidence."""

from matplotlib.axes import Axes

from bayesver.fusion.result import Fusion, RuleComparison
from bayesver.reports import style
from bayesver.reports.fusion.words import leading_hypotheses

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
    series = {name: [answer.pignistic[name] for answer in result.rules.values()] for name in leading_hypotheses(result)}
    style.dot_rows(ax, [*result.rules, *(f"{rule}: cannot cope" for rule in result.refused)], series)
    style.label_axes(ax, "Pignistic probability (0 to 1)")
