"""A log: its heading, the rows that are used, and its columns. Nothing ambiguous is guessed."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from bayesver.core.errors import InputError, listed, placed, shown, suggestion
from bayesver.core.notices import notice
from bayesver.files import cells
from bayesver.files.documents import Document
from bayesver.files.headings import Heading
from bayesver.files.layout import Layout, find_layout, refuse_a_table_above, refuse_a_table_below, refuse_wider
from bayesver.files.options import TableOptions, TimeOptions
from bayesver.files.readings import MOST_FAILED_LISTED, Reading, TimesRead, UnitRead
from bayesver.files.selection import Selection, column_of
from bayesver.files.sheets import read_sheet
from bayesver.files.sheets.grid import Row, column_position
from bayesver.files.split_rows import Covered, fill_merged, refuse_filled_once

T = TypeVar("T")
_SAMPLED = 200


class Table:
    """The jobs claim columns as they read them, and leave what the result will say about the reading."""

    def __init__(self, options: TableOptions, document: Document) -> None:
        self.options = options
        self._file = document.read(options.file)
        self.sheet = read_sheet(
            self._file.content, options.sheet, options.decimal if isinstance(options, TimeOptions) else None
        )
        layout = self._layout()
        self.headings = layout.headings or [Heading()] * max(len(row.cells) for row in layout.body)
        self.has_heading = bool(layout.headings)
        self.body = layout.body
        """Every row below the heading, whether it is used or not."""
        self.notes = [
            *layout.titles,
            *(row for row in self.sheet.rows[-20:] if row.number > (options.last_row or math.inf)),
        ]
        """The text around the table."""
        self.unit: UnitRead | None = None
        self.times: TimesRead | None = None
        self.failed_rows: tuple[int, ...] | None = None
        self._used: list[int] = []
        self._texts: dict[int, list[str]] = {}
        self._words: dict[int, set[str]] = {}
        self._ignored = {self.find(name, "ignore_columns") for name in options.ignore_columns}
        self.filters = {self.find(name, "where"): wanted for name, wanted in (options.where or {}).items()}
        self._selection = self._select(layout)
        refuse_a_table_below(self.rows, self.headings)
        refuse_wider(self.rows, len(self.headings))

    @property
    def rows(self) -> list[Row]:
        return self._selection.rows

    @property
    def free_columns(self) -> list[int]:
        """Those that are neither read for something nor ignored."""
        return [
            column for column in range(len(self.headings)) if column not in self._used and column not in self._ignored
        ]

    def reading(self, place: str) -> Reading:
        return Reading(
            place=place,
            file=self.options.file,
            sha256=self._file.sha256,
            sheet=self.sheet.name,
            columns=tuple(map(self.name, sorted(self._used))),
            row_numbers=tuple(row.number for row in self.rows),
            left_out=tuple(self._selection.left_out),
            failed_rows=self.failed_rows,
            failed_labels=self._failed_labels(),
            newest_first=next(
                (self.name(each) for each in range(len(self.headings)) if self._runs_backwards(each)), None
            ),
            unit=self.unit,
            times=self.times,
            notices=tuple(each.about(file=self.options.file) for each in self._selection.notices),
        )

    def warn(self, code: str, **values: object) -> None:
        self._selection.notices.append(notice(code, **values))

    def name(self, column: int) -> str | int:
        """The shortest way to name the column in a study."""
        heading = self.headings[column]
        for name in (heading.text, heading.full_text):
            if name and sum(each.answers_to(name) for each in self.headings) == 1:
                return str(name)
        return column + 1

    def label(self, column: int) -> str:
        return shown(self.name(column))

    def with_examples(self, column: int) -> str:
        examples = list(dict.fromkeys(filter(None, self.sample(column))))[:3]
        return f"{self.label(column)} ({', '.join(text[:24] for text in examples) or 'blank'})"

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = column_of(self.rows, column)
        return self._texts[column]

    def sample(self, column: int) -> list[str]:
        """Enough cells to tell what kind of column it is."""
        return column_of(self.rows[:: max(len(self.rows) // _SAMPLED, 1)], column)

    def words(self, column: int) -> set[str]:
        """The column's different values, for matching. None are given for a column of names or figures."""
        if column not in self._words:
            distinct = set(column_of(self.rows[: 2 * _SAMPLED], column))
            distinct = set(self.texts(column)) if len(distinct) <= _SAMPLED else distinct
            self._words[column] = set(map(cells.folded, distinct)) - {""} if len(distinct) <= _SAMPLED else set()
        return self._words[column]

    def find(self, name: str, key: str) -> int:
        """A column by its heading, or else its number or its letter."""
        found = [column for column, heading in enumerate(self.headings) if heading.answers_to(name)]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are headed {shown(name)}. Set {key} to a position, from 1.")
        if found:
            return found[0]
        position = int(name) - 1 if re.fullmatch(r"\d{1,6}", name, re.ASCII) else -1
        position = column_position(name) if re.fullmatch("[A-Z]{1,2}", name) else position
        if 0 <= position < len(self.headings):
            return position
        known = [heading.text for heading in self.headings if heading.text]
        remedy = suggestion(name, known) if known else "Add a heading row, or give a position."
        raise InputError(f"{key} has {shown(name)}, but no column has that heading. {remedy}")

    def named(self, name: str, key: str) -> int:
        column = self.find(name, key)
        if column in self._used:
            raise InputError(f"{key} is {shown(name)}, which is already read for something else. Name another column.")
        own = self.headings[column]
        if twin := next(
            (each for each in self.free_columns if each != column and own.text and self.headings[each] == own), None
        ):
            self.warn("twin_column_unused", column=twin + 1, heading=own.text)
        return self.claim(column)

    def claim(self, column: int) -> int:
        self._used.append(column)
        return column

    @contextmanager
    def setting_aside(self, names: Sequence[str]) -> Iterator[None]:
        """Keep columns that the user named for one thing from being taken for another."""
        aside = {self.find(name, "the study") for name in names} - self._ignored
        self._ignored |= aside
        try:
            yield
        finally:
            self._ignored -= aside

    def look_up(self, column: int, meanings: Mapping[str, T], remedy: str) -> list[T]:
        def parse(text: str) -> T:
            if (meaning := meanings.get(cells.folded(text))) is None:
                raise InputError(f"{f'{shown(text)} is not understood' if text else 'the cell is blank'}. {remedy}")
            return meaning

        return self.parse(column, parse)

    def parse(self, column: int, parse: Callable[[str], T]) -> list[T]:
        """Plain text that recurs is parsed once. A spreadsheet's cells carry more than their text."""
        known: dict[str, T] = {}
        values = []
        for row, text in zip(self.rows, self.texts(column), strict=True):
            try:
                if type(text) is not str:
                    values.append(parse(_unless_faulty(text)))
                else:
                    values.append(known[text] if text in known else known.setdefault(text, parse(text)))
            except InputError as error:
                raise placed(f"row {row.number}, column {self.label(column)}", error) from None
        return values

    def parse_whole(self, column: int, parse: Callable[[list[str]], T]) -> T:
        texts = self.texts(column)
        if not {cells.Fault, Covered}.isdisjoint(map(type, texts)):
            self.parse(column, str)  # which refuses the first of them
        try:
            return parse(texts)
        except cells.BadCell as error:
            raise placed(f"row {self.rows[error.at].number}, column {self.label(column)}", error) from None

    def _runs_backwards(self, column: int) -> bool:
        heading, texts = self.headings[column], self.sample(column)
        are_dates = all(re.match(r"\d{4}[-/.年]\d", text) for text in texts)
        if len(texts) < 3 or not (are_dates or heading.is_identifier):
            return False
        numbers = [tuple(map(int, re.findall(r"\d{1,18}", text))) for text in texts]
        return all(numbers) and numbers[0] > numbers[-1] and numbers == sorted(numbers, reverse=True)

    def _failed_labels(self) -> dict[int, str]:
        column = next((column for column, heading in enumerate(self.headings) if heading.is_identifier), None)
        if column is None or not self.failed_rows:
            return {}
        wanted = set(self.failed_rows[:MOST_FAILED_LISTED])
        rows = [row for row in self.rows if row.number in wanted]
        return {row.number: str(text) for row, text in zip(rows, column_of(rows, column), strict=True) if text}

    def _layout(self) -> Layout:
        options, merges = self.options, self.sheet.merges
        rows = self.sheet.rows
        if options.last_row:
            rows = [row for row in rows if row.number <= options.last_row]
        start = sum(row.number < options.first_row for row in rows) if options.first_row else 0
        layout = find_layout(rows[start:], merges, options.names) if rows[start:] else None
        if layout is None or not layout.body:
            raise InputError("the table has no rows of values. Give it a row per observation.")
        if not start:
            if not options.first_row:
                refuse_a_table_above(layout)
            return layout
        whole = find_layout(rows, merges, options.names)
        if not layout.headings and whole.heading_row and whole.heading_row.number < layout.body[0].number:
            return whole  # first_row points at the data, and the heading above still says what they are
        return replace(layout, titles=[*rows[:start], *layout.titles])

    def _select(self, layout: Layout) -> Selection:
        options, heading = self.options, layout.heading_row
        selection = Selection(layout.body, notices=[] if options.first_row else layout.notices)
        selection.note("title", layout.titles)
        if options.first_row:
            selection.drop("first_row", lambda row: row.number < (options.first_row or 0))
        if options.last_row:
            selection.note("last_row", [row for row in self.sheet.rows if row.number > options.last_row])
        if heading and len(heading.cells) > 1:
            selection.drop("repeated_heading", lambda row: row.cells == heading.cells)
        if len(self.headings) == 1 and (gaps := empty_rows(selection.rows)):
            selection.notices.append(notice("empty_rows_skipped", rows=gaps))
        selection.rows = fill_merged(selection.rows, self.sheet.merges, self.name, self._ignored, options.split_rows)
        self._skip(selection)
        if self.filters:
            for column in self.filters:
                selection.rows = refuse_filled_once(selection.rows, column, self.name(column), options.split_rows)
            selection.keep_matching({column: (self.name(column), wanted) for column, wanted in self.filters.items()})
        hidden = (
            [row.number for row in selection.rows if row.number in self.sheet.hidden_rows]
            if self.sheet.hidden_rows
            else []
        )
        if hidden and options.hidden_rows is None:
            selection.notices.append(notice("hidden_rows_read", rows=hidden, count=len(hidden)))
        if not selection.rows:
            raise InputError("every row is left out, so the table has no rows of values. Leave out fewer.")
        return selection

    def _skip(self, selection: Selection) -> None:
        skipped = set(self.options.skip_rows)
        if skipped:
            if stray := sorted(skipped - {row.number for row in self.sheet.rows}):
                raise InputError(
                    f"skip_rows has {listed(map(str, stray))}, where the table has nothing. Check the numbers."
                )
            selection.drop("skip_rows", lambda row: row.number in skipped)
        if self.options.hidden_rows == "skip":
            selection.drop("hidden", lambda row: row.number in self.sheet.hidden_rows)


def empty_rows(rows: Sequence[Row]) -> list[int]:
    """For tables in which an empty row could be an item with nothing filled in."""
    return [above.number + 1 for above, row in itertools.pairwise(rows) if row.number > above.number + 1]


def _unless_faulty(text: str) -> str:
    if isinstance(text, cells.Fault):
        raise InputError(f"the cell has an error ({text}), not a number or a word. Correct it in the spreadsheet.")
    if isinstance(text, Covered):
        raise InputError(
            "the cell is merged with the one above, so its value would count twice. Give each row its own."
        )
    return text
