"""A network, with bars on its nodes."""

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle

from bayesver.networks.batch import Batch
from bayesver.networks.layout import layers
from bayesver.networks.result import Answer, Marginal
from bayesver.networks.sensitivity import Sensitivity
from bayesver.reports import style
from bayesver.reports.networks import batch_words
from bayesver.reports.networks.words import MOST_EFFECTS

MOST_STATES_DRAWN = 8
_WIDTH, _HEAD, _LINE, _ACROSS, _DOWN = 1.8, 0.4, 0.18, 0.14, 0.36
"""In inches: a node's width, its heading, a state's line, and the gaps between nodes."""


@dataclass(frozen=True)
class Drawing:
    corners: dict[str, tuple[float, float]]
    heights: dict[str, float]
    size: tuple[float, float]


def lay_out(result: Answer) -> Drawing:
    nodes, drawn = result.model.nodes, result.neighbourhood
    rows = layers({name: nodes[name].parents for name in drawn}, 4)
    heights = {name: _HEAD + _LINE * min(len(each.states), MOST_STATES_DRAWN) + 0.06 for name, each in drawn.items()}
    width, top = max(3, *map(len, rows)) * (_WIDTH + _ACROSS), 0.16
    corners: dict[str, tuple[float, float]] = {}
    for row in rows:
        start = (width - len(row) * (_WIDTH + _ACROSS) + _ACROSS) / 2
        corners |= {name: (start + at * (_WIDTH + _ACROSS), top) for at, name in enumerate(row)}
        top += max(heights[name] for name in row) + _DOWN
    return Drawing(corners, heights, (width, top + 0.1))


def network(result: Answer, ax: Axes) -> None:
    drawing, nodes, scenario = lay_out(result), result.model.nodes, result.scenario
    marginals = result.neighbourhood
    for name, (left, top) in drawing.corners.items():
        parents = sorted(
            (each for each in nodes[name].parents if each in drawing.corners), key=drawing.corners.__getitem__
        )
        for at, parent in enumerate(parents):
            start = drawing.corners[parent][0] + _WIDTH / 2, drawing.corners[parent][1] + drawing.heights[parent]
            end = left + _WIDTH * (at + 1) / (len(parents) + 1), top
            dashes = ":" if name in scenario.do else "-"
            ax.add_patch(
                FancyArrowPatch(
                    start,
                    end,
                    arrowstyle="-|>",
                    mutation_scale=10,
                    color=style.GREY,
                    ls=dashes,
                    shrinkA=0,
                    shrinkB=0,
                    zorder=0,
                )
            )
        settings = {"given": scenario.given, "forced": scenario.do, "likelihood": scenario.likelihood}
        setting = next((word for word, names in settings.items() if name in names), "")
        face, line = ("#fdf1d8", 1.8) if setting else ("white", 0.8)
        ax.add_patch(Rectangle((left, top), _WIDTH, drawing.heights[name], fc=face, ec=style.INK, lw=line))
        title = nodes[name].title
        heading = style.wrapped(f"{name}: {title}" if title and title != name else name, 24, 2)
        ax.text(left + 0.06, top + _HEAD / 2, heading, va="center", fontsize=8.5)
        ax.text(left + _WIDTH, top - 0.02, setting, va="bottom", ha="right", fontsize=8, style="italic")
        _bars(ax, marginals[name], left, top + _HEAD)
    keys: list[tuple[object, str]] = [(Patch(color=style.SKY), "Probability")]
    if result.model.fuzzy:
        keys.append((Line2D([], [], color=style.INK, marker="|"), "Bounds"))
    if scenario:
        keys.append((Line2D([], [], color=style.VERMILION, marker="^", linestyle=""), "Baseline"))
    ax.legend(*zip(*keys, strict=True), loc="lower center", ncols=3, fontsize=9, borderaxespad=0)
    ax.set(xlim=(0, drawing.size[0]), ylim=(drawing.size[1], 0))
    ax.set_axis_off()


def _bars(ax: Axes, marginal: Marginal, left: float, top: float) -> None:
    likeliest = sorted(range(len(marginal.states)), key=lambda state: -marginal.probability[state])[:MOST_STATES_DRAWN]
    letters = min(max(style.width_of(marginal.states[state]) for state in likeliest), 10)
    start = left + 0.14 + 0.08 * letters
    length = left + _WIDTH - 0.46 - start
    for line, state in enumerate(sorted(likeliest)):
        middle, value = top + (line + 0.5) * _LINE, marginal.probability[state]
        ax.text(left + 0.06, middle, style.wrapped(marginal.states[state], 10, 1), va="center", fontsize=8)
        ax.text(left + _WIDTH - 0.05, middle, f"{value:.3f}", va="center", ha="right", fontsize=8)
        ax.add_patch(Rectangle((start, middle - 0.055), length, 0.11, fc="#eeeeee"))
        ax.add_patch(Rectangle((start, middle - 0.055), length * value, 0.11, fc=style.SKY))
        if marginal.lower and marginal.upper:
            ends = [start + length * end[state] for end in (marginal.lower, marginal.upper)]
            ax.plot(ends, [middle] * 2, color=style.INK, linewidth=0.8, marker="|", markersize=5)
        if marginal.baseline:
            ax.plot(
                start + length * marginal.baseline[state], middle + 0.06, "^", color=style.VERMILION, markersize=3.5
            )


Bar = tuple[str, float, float]


def observation_bars(found: Sensitivity) -> list[Bar]:
    return [
        (f"{each.node}: {each.low_state} to {each.high_state}", each.low, each.high)
        for each in found.observations[:MOST_EFFECTS]
    ]


def entry_bars(found: Sensitivity) -> list[Bar]:
    return [(each.entry, each.when_lowered, each.when_raised) for each in found.entries[:MOST_EFFECTS]]


def tornado(found: Sensitivity, bars: list[Bar], ax: Axes) -> None:
    labels, firsts, seconds = zip(*bars, strict=True)
    now, rows = found.probability, range(len(bars))
    handles = [
        ax.barh(rows, [end - now for end in firsts], 0.6, now, color="white", edgecolor=style.BLUE, hatch="////"),
        ax.barh(rows, [end - now for end in seconds], 0.6, now, color=style.ORANGE),
        ax.axvline(now, color=style.INK, linewidth=1),
    ]
    ax.use_sticky_edges = False
    ax.locator_params(axis="x", nbins=4)
    style.label_rows(ax, labels, 28, 3)
    style.label_axes(ax, f"Probability of {found.node}={found.state}")
    ends = ["Lowest", "Highest"] if bars == observation_bars(found) else ["Halved", "Doubled"]
    style.legend_below(ax, handles, [*ends, "Now"], 3)


def scenarios(result: Batch, ax: Axes) -> None:
    name, rows = batch_words.focus(result), range(min(len(result), batch_words.MOST_ROWS))
    states = result.model.nodes[name].states[: len(style.COLOURS)]
    style.dot_rows(
        ax, [batch_words.label(result, row) for row in rows], dict(zip(states, result[name][rows].T, strict=False))
    )
    style.label_axes(ax, "Probability (0 to 1)")
