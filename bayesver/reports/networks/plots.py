"""A network, with bars on its nodes."""

from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon, Rectangle

from bayesver.core.errors import counted
from bayesver.networks.batch import Batch
from bayesver.networks.layout import arrange
from bayesver.networks.layout.geometry import Layout, Point
from bayesver.networks.result import Answer, Marginal
from bayesver.networks.sensitivity import Sensitivity
from bayesver.reports import style
from bayesver.reports.networks import batch_words
from bayesver.reports.networks.words import MOST_EFFECTS
from bayesver.reports.numbers import significant

MOST_STATES_DRAWN = 8
_WIDTH, _HEAD, _LINE, _GAP, _LEGEND = 1.75, 0.4, 0.18, 0.2, 0.3
"""In inches: a node's width, its heading, a state's line, the gap between nodes, and the room for the key."""
_NARROWEST, _WIDEST, _TALLEST = 5.6, 11, 14
"""A wider drawing would shrink on the page until its text could not be read."""


def lay_out(result: Answer) -> Layout:
    drawn, sizes = result.neighbourhood, {}
    for name, marginal in drawn.items():
        lacks_a_parent = any(parent not in drawn for parent in result.model.nodes[name].parents)
        sizes[name] = (
            _WIDTH,
            _HEAD + _LINE * (min(len(marginal.states), MOST_STATES_DRAWN) + 0.7 * lacks_a_parent) + 0.06,
        )
    arranged = partial(arrange, result.model.nodes, sizes, gap=_GAP, across=4)
    layout = arranged()
    fits = layout.size[0] <= _WIDEST and layout.size[1] <= _TALLEST
    return layout if fits or not layout.is_saved else arranged(use_saved=False)


def size_of(layout: Layout) -> tuple[float, float]:
    return max(layout.size[0], _NARROWEST), layout.size[1] + _LEGEND + 0.1


def network(result: Answer, layout: Layout, ax: Axes) -> None:
    nodes, scenario, marginals = result.model.nodes, result.scenario, result.neighbourhood
    for (_, child), points in layout.arcs.items():
        dashes = ":" if child in scenario.do else "-"
        ax.plot(*zip(*points, strict=True), color=style.GREY, linewidth=0.9, linestyle=dashes, zorder=0)
        ax.add_patch(Polygon(_arrowhead(points), color=style.GREY, linewidth=0, zorder=0))
    for name, (left, top, _, bottom) in layout.boxes.items():
        settings = {"given": scenario.given, "forced": scenario.do, "likelihood": scenario.likelihood}
        setting = next((word for word, names in settings.items() if name in names), "")
        face, line = ("#fdf1d8", 1.8) if setting else ("white", 0.8)
        ax.add_patch(Rectangle((left, top), _WIDTH, bottom - top, fc=face, ec=style.INK, lw=line))
        title = nodes[name].title
        heading = style.wrapped(f"{name}: {title}" if title and title != name else name, 24, 2)
        ax.text(left + 0.06, top + _HEAD / 2, heading, va="center", fontsize=8.5)
        ax.text(left + _WIDTH, top - 0.02, setting, va="bottom", ha="right", fontsize=8, style="italic")
        if hidden := sum(parent not in layout.boxes for parent in nodes[name].parents):  # or it would look like a root
            ax.text(
                left + 0.06,
                bottom - 0.02,
                f"{counted(hidden, 'parent')} not drawn",
                va="bottom",
                fontsize=7,
                style="italic",
            )
        _bars(ax, marginals[name], left, top + _HEAD)
    keys: list[tuple[object, str]] = [(Patch(color=style.SKY), "Probability")]
    if result.model.fuzzy:
        keys.append((Line2D([], [], color=style.INK, marker="|"), "Bounds"))
    if scenario:
        keys.append((Line2D([], [], color=style.VERMILION, marker="^", linestyle=""), "Baseline"))
    ax.legend(*zip(*keys, strict=True), loc="lower center", ncols=3, fontsize=9, borderaxespad=0)
    width, height = size_of(layout)
    margin = (width - layout.size[0]) / 2
    ax.set(xlim=(-margin, width - margin), ylim=(height - 0.1, -0.1))
    ax.set_axis_off()


def _arrowhead(points: Sequence[Point]) -> list[Point]:
    before, tip = (complex(*point) for point in points[-2:])
    back = 0.09 * (before - tip) / abs(before - tip)
    return [(each.real, each.imag) for each in (tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j))]


def _figure(value: float) -> str:
    """Short enough for a node, yet a rare event keeps its digits and its complement does not look certain."""
    if 0 < value < 0.01:
        return significant(value, 2)
    return ">0.999" if 0.9995 <= value < 1 - 1e-14 else f"{value:.3f}"


def _bars(ax: Axes, marginal: Marginal, left: float, top: float) -> None:
    likeliest = sorted(range(len(marginal.states)), key=lambda state: -marginal.probability[state])[:MOST_STATES_DRAWN]
    letters = min(max(style.width_of(marginal.states[state]) for state in likeliest), 10)
    start = left + 0.14 + 0.08 * letters
    length = left + _WIDTH - 0.54 - start
    for line, state in enumerate(sorted(likeliest)):
        middle, value = top + (line + 0.5) * _LINE, marginal.probability[state]
        ax.text(left + 0.06, middle, style.wrapped(marginal.states[state], 10, 1), va="center", fontsize=8)
        ax.text(left + _WIDTH - 0.05, middle, _figure(value), va="center", ha="right", fontsize=8)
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
