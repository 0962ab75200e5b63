"""A log with a row per observation: its heading, its columns and their values. Nothing ambiguous is guessed."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BeforeValidator, WithJsonSchema

from bayesver.core.errors import InputError, listed, shown, suggestion
from bayesver.core.forms import LARGEST, SMALLEST, Form, Name, OneOf, PositiveCount, Text
from bayesver.core.notices import Notice, notice
from bayesver.core.units import seconds_in
from bayesver.files import cells
from bayesver.files.documents import Document
from bayesver.files.grids import read_sheet
from bayesver.files.layout import (
    empty_row_notices,
    first_data_row,
    refuse_totals,
    refuse_wider,
    title_notices,
    total_error,
)

_TALLY = re.compile(r"counts?|trials|frequency|tally|occurrences|number of (trials|tests|repairs)|次数")

T = TypeVar("T")


def _column_key(value: object) -> object:
    return str(value) if type(value) is int else value


ColumnKey = Annotated[Name, BeforeValidator(_column_key), WithJsonSchema({"type": ["string", "integer"]})]


class TableOptions(Form):
    """The keys that say where a table is and how to read it."""

    file: Annotated[Name, BeforeValidator(lambda value: str(value) if isinstance(value, Path) else value)]
    sheet: Text | None = None
    column: ColumnKey | None = None
    last_row: PositiveCount | None = None


class NumberTableOptions(TableOptions):
    decimal: Annotated[str, OneOf((".", ","))] | None = None


@dataclass(frozen=True)
class Reading:
    """What was read from where, for the result to state."""

    place: str
    file: str
    sha256: str
    columns: tuple[str | int, ...]
    """Each one's heading, or else its position from 1."""
    rows: int
    notices: tuple[Notice, ...]

    def to_dict(self) -> dict[str, object]:
        return {"place": self.place, "file": self.file, "rows": self.rows, "sha256": self.sha256}


