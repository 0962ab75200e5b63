"""A log with a row per observation: its heading, its columns and their values. Nothing ambiguous is guessed."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BeforeValidator

from bayesver.errors import InputError, counted, listed, shown, suggestion
from bayesver.files import cells
from bayesver.files.grids import Row, read_rows
from bayesver.files.reading import read_bytes
from bayesver.forms import LARGEST, SMALLEST, Form, Name, PositiveCount, Text, one_of

_TOTAL = re.compile(r"(grand |sub)?totals?|sum|mean|average|合计|总计|平均值?")
_IDENTIFIER = re.compile(r"(.* )?(id|no\.?|nr\.?|number|index|#)|trial|row|序号|编号")
_STOPPED_HEADINGS = {"stopped", "censored", "suspended", "中止"}
_STOPPED_MARKS = {
    **cells.ANSWERS,
    **dict.fromkeys([*_STOPPED_HEADINGS, "x", "*", "+"], True),
    **dict.fromkeys(["", "complete", "completed", "finished", "done", "完成"], False),
}

T = TypeVar("T")


def _column_key(value: object) -> object:
    return str(value) if type(value) is int else value


ColumnKey = Annotated[Name, BeforeValidator(_column_key)]


class TableOptions(Form):
    """The keys that say where a table is and how to read it."""

    file: Annotated[Name, BeforeValidator(lambda value: str(value) if isinstance(value, Path) else value)]
    sheet: Text | None = None
    column: ColumnKey | None = None
    last_row: PositiveCount | None = None


class NumberTableOptions(TableOptions):
    decimal: Annotated[str, BeforeValidator(one_of((".", ",")))] | None = None


@dataclass(frozen=True)
class Reading:
    """What was read from where, for the result to state."""

    place: str
    file: str
    path: Path
    sha256: str
    columns: str
    rows: int
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, object]:
        return {"place": self.place, "file": self.file, "rows": self.rows, "sha256": self.sha256}

    def describe(self) -> str:
        return f"Read {counted(self.rows, 'row')} for {self.place} from {self.file}, column {self.columns}."


class Table:
    def __init__(self, options: TableOptions, folder: Path) -> None:
        self._options = options
        self._path = folder / options.file.replace("\\", "/")
        self._warnings: list[str] = []
        self._used: list[int] = []
        rows = [row for row in read_rows(self._path, options.sheet) if row.number <= (options.last_row or math.inf)]
        start = _first_data_row(rows, options.column)
        self._rows = rows[start:]
        if not self._rows:
            raise InputError("the table has no rows of values. Give it a row per observation.")
        self._headings = rows[start - 1].cells if start else []
        self._width = len(self._headings) or max(len(row.cells) for row in self._rows)
        for row in rows[: max(start - 1, 0)]:
            self._warnings.append(f"row {row.number} ({shown(' '.join(row.cells))}) was taken as a title, not as data.")
        self._check_rows()

    def reading(self, place: str) -> Reading:
        digest = hashlib.sha256(read_bytes(self._path)).hexdigest()
        warnings = tuple(f"{self._options.file}: {warning}" for warning in self._warnings)
        columns = listed(self._label(column) for column in sorted(self._used))
        return Reading(place, self._options.file, self._path, digest, columns, len(self._rows), warnings)

    def times(self, decimal: str | None, unit: str | None) -> list[float]:
        """The positive numbers or durations in the chosen column, or in the only one that could hold them."""
        column = self._choose(self._options.column, "column", "times", cells.looks_numeric)
        texts = self._texts(column)
        decimal = decimal or cells.decimal_mark(texts)
        stated = cells.unit_in_heading(self._heading(column))
        if stated and cells.seconds_in(unit) not in (None, cells.seconds_in(stated)) and ":" not in texts[0]:
            raise InputError(
                f"column {self._label(column)} is in {stated}, but unit is {shown(unit)}. "
                "Convert the column and its heading, or change the unit and the values given in it."
            )

        def parse(text: str) -> float:
            if not SMALLEST <= (value := cells.parse_number(text, decimal, unit)) <= LARGEST:
                raise InputError(f"the time is {text}, but must be above 0 and finite. Enter the real time.")
            return value

        values = self._parse(column, parse)
        if len(values) > 4 and not self._options.last_row and math.isclose(values[-1], math.fsum(values[:-1])):
            raise self._total_error(self._rows[-1], f"{texts[-1]} is the sum of the rows above")
        return values

    def stopped(self, name: str | None) -> list[bool]:
        """Which rows are marked as stopped, in the named column or in one whose heading says so."""
        name = name or next((text for text in self._headings if cells.folded(text) in _STOPPED_HEADINGS), None)
        if name is None:
            for column in range(self._width):
                if not _STOPPED_HEADINGS.isdisjoint(map(cells.folded, self._texts(column))):
                    return self.stopped(self._heading(column) or str(column + 1))
            return [False] * len(self._rows)
        return self._look_up(self._named(name, "stopped_column"), _STOPPED_MARKS, "Write yes or no.")

    def passes(self, pass_value: str | None) -> list[bool]:
        """Whether each trial passed."""
        words = {*cells.RESULTS, *cells.ANSWERS, cells.folded(pass_value or "pass")}
        column = self._choose(self._options.column, "column", "results", lambda text: cells.folded(text) in words)
        seen = Counter(map(cells.folded, self._texts(column)))
        if pass_value is not None:
            return self._look_up(column, _meanings(pass_value, seen), "Use one word for a pass and one for a failure.")
        if seen.keys().isdisjoint(cells.ANSWERS):
            return self._look_up(
                column, cells.RESULTS, "Write pass or fail, or set pass_value to your word for a pass."
            )
        yes_passes = cells.RESULTS.get(
            re.sub(r"^(fault|is|was) |\?$|(?<=alarm)s$|(?<=ure)s$", "", cells.folded(self._heading(column)))
        )
        if yes_passes is None:
            example = next(text for text in self._texts(column) if cells.folded(text) in cells.ANSWERS)
            raise InputError(
                f"column {self._label(column)} has {shown(example)}, which may mean passed or failed. "
                'Set pass_value to the value that means a pass, or head the column "passed" or "failed".'
            )
        meanings = {word: yes == yes_passes for word, yes in cells.ANSWERS.items()}
        return self._look_up(column, {**cells.RESULTS, **meanings}, "Write yes or no, or delete the row.")

    def _check_rows(self) -> None:
        for row in self._rows:
            if len(row.cells) > self._width:
                raise InputError(
                    f"row {row.number} has {len(row.cells)} cells, but the heading has {self._width}. "
                    "Give each column a heading; with decimal commas, separate the columns by semicolons."
                )
            label = next((text for text in row.cells if _TOTAL.fullmatch(cells.folded(text).rstrip(":"))), None)
            if label:
                raise self._total_error(row, f"it says {shown(label)}")

    def _total_error(self, row: Row, sign: str) -> InputError:
        return InputError(
            f"row {row.number} looks like a total, not an observation: {sign}. "
            "Delete it, or set last_row to the last row of observations."
        )

    def _heading(self, column: int) -> str:
        return self._headings[column] if self._headings else ""

    def _label(self, column: int) -> str:
        return shown(self._heading(column)) if self._heading(column) else str(column + 1)

    def _texts(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self._rows]

    def _named(self, name: str, key: str) -> int:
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

    def _choose(self, name: str | None, key: str, noun: str, fits: Callable[[str], bool]) -> int:
        if name is not None:
            return self._named(name, key)
        free = [column for column in range(self._width) if column not in self._used and not self._counts_rows(column)]
        candidates = [column for column in free if any(map(fits, self._texts(column)))] or free
        if len(candidates) == 1:
            return candidates[0]
        labels = listed(map(self._label, candidates or range(self._width)), "or")
        raise InputError(f"the {noun} may be in column {labels}. Set `{key}` to the one to read.")

    def _counts_rows(self, column: int) -> bool:
        """Whether the column only numbers the rows."""
        heading = self._heading(column)
        if self._width == 1 or not self._headings or cells.unit_in_heading(heading):
            return False
        texts = list(map(cells.folded, self._texts(column)))
        runs = len(texts) > 2 and any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1))
        return runs or bool(_IDENTIFIER.fullmatch(cells.folded(heading)))

    def _look_up(self, column: int, meanings: Mapping[str, bool], remedy: str) -> list[bool]:
        def parse(text: str) -> bool:
            if (meaning := meanings.get(cells.folded(text))) is None:
                raise InputError(f"{f'{shown(text)} is not understood' if text else 'the cell is blank'}. {remedy}")
            return meaning

        return self._parse(column, parse)

    def _parse(self, column: int, parse: Callable[[str], T]) -> list[T]:
        self._used.append(column)
        known: dict[str, T] = {}
        texts = self._texts(column)
        for row, text in zip(self._rows, texts, strict=True):
            if text not in known:
                try:
                    known[text] = parse(text)
                except InputError as error:
                    raise InputError(f"row {row.number}, column {self._label(column)}: {error}") from None
        return [known[text] for text in texts]


def _meanings(pass_value: str, seen: Counter[str]) -> dict[str, bool]:
    """The user's word for a pass, and the commonest other word for a failure."""
    passed = cells.folded(pass_value)
    if passed in cells.ANSWERS and not seen.keys().isdisjoint(cells.ANSWERS):
        return {word: yes == cells.ANSWERS[passed] for word, yes in cells.ANSWERS.items()}
    if passed not in seen and passed not in cells.RESULTS:
        raise InputError(f"pass_value is {shown(pass_value)}, which no row has. {suggestion(pass_value, seen)}")
    others = [word for word, _ in seen.most_common() if word not in (passed, "", *cells.MISSING)]
    failures = [word for word in others if not cells.RESULTS.get(word)]
    return {passed: True, **dict.fromkeys(failures[:1], False)}


def _first_data_row(rows: list[Row], column: str | None) -> int:
    """The heading is the row before this one, and anything earlier is a title."""
    top = rows[:50]
    if column and not column.isdigit():
        for index, row in enumerate(top):
            if cells.folded(column) in map(cells.folded, row.cells):
                return index + 1
    wide = 2 * sum(len(row.cells) > 1 for row in top) > len(top)
    full = [index for index, row in enumerate(top) if len(row.cells) > wide]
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
        if (partners and (not below or partners & below)) or (text and text in below):
            return True
    return False
