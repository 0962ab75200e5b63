"""Which rows of a log are its title, its heading, its observations and its totals."""

import itertools
import re

from bayesver.core.errors import InputError, shown
from bayesver.core.notices import Notice, notice
from bayesver.files import cells
from bayesver.files.grids import Row

_TOTAL = re.compile(r"(grand |sub)?totals?|sum|合计|总计|小计")
_CLOSING_FIGURE = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|std|stdev|sd|min|max|minimum|maximum|count|mttr|mtbf)\b.*"
    r"|.* total|平均值?"
)


def first_data_row(rows: list[Row], column: str | None) -> int:
    """The heading is the row before this one, and anything earlier is a title."""
    top = rows[:50]
    if column and not column.isdigit():
        for index, row in enumerate(top):
            if cells.folded(column) in map(cells.folded, row.cells):
                return index + 1
    wide = 2 * sum(len(row.cells) > 1 for row in top) > len(top)
    full = [index for index, row in enumerate(top) if len(row.cells) > wide]
    if full and any(
        text in later.cells[at : at + 1]
        for at, text in enumerate(top[full[0]].cells)
        if text
        for later in top[full[0] + 1 :]
    ):
        return full[0]  # a word that recurs below it is no heading
    # Past the first full row nothing is skipped as a title, unless the table has one column and so no fuller rows.
    start = next((index for index in full if _holds_values(top[index], top[index + 1 :])), None)
    if start is None or (wide and start > full[0] and len(top[full[0]].cells) >= len(top[start - 1].cells)):
        return full[0] + 1 if full else 0
    return start


def _holds_values(row: Row, later: list[Row]) -> bool:
    for column, text in enumerate(map(cells.folded, row.cells)):
        if (cells.looks_numeric(text) and len(text.split()) < 3) or text in cells.ANSWERS or text in cells.MISSING:
            return True
        # "failed" over ones and zeros is a heading; over "passed" and "failed" it is a result.
        partners = {word for pair in cells.RESULT_PAIRS if text in pair for word in pair}
        below = {cells.folded(other.cells[column]) for other in later if column < len(other.cells)}
        failure_among_results = cells.RESULTS.get(text) is False and not below.isdisjoint(cells.RESULTS)
        if (partners and (not below or partners & below)) or failure_among_results:
            return True
    return False


def refuse_totals(rows: list[Row]) -> None:
    """A row labelled as a total anywhere, or as any summary figure at the end."""
    for row in rows:
        label = next(
            (text for text in row.cells if _TOTAL.fullmatch(cells.folded(text))), next(filter(None, row.cells))
        )
        if (_CLOSING_FIGURE if row is rows[-1] else _TOTAL).fullmatch(cells.folded(label).rstrip(":")):
            raise total_error(row, f"it says {shown(label)}")


def empty_row_notices(rows: list[Row]) -> list[Notice]:
    """For tables in which an empty row could be an item with nothing filled in."""
    gaps = [above.number + 1 for above, row in itertools.pairwise(rows) if row.number > above.number + 1]
    return [notice("empty_rows_skipped", rows=gaps)] if gaps else []


def title_notices(rows: list[Row]) -> list[Notice]:
    return [notice("row_taken_as_title", row=row.number, text=" ".join(row.cells)) for row in rows]


def refuse_wider(rows: list[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) > width:
            raise InputError(
                f"row {row.number} has {len(row.cells)} cells, but the heading has {width}. "
                "Give each column a heading; with decimal commas, separate the columns by semicolons."
            )


def total_error(row: Row, sign: str) -> InputError:
    return InputError(
        f"row {row.number} looks like a total, not an observation: {sign}. Set last_row to the last row of data."
    )
