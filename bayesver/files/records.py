"""A table with a heading and a row per item, in which every column counts: sources, or scenarios."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import require_unique
from bayesver.core.notices import Notice, notice
from bayesver.core.snapshots import Snapshot
from bayesver.files import cells
from bayesver.files.headings import Heading
from bayesver.files.layout import find_layout, refuse_wider
from bayesver.files.sheets import read_sheet
from bayesver.files.sheets.grid import Row, Sheet
from bayesver.files.tables import empty_rows


@dataclass(frozen=True, eq=False)
class Records:
    path: Path
    headings: list[str]
    rows: list[Row]
    """Each as long as the heading."""
    notices: tuple[Notice, ...]
    sheet: str | None = None
    """As it was asked for."""

    def fractions(self, columns: Sequence[int]) -> list[dict[str, float]]:
        """Each row's filled cells, by heading. In numbers this small, a comma can only be a decimal comma."""
        found: list[dict[str, float]] = [{} for _ in self.rows]
        for row, numbers in zip(self.rows, found, strict=True):
            for column in columns:
                if text := cells.folded(row.cells[column]):
                    with within(f"row {row.number}, column {shown(self.headings[column])}"):
                        value = _fraction(text.removesuffix("%").strip())
                    numbers[self.headings[column]] = value / 100 if text.endswith("%") else value
        return found


def read_records(file: Snapshot, sheet_name: str | None = None, keep: Collection[str] = ()) -> Records:
    """A column of names moves to the front, and one of remarks is left out, unless its heading is in `keep`."""
    path, sheet = file.path or Path(), read_sheet(file.content, sheet_name)
    layout = find_layout(sheet.rows, sheet.merges, keep, needs_heading=True)
    headings, body = [heading.text for heading in layout.headings], layout.body
    if not body:
        raise InputError("the table has a heading but no rows. Add them.")
    require_unique(headings, "column")
    refuse_wider(body, len(headings))
    _refuse_merged(sheet, body)
    free = [at for at, heading in enumerate(headings) if heading not in keep]
    remarks = [at for at in free if Heading(headings[at]).is_remark]
    names = [at for at in free if Heading(headings[at]).names_the_rows][:1]
    order = [*names, *(at for at in range(len(headings)) if at not in (*names, *remarks))]
    if not order:
        raise InputError("the table has only remarks. Add the columns of values.")
    notices = [notice("row_taken_as_title", row=row.number, text=" ".join(row.cells)) for row in layout.titles]
    notices += [notice("empty_rows_skipped", rows=gaps)] if (gaps := empty_rows(body)) else []
    notices += [notice("column_unused", column=headings[at]) for at in remarks]
    if hidden := [row.number for row in body if row.number in sheet.hidden_rows]:
        notices.append(notice("hidden_records_read", rows=hidden, count=len(hidden)))
    arranged = [Row(row.number, [row.cells[at] if at < len(row.cells) else "" for at in order]) for row in body]
    return Records(
        path,
        [headings[at] for at in order],
        arranged,
        tuple(each.about(file=path.name) for each in notices),
        sheet_name,
    )


def _fraction(text: str) -> float:
    try:
        return cells.parse_number(text, "," if "," in text else ".")
    except InputError:
        raise InputError(f"{shown(text)} is not a number. Enter the value alone.") from None


def _refuse_merged(sheet: Sheet, body: list[Row]) -> None:
    """The cells that a merged one covers would read as blank, which here means "not given"."""
    for merge in sheet.merges:
        if body[0].number <= merge.first_row <= body[-1].number:
            raise InputError(
                f"row {merge.first_row} has a merged cell. Unmerge it, and fill in each cell that it covered."
            )
