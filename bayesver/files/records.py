"""A table with a heading and a row per item, in which every column counts: sources, or scenarios."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import require_unique
from bayesver.core.notices import Notice, notice
from bayesver.core.snapshots import Snapshot
from bayesver.files import cells
from bayesver.files.grids import Row, read_sheet
from bayesver.files.layout import empty_row_notices, refuse_wider, title_notices

_REMARKS = re.compile(r"remarks?|notes?|comments?|description|备注")


@dataclass(frozen=True, eq=False)
class Records:
    path: Path
    headings: list[str]
    rows: list[Row]
    """Each as long as the heading."""
    notices: tuple[Notice, ...]

    def fractions(self, columns: Sequence[int]) -> list[dict[str, float]]:
        """Each row's filled cells, by heading. In numbers this small, a comma can only be a decimal comma."""
        found: list[dict[str, float]] = [{} for _ in self.rows]
        for row, numbers in zip(self.rows, found, strict=True):
            for column in columns:
                if text := cells.folded(row.cells[column]):
                    with within(f"row {row.number}, column {shown(self.headings[column])}"):
                        value = cells.parse_number(text.removesuffix("%").strip(), "," if "," in text else ".", None)
                    numbers[self.headings[column]] = value / 100 if text.endswith("%") else value
        return found


def read_records(file: Snapshot, sheet: str | None = None, keep: Collection[str] = ()) -> Records:
    """A column of names moves to the front, and one of remarks is left out, unless its heading is in `keep`."""
    path, rows = file.path or Path(), read_sheet(file.content, sheet).rows
    # A title is a lone cell, above a row with several or above a heading that is known.
    starts = (at for at, row in enumerate(rows[:10]) if len(row.cells) > 1 or row.cells[0] in keep)
    start = next(starts, 0)
    headings, body = rows[start].cells, rows[start + 1 :]
    if not body:
        raise InputError("the table has a heading but no rows. Add them.")
    require_unique(headings, "column")
    refuse_wider(body, len(headings))
    free = [at for at, heading in enumerate(headings) if heading not in keep]
    remarks = [at for at in free if _REMARKS.fullmatch(cells.folded(headings[at]))]
    names = [at for at in free if cells.names_rows(headings[at])][:1]
    order = [*names, *(at for at in range(len(headings)) if at not in (*names, *remarks))]
    if not order:
        raise InputError("the table has only remarks. Add the columns of values.")
    notices = [
        *title_notices(rows[:start]),
        *empty_row_notices(body),
        *(notice("column_unused", column=headings[at]) for at in remarks),
    ]
    arranged = [Row(row.number, [row.cells[at] if at < len(row.cells) else "" for at in order]) for row in body]
    return Records(
        path, [headings[at] for at in order], arranged, tuple(each.about(file=path.name) for each in notices)
    )