class Table:
    def __init__(self, options: TableOptions, document: Document) -> None:
        self._options = options
        self._file = document.read(options.file)
        self._notices: list[Notice] = []
        self._used: list[int] = []
        self._decimal = options.decimal if isinstance(options, NumberTableOptions) else None
        rows, self._separator = read_sheet(self._file.content, options.sheet, self._decimal)
        rows = [row for row in rows if row.number <= (options.last_row or math.inf)]
        start = first_data_row(rows, options.column)
        self._rows = rows[start:]
        if not self._rows:
            raise InputError("the table has no rows of values. Give it a row per observation.")
        self._headings = rows[start - 1].cells if start else []
        self._width = len(self._headings) or max(len(row.cells) for row in self._rows)
        self._notices += title_notices(rows[: max(start - 1, 0)])
        if self._width == 1:
            self._notices += empty_row_notices(self._rows)
        self._check_rows()

    def reading(self, place: str) -> Reading:
        file, columns = self._options.file, tuple(map(self.name, sorted(self._used)))
        notices = tuple(each.about(file=file) for each in self._notices)
        return Reading(place, file, self._file.sha256, columns, len(self._rows), notices)

    @property
    def columns(self) -> range:
        return range(self._width)

    @property
    def unused_columns(self) -> list[int]:
        return [column for column in self.columns if column not in self._used and not self._counts_rows(column)]

    def warn(self, code: str, **values: object) -> None:
        self._notices.append(notice(code, **values))

    def times(self, unit: str | None) -> list[float]:
        """The positive numbers or durations in the chosen column, or in the only one that could hold them."""
        column = self.choose("times", cells.looks_numeric)
        texts = self.texts(column)
        decimal = self._decimal or cells.decimal_mark(texts)
        if decimal is None and self._separator == ";" and (unclear := cells.could_be_thousands_points(texts)):
            raise InputError(
                f"row {self._rows[texts.index(unclear)].number}: {shown(unclear)} may have a decimal point or a "
                'thousands point. Set decimal = "." or ",".'
            )
        stated = cells.unit_in_heading(self.heading(column))
        if stated and seconds_in(unit) not in (None, seconds_in(stated)) and not all(":" in t for t in texts):
            raise InputError(
                f"column {self.label(column)} is in {stated}, but unit is {shown(unit)}. "
                "Convert the column and its heading, or change the unit and the values given in it."
            )

        def parse(text: str) -> float:
            if not SMALLEST <= (value := cells.parse_number(text, decimal, unit)) <= LARGEST:
                raise InputError(
                    f"the time is {text}, but must be above 0 and finite. If it was not recorded, find it or delete "
                    "the row: do not make one up."
                )
            return value

        values = self._parse(column, parse)
        unlabelled = len(values) > 2 and not self._rows[-1].cells[0] and self._rows[-2].cells[0]
        if (
            (len(values) > 4 or unlabelled)
            and not self._options.last_row
            and math.isclose(values[-1], math.fsum(values[:-1]))
        ):
            raise total_error(self._rows[-1], f"{texts[-1]} is the sum of the rows above")
        return values

    def _check_rows(self) -> None:
        refuse_wider(self._rows, self._width)
        if not self._options.last_row:
            refuse_totals(self._rows)
        for column in self.unused_columns:
            if _TALLY.fullmatch(cells.folded(self.heading(column))) and set(self.texts(column)) != {"1"}:
                raise InputError(
                    f"column {self.label(column)} looks like a tally, but each row is read as one observation. "
                    "Type the counts into the study, or rename the column if it is no tally."
                )

    def heading(self, column: int) -> str:
        return self._headings[column] if self._headings else ""

    def name(self, column: int) -> str | int:
        return self.heading(column) or column + 1

    def label(self, column: int) -> str:
        return shown(self.name(column))

    def texts(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self._rows]

    def named(self, name: str, key: str) -> int:
        found = [column for column, text in enumerate(self._headings) if cells.folded(text) == cells.folded(name)]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are headed {shown(name)}. Set {key} to a position, from 1.")
        if not found and name in map(str, range(1, self._width + 1)):
            found = [int(name) - 1]
        if not found:
            remedy = suggestion(name, self._headings) if self._headings else "Add a heading row, or give a position."
            raise InputError(f"{key} is {shown(name)}, but no column has that heading. {remedy}")
        if found[0] in self._used:
            raise InputError(f"{key} is {shown(name)}, which is already read for something else. Name another column.")
        return found[0]

    def choose(self, noun: str, fits: Callable[[str], bool]) -> int:
        """The column that the user named, or else the only one with cells that fit."""
        if self._options.column is not None:
            return self.named(self._options.column, "column")
        free = self.unused_columns
        candidates = [column for column in free if any(map(fits, self.texts(column)))] or free
        if len(candidates) != 1:
            labels = listed(map(self.label, candidates or self.columns), "or")
            unheaded = self._separator == "," and self._width == 2 and not self._headings and noun == "times"
            other = ', or decimal = "," if each row is one number' if unheaded else ""
            raise InputError(f"the {noun} may be in column {labels}. Set `column` to the one to read{other}.")
        if re.search(r"\d", self.heading(candidates[0])):
            self.warn("taken_as_heading", heading=self.name(candidates[0]))
        return candidates[0]

    def _counts_rows(self, column: int) -> bool:
        """Whether the column only numbers the rows."""
        heading = self.heading(column)
        if self._width == 1 or not self._headings or cells.unit_in_heading(heading):
            return False
        texts = list(map(cells.folded, self.texts(column)))
        runs = len(texts) > 2 and any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1))
        return (
            runs and column == 0 and not re.search("time|duration|时间", cells.folded(heading))
        ) or cells.names_rows(heading)

    def look_up(self, column: int, meanings: Mapping[str, bool], remedy: str) -> list[bool]:
        def parse(text: str) -> bool:
            if (meaning := meanings.get(cells.folded(text))) is None:
                raise InputError(f"{f'{shown(text)} is not understood' if text else 'the cell is blank'}. {remedy}")
            return meaning

        return self._parse(column, parse)

    def _parse(self, column: int, parse: Callable[[str], T]) -> list[T]:
        self._used.append(column)
        known: dict[tuple[type, str], T] = {}
        texts = self.texts(column)
        for row, text in zip(self._rows, texts, strict=True):
            if (type(text), text) not in known:
                try:
                    known[type(text), text] = parse(text)
                except InputError as error:
                    raise InputError(f"row {row.number}, column {self.label(column)}: {error}") from None
        return [known[type(text), text] for text in texts]
