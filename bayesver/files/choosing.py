"""Which column holds a quantity. One is taken unasked only on positive evidence."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from bayesver.core.errors import InputError, Question, each_value, listed
from bayesver.files import cells
from bayesver.files.headings import COUNT, HEAD_COUNT, MONEY, OTHER_MEASURE, TIME, Heading
from bayesver.files.tables import Table

_BARE_NUMBER = re.compile(r"n|no|nr|num|number|#")
_A_SHARE = re.compile(r"^%|(?<![\d ]) ?%|(?<![\d ]) ?\b(per ?cent(age)?|pct)\b|(\brates?|率)( ?\(.*\))?$")
_OF_JOBS = re.compile(r"repairs|jobs")


class Quantity(ABC):
    """What a job looks for in a table."""

    noun: str

    @abstractmethod
    def is_named_by(self, heading: Heading) -> bool: ...

    @abstractmethod
    def is_ruled_out(self, table: Table, column: int) -> bool:
        """Whether the column is plainly something else."""

    @abstractmethod
    def fits(self, table: Table, column: int) -> bool:
        """Whether the column's cells could be values of it."""

    def other_remedy(self, table: Table) -> str:
        return ""

    def other_choices(self, table: Table) -> list[dict[str, Any]]:
        """The keys that `other_remedy` speaks of."""
        return []


def choose_column(table: Table, quantity: Quantity) -> int:
    """The one that the user named, or the only one whose heading names the quantity, or the only one but labels."""
    if table.options.column is not None:
        return table.named(table.options.column, "column")
    free = table.free_columns
    named = [
        column for column in free if quantity.is_named_by(table.headings[column]) and not holds_dates(table, column)
    ]
    values = [column for column in free if not _is_label(table, column, quantity)] if len(free) > 1 else free
    stamps = [column for column in free if holds_dates(table, column)]
    candidates = named or [*values, *(stamps if len(stamps) > 1 else [])]
    if len(candidates) != 1 or quantity.is_ruled_out(table, candidates[0]):
        raise _question(table, quantity, candidates or free)
    if re.search(r"\d", table.headings[candidates[0]].text) and not named:
        table.warn("taken_as_heading", heading=table.name(candidates[0]))
    return table.claim(candidates[0])


def mostly(table: Table, column: int, test: Callable[[str], bool]) -> bool:
    filled = [text for text in table.sample(column) if text]
    return bool(filled) and 2 * sum(map(test, filled)) >= len(filled)


def holds_numbers(table: Table, column: int) -> bool:
    return mostly(table, column, cells.looks_numeric)


def holds_dates(table: Table, column: int) -> bool:
    return mostly(table, column, cells.looks_like_date)


def holds_counts(table: Table, column: int) -> bool:
    return mostly(table, column, lambda text: cells.whole_number(text) is not None)


def numbers_the_rows(table: Table, column: int) -> bool:
    """Whether the column runs 1, 2, 3 and so on through the whole table."""
    numbers = [cells.whole_number(row.cells[column]) if column < len(row.cells) else None for row in table.body[:200]]
    return len(numbers) > 2 and any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def refuse_counts(table: Table, remedy: str) -> None:
    """A count beside each observation would make every row stand for several."""
    if table.options.count_column:
        return
    for column in table.free_columns:
        if _counts_its_row(table, column) and any(
            cells.whole_number(text) != 1 for text in table.texts(column) if text
        ):
            raise Question(
                f"column {table.with_examples(column)} looks like a tally, but each row is read as one observation. "
                f"Add count_column = {table.label(column)}{remedy}, or ignore_columns = [{table.label(column)}] if it "
                "is none.",
                "tally",
                [{"count_column": table.name(column)}, {"ignore_columns": [table.name(column)]}],
            )


def read_counts(table: Table, column: int, *, blank: int | None = None) -> list[int]:
    if _A_SHARE.search(cells.folded(table.headings[column].text)):
        raise InputError(
            f"column {table.with_examples(column)} holds percentages or rates, but would be read as counts. Add a "
            "column of the counts themselves, and name that."
        )

    def parse(text: str) -> int:
        count = blank if not text else cells.whole_number(re.sub(r"(?<=\d)[, ](?=\d{3}(\D|$))", "", text))
        if count is None:
            raise InputError(f"{f'{text!r} is no count' if text else 'the cell is blank'}. Enter a whole number, or 0.")
        return count

    return table.parse(column, parse)


def _counts_its_row(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if not holds_counts(table, column) or heading.says(HEAD_COUNT, MONEY, OTHER_MEASURE):
        return False
    if heading.is_just(_BARE_NUMBER):  # an identifier, unless its values repeat or fall
        numbers = [cells.whole_number(text) or 0 for text in table.texts(column)]
        return numbers != sorted(set(numbers)) and max(numbers) < 1000 and column > 0
    return (
        (heading.says(COUNT) or heading.is_just(_OF_JOBS))
        and not heading.says(TIME)
        and not numbers_the_rows(table, column)
    )


def _is_label(table: Table, column: int, quantity: Quantity) -> bool:
    heading = table.headings[column]
    if column == 0 and table.has_heading and numbers_the_rows(table, column):
        return True
    if heading.is_remark or holds_dates(table, column):
        return True
    if heading.is_identifier:
        return not (quantity.fits(table, column) and quantity.is_named_by(heading))
    return not quantity.fits(table, column) and not holds_numbers(table, column)


def _question(table: Table, quantity: Quantity, candidates: Sequence[int]) -> InputError:
    shown = listed(map(table.with_examples, candidates), "or")
    usable = [column for column in candidates if not quantity.is_ruled_out(table, column)]
    likeliest = next(iter(usable), None)
    line = "column = " + ('"HEADING"' if likeliest is None else table.label(likeliest))
    opening = (
        f"the {quantity.noun} may be in column {shown}"
        if len(candidates) > 1
        else f"column {shown} may not show the {quantity.noun}"
    )
    if likeliest is None and len(candidates) > 1:
        opening = (
            f"no column plainly shows the {quantity.noun}: there are {listed(map(table.with_examples, candidates))}"
        )
    return Question(
        f"{opening}. Set `column` to the one to read, as in {line}{quantity.other_remedy(table)}.",
        "column",
        [*quantity.other_choices(table), *each_value("column", map(table.name, usable))],
    )
