"""A sheet as numbered rows of text, with what the text alone would not show."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bayesver.core.errors import InputError, Question, each_value, listed, shown, suggestion

MOST_CELLS = 20_000_000
_INVISIBLE = "\u200b\ufeff"


class Row(NamedTuple):
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]
    """Trimmed, without the empty ones at the end."""


class Merge(NamedTuple):
    """Rows count from 1, and columns from 0. Both ends are included."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


@dataclass(frozen=True, eq=False)
class Sheet:
    rows: list[Row]
    """Those that are not empty."""
    name: str | None = None
    separator: str | None = None
    hidden_rows: frozenset[int] = frozenset()
    merges: list[Merge] = field(default_factory=list)


def trimmed_row(number: int, cells: list[str]) -> Row:
    return without_empty_end(number, [cell.strip().strip(_INVISIBLE) if type(cell) is str else cell for cell in cells])


def without_empty_end(number: int, cells: list[str]) -> Row:
    while cells and not cells[-1]:
        cells.pop()
    return tuple.__new__(Row, (number, cells))  # twice as quick as Row(...), and done for every row


def choose_sheet(asked: str | None, names: list[str], candidates: list[str]) -> str | None:
    """`candidates` are those that are visible and filled. A hidden sheet is read only by name."""
    if asked is not None:
        if asked not in names:
            raise InputError(f"sheet is {shown(asked)}, which it does not have. {suggestion(asked, names)}")
        return asked
    if len(candidates) > 1:
        raise Question(
            f"it has the sheets {listed(map(shown, candidates))}. Set `sheet` to the one to read.",
            "sheet",
            each_value("sheet", candidates),
        )
    return candidates[0] if candidates else None


def check_extent(cells: int) -> None:
    """One stray cell in a far corner could take all the memory."""
    if cells > MOST_CELLS:
        raise InputError(
            f"a sheet spans {cells:,} cells, more than the limit of {MOST_CELLS:,}. "
            "Delete any stray cell far from the data, or save the sheet as CSV."
        )


def column_position(letters: str) -> int:
    """0 for "A"."""
    return sum((ord(letter) - 64) * int(26**at) for at, letter in enumerate(reversed(letters))) - 1


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)
