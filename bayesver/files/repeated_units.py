"""Signs that a log gives one unit's hours in several rows, so that adding them up would count them again."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from bayesver.core.errors import InputError, Question
from bayesver.files.choosing import holds_dates
from bayesver.files.headings import MOMENT, PERIOD, SERIAL, any_of
from bayesver.files.tables import Table

_OF_THE_WHOLE_ROW = any_of(r"total|fleet|combined", "总|合计|累计")
_SPECIMEN = re.compile(r"(specimen|sample|test article|uut)( (id|no|nr|number|#))?|(试件|试样|样品)(编号|号)?")
_KIND_OF_FAILURE = any_of(r"modes?|causes?|mechanisms?", "模式|原因|机理")


def refuse_time_of_the_whole_row(table: Table, time_columns: Sequence[int]) -> None:
    """Before a row's time is taken once for each of its units."""
    if any(table.headings[column].says(_OF_THE_WHOLE_ROW) for column in time_columns):
        raise InputError(
            f"column {table.label(time_columns[-1])} may already be the time of all the row's units. If so, give each "
            "unit's own time, or for an MTBF move count_column's column to ignore_columns. If it is each unit's, take "
            "that word out of its heading."
        )


def refuse_inspections(table: Table, ages: Sequence[float], failures: Sequence[int]) -> None:
    """Where each row is one whole life. A column of any name may show units that were listed at each inspection."""
    for column in (each for each in table.free_columns if not holds_dates(table, each)):
        heading, labels = table.headings[column], table.texts(column)
        repeated = [rows for rows in _rows_by(labels) if len(rows) > 1 and labels[rows[0]]]
        names_units = heading.is_just(SERIAL) or heading.is_just(_SPECIMEN)
        ageing = len(repeated) > 1 and all(_is_one_life(rows, ages, failures) for rows in repeated)
        if repeated and (names_units or ageing):
            raise _question(
                table,
                repeated[0],
                f"the same {table.label(column)}, but each row is read as the whole life of one unit. Keep its last "
                "row, or if each is a new part",
            )


def refuse_repeated_hours(table: Table, by_unit: Iterable[Sequence[int]], times: Sequence[float]) -> None:
    """A row for each failure, or each kind of failure, often repeats all the hours of its unit or its fleet."""
    headings = [table.headings[each] for each in table.free_columns]
    by_period = any(each.says(PERIOD, MOMENT) for each in headings)
    repeated = [rows for rows in by_unit if len(rows) > 1]
    if by_period or not repeated or any(times[at] != times[rows[0]] for rows in repeated for at in rows):
        return
    if len({times[rows[0]] for rows in repeated}) > 1 or any(each.says(_KIND_OF_FAILURE) for each in headings):
        raise _question(
            table,
            repeated[0],
            "the same time for the same unit or group, which would be counted twice. Give it once and write 0 in the "
            "other rows, or if each row has hours of its own",
        )


def _rows_by(labels: Iterable[str]) -> list[list[int]]:
    rows = defaultdict(list)
    for at, label in enumerate(labels):
        rows[label].append(at)
    return list(rows.values())


def _is_one_life(rows: Sequence[int], ages: Sequence[float], failures: Sequence[int]) -> bool:
    oldest_last = rows if ages[rows[0]] < ages[rows[-1]] else rows[::-1]
    return all(ages[one] < ages[later] and not failures[one] for one, later in itertools.pairwise(oldest_last))


def _question(table: Table, rows: Sequence[int], have: str) -> Question:
    first, second = (table.rows[at].number for at in rows[:2])
    return Question(
        f'rows {first} and {second} have {have}, add split_rows = "separate".',
        "repeated_unit",
        [{"split_rows": "separate"}],
    )
