"""Pictures of a system: its block diagram and its probability box."""

from dataclasses import dataclass

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from bayesver.reports import style
from bayesver.systems.run import Steps, SystemBounds
from bayesver.systems.structure import Part, mentions

_BOX, _GAP, _ROW = 1.0, 0.2, 0.55
"""In inches: a unit's width, the wire on each side of a group, and a row's height."""
_WIDEST, _TALLEST = 7.2, 6.5


def probability_box(result: SystemBounds, ax: Axes) -> None:
    low, high = min(result.range[0], result.limit or 1), max(result.range[1], result.limit or 0)
    margin = 0.05 * (high - low) or 0.01

    def curve(steps: Steps, dashes: str, colour: str) -> object:
        values = [low - margin, *steps.reliability, high + margin]
        return ax.step(values, [0, *steps.probability, 1], where="post", linestyle=dashes, color=colour)[0]

    handles = [curve(result.cdf_upper, "-", style.VERMILION), curve(result.cdf_lower, "--", style.BLUE)]
    if result.limit is not None:
        ax.axvline(result.limit, color=style.INK, linewidth=1)
        ax.annotate(
            "limit",
            (result.limit, 1),
            (0, 3),
            xycoords=ax.get_xaxis_transform(),
            textcoords="offset points",
            ha="center",
        )
    ax.set(xlim=(max(low - margin, 0), min(high + margin, 1)), ylim=(-0.02, 1.02))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(5 if high - low > 0.003 else 3))
    style.label_axes(ax, "System reliability (0 to 1)", "Chance that it is no higher")
    style.legend_below(ax, handles, ["Every unit at its low end", "Every unit at its high end"], 2)


@dataclass(frozen=True)
class Block:
    """A box with a `label`, or a group of `parts`. A group with a label is a vote."""

    width: float
    height: float
    label: str = ""
    parts: tuple["Block", ...] = ()
    in_series: bool = False
    stands_for_more: bool = False


def lay_out(structure: Part) -> Block:
    """As much of the structure as fits a page; the rest is folded into boxes that say what they hold."""
    for depth, most in ((12, 10), (6, 6), (4, 5), (3, 4), (2, 4), (2, 3)):
        block = _block(structure, depth, most)
        if block.width <= _WIDEST and block.height <= _TALLEST:
            return block
    return _block(structure, 1, 4)


def _block(part: Part, depth: int, most: int) -> Block:
    if isinstance(part, str):
        return Block(_BOX + _GAP, _ROW, part)
    if depth == 0:
        return Block(_BOX + _GAP, _ROW, f"group of {len(set(mentions(part))):,} units", stands_for_more=True)
    shown = part.parts if len(part.parts) <= most else part.parts[: most - 1]
    parts = [_block(inner, depth - 1, most) for inner in shown]
    if hidden := len(part.parts) - len(shown):
        parts.append(Block(_BOX + _GAP, _ROW, f"{hidden:,} more parts", stands_for_more=True))
    if part.needed == len(part.parts):
        return Block(sum(each.width for each in parts), max(each.height for each in parts), "", tuple(parts), True)
    label = f"{part.needed} of {len(part.parts)}" if part.needed > 1 else ""
    width = max(each.width for each in parts) + _GAP + 0.7 * bool(label)
    return Block(width, sum(each.height for each in parts), label, tuple(parts))


def block_diagram(result: SystemBounds, ax: Axes) -> None:
    block = lay_out(result.model.structure)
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
        ax.add_patch(
            Rectangle((left + _GAP / 2, middle - 0.21), _BOX, 0.42, fc=face, ec=style.INK, ls=dashes, zorder=2)
        )
        ax.text(left + block.width / 2, middle, style.wrapped(block.label, 13, 2), ha="center", va="center", fontsize=9)
    elif block.in_series:
        for part in block.parts:
            _draw(ax, part, left, middle)
            left += part.width
    else:
        start, end, top = left + _GAP / 2, right - _GAP / 2 - 0.7 * bool(block.label), middle + block.height / 2
        for part in block.parts:
            row, inset = top - part.height / 2, (end - start - part.width) / 2
            wire([left, start, start, start + inset], [middle, middle, row, row])
            wire([end - inset, end, end, right], [row, row, middle, middle])
            _draw(ax, part, start + inset, row)
            top -= part.height
        if block.label:
            box = {"boxstyle": "round", "fc": "white", "ec": style.INK}
            ax.text(end + 0.42, middle, block.label, ha="center", va="center", fontsize=8, bbox=box)
