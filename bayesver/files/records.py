"""A table with a heading and a row per item, in which every column counts: sources, or scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bayesver.errors import InputError, counted, shown, within
from bayesver.files import cells
from bayesver.files.grids import Row, read_sheet
from bayesver.forms import require_unique


@dataclass(frozen=True, eq=False)
class Records:
    path: Path
    headings: list[str]
    rows: list[Row]
    """Each as long as the heading."""
    warnings: tuple[str, ...]

    def describe(self) -> str:
        return f"Read {counted(len(self.rows), 'row')} from {self.path}."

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


def read_records(path: Path, sheet: str | None = None) -> Records:
    rows = read_sheet(path, sheet).rows
    start = next((index for index, row in enumerate(rows) if len(row.cells) > 1), 0)
    headings, body = rows[start].cells, rows[start + 1 :]
    if not body:
        raise InputError("the table has a heading but no rows. Add them.")
    require_unique(headings, "column")
    for row in body:
        if len(row.cells) > len(headings):
            raise InputError(f"row {row.number} has more cells than the heading. Give each column a heading.")
    titles = tuple(
        f"{path.name}: row {row.number} ({shown(row.cells[0])}) was taken as a title." for row in rows[:start]
    )
    padded = [Row(row.number, row.cells + [""] * (len(headings) - len(row.cells))) for row in body]
    return Records(path, headings, padded, titles)
