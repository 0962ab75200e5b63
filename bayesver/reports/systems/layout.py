"""Where the boxes of a block diagram go. Sizes are in inches."""

from dataclasses import dataclass

from bayesver.systems.logic import FAILS, WORKS, Gate, Part, units_in
from bayesver.systems.model import SystemModel

BOX, GAP, ROW, VOTE = 1.0, 0.2, 0.55, 0.7
"""A unit's width, the wire on each side of a group, a row's height, and the room for a vote's label."""
_WIDEST, _TALLEST = 7.2, 6.5
_MOST_BOXES = 80


@dataclass(frozen=True)
class Block:
    """A box with a `label`, or a group of `parts`. A group with a label is a vote."""

    width: float
    height: float
    label: str = ""
    parts: tuple["Block", ...] = ()
    in_series: bool = False
    stands_for_more: bool = False


def lay_out(model: SystemModel) -> Block:
    """As much of the structure as fits a page; the rest is folded into boxes that say what they hold."""
    for depth, most in ((12, 10), (6, 6), (4, 5), (3, 4), (2, 4), (2, 3)):
        if _is_small(model.structure, depth, most):
            block = _block(model, model.structure, depth, most)
            if block.width <= _WIDEST and block.height <= _TALLEST:
                return block
    return _block(model, model.structure, 1, 4)


def _is_small(top: Part, depth: int, most: int) -> bool:
    """Shared parts are drawn wherever they are used, so their number can grow with the power of the depth."""
    row = [top]
    for _ in range(depth):
        row = [each for part in row for each in (part.parts[:most] if isinstance(part, Gate) else [part])]
        if len(row) > _MOST_BOXES:
            return False
    return True


def _block(model: SystemModel, part: Part, depth: int, most: int) -> Block:
    if isinstance(part, str):
        return Block(BOX + GAP, ROW, part)
    if part in (WORKS, FAILS):
        return Block(BOX + GAP, ROW, "never fails" if part is WORKS else "has failed", stands_for_more=True)
    if depth == 0 or not isinstance(part, Gate):
        label = model.block_names.get(part) or f"group of {len(units_in(part)):,} units"
        return Block(BOX + GAP, ROW, label, stands_for_more=True)
    shown = part.parts if len(part.parts) <= most else part.parts[: most - 1]
    parts = [_block(model, inner, depth - 1, most) for inner in shown]
    if hidden := len(part.parts) - len(shown):
        parts.append(Block(BOX + GAP, ROW, f"{hidden:,} more parts", stands_for_more=True))
    if part.needed == len(part.parts):
        return Block(sum(each.width for each in parts), max(each.height for each in parts), "", tuple(parts), True)
    label = f"{part.needed} of {len(part.parts)}" if part.needed > 1 else ""
    width = max(each.width for each in parts) + GAP + VOTE * bool(label)
    return Block(width, sum(each.height for each in parts), label, tuple(parts))
