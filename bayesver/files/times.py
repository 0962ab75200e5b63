"""A log's times: where they are, and whether they are plausible."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bayesver.core.errors import InputError, Question, each_value, shown
from bayesver.core.forms import LARGEST, SMALLEST
from bayesver.core.units import TIME_UNITS
from bayesver.files import cells
from bayesver.files.choosing import Quantity, choose_column, holds_dates, holds_numbers, mostly
from bayesver.files.headings import COUNT, MOMENT, NOT_AS_MEASURED, OTHER_MEASURE, TIME, Heading, any_of
from bayesver.files.intervals import has_times_of_day, seconds_between
from bayesver.files.options import TimeOptions
from bayesver.files.readings import UnitRead
from bayesver.files.tables import Table
from bayesver.files.time_columns import TimeColumn, find_unit_column, refuse_split_time, seconds_in_study
from bayesver.files.totals import refuse_computed_totals, refuse_labelled_totals

_REFUSED_FACTOR, _DOUBTED_FACTOR = 100, 10
_START, _END = (
    any_of(r"start(ed)?|begin|began|from|opened", "开始|起始"),
    any_of(r"end(ed)?|finish(ed)?|to|closed|completed", "结束|完成"),
)
_FILLER = any_of(
    r"total|actual|active|net|measured|observed|recorded|taken|spent|in|of|to|the|per|value|ss",
    "实际|实测|总|所用|单位|数",
)


@dataclass(frozen=True)
class TimeQuantity(Quantity):
    noun: str
    own: re.Pattern[str]
    """Words that may stand beside "time" in its heading."""
    other: re.Pattern[str]
    """Words that make a heading another kind of time."""
    unit: str | None = None
    """The study's. One that is no time, such as cycles, names the quantity too."""
    may_be_zero: bool = False

    def is_named_by(self, heading: Heading) -> bool:
        in_unit = bool(self.unit) and cells.folded(self.unit or "") in heading.words.split()
        rest = _FILLER.sub(" ", TIME.sub(" ", self.own.sub(" ", heading.words))).split()
        rest = [word for word in rest if word != cells.folded(self.unit or "")]
        return (
            (heading.says(TIME) or in_unit) and not self._contradicts(heading) and (heading.says(self.own) or not rest)
        )

    def is_ruled_out(self, table: Table, column: int) -> bool:
        return (
            self._contradicts(table.headings[column])
            or holds_dates(table, column)
            or _holds_times_of_day(table, column)
        )

    def fits(self, table: Table, column: int) -> bool:
        return holds_numbers(table, column) or table.headings[column].says(TIME)

    def other_choices(self, table: Table) -> list[dict[str, Any]]:
        stamps = [each for each in table.free_columns if holds_dates(table, each) or table.headings[each].says(MOMENT)]
        if len(stamps) < 2:
            return []
        start = next((each for each in stamps if table.headings[each].says(_START)), stamps[0])
        end = next((each for each in stamps if table.headings[each].says(_END)), stamps[-1])
        return [{"start_column": table.name(start), "end_column": table.name(end)}]

    def other_remedy(self, table: Table) -> str:
        for choice in self.other_choices(table):
            lines = " and ".join(f"{key} = {shown(name)}" for key, name in choice.items())
            return f"; or for the time between two stamps, add {lines}"
        unheaded = table.sheet.separator == "," and len(table.headings) == 2 and not table.has_heading
        return ', or decimal = "," if each row is one number' if unheaded else ""

    def _contradicts(self, heading: Heading) -> bool:
        if heading.is_never_a_time or heading.says(self.other, NOT_AS_MEASURED):
            return True
        if heading.says(MOMENT) and not re.search(r"(hours|time|cycles) at fail", heading.words):
            return True
        return (
            heading.says(COUNT, OTHER_MEASURE)
            and not heading.says(TIME)
            and cells.folded(self.unit or "?") not in heading.words
        )


def read_times(table: Table, options: TimeOptions, quantity: TimeQuantity, *, is_meter: bool = False) -> list[float]:
    """A time for each row, in the study's unit."""
    refuse_labelled_totals(table)
    if options.start_column:
        return _between(table, options, quantity)
    unit_column = find_unit_column(table)
    column = choose_column(table, quantity)
    refuse_split_time(table, column)
    if table.headings[column].is_never_a_time:
        table.warn("column_is_no_time", column=table.name(column))
    times, as_written = TimeColumn(table, options, quantity.unit, column, unit_column).read()
    _check_range(table, column, times, quantity)
    refuse_computed_totals(table, column, as_written, only_if_unlike=is_meter)
    return times


def check_scale(table: Table, unit: str | None, times_better: float) -> None:
    """Values far better than the limit are more often in another unit than true."""
    assert table.unit
    if table.unit.stated_in == "column_unit" or (table.unit.stated_in != "nowhere" and unit):
        return
    if times_better >= _REFUSED_FACTOR and table.unit.stated_in == "nowhere":
        own = shown(unit) if unit else 'the limit\'s unit, such as "min"'
        raise Question(
            f"the table states no unit, and its values are {times_better:,.0f} times better than the limit, so they "
            f'may be in another one. Add column_unit, as in column_unit = "h" or "d"; or {own} if they are right.',
            "unit",
            each_value("column_unit", dict.fromkeys(filter(None, [unit, *TIME_UNITS]))),
        )
    if times_better >= _DOUBTED_FACTOR:
        table.warn("values_far_better", factor=times_better)


def _holds_times_of_day(table: Table, column: int) -> bool:
    return mostly(table, column, lambda text: bool(re.search(r"\d ?[ap]\.?m\b|[上下]午", cells.folded(text))))


def _check_range(table: Table, column: int | None, times: Sequence[float], quantity: TimeQuantity) -> None:
    least = 0 if quantity.may_be_zero else SMALLEST
    for at, time in enumerate(times):
        if not least <= time <= LARGEST:
            place = f"row {table.rows[at].number}" + ("" if column is None else f", column {table.label(column)}")
            raise InputError(
                f"{place}: the time is {0 if column is None else table.texts(column)[at]}, but must be above 0 and "
                "finite. If it was not recorded, find it or leave the row out: do not make one up."
            )


def _between(table: Table, options: TimeOptions, quantity: TimeQuantity) -> list[float]:
    start = [table.named(name, "start_column") for name in options.start_column]
    shared = dict(zip(options.start_column[:-1], start, strict=False))
    end = [shared[name] if name in shared else table.named(name, "end_column") for name in options.end_column]
    if len({_zone_in(table.headings[each[-1]]) for each in (start, end)}) > 1:
        raise InputError(
            f"columns {table.label(start[-1])} and {table.label(end[-1])} are in different time zones. Put the offset "
            "in each stamp, and take it out of the headings."
        )
    if mostly(table, start[-1], lambda text: bool(re.fullmatch(r"[\d., ]+", text)) and not cells.looks_like_date(text)):
        times = _between_readings(table, options, quantity, start[-1], end[-1])
    else:
        seconds = seconds_between(table, options, start, end)
        per_unit = seconds_in_study(quantity.unit, "the stamps give durations")
        if (
            per_unit < 86400
            and not quantity.may_be_zero
            and not any(has_times_of_day(table, each[-1]) for each in (start, end))
        ):
            raise InputError(
                f"column {table.label(start[-1])} has dates with no time of day, which is too coarse. Name the times "
                'too, as in start_column = ["DATE", "TIME"].'
            )
        times, table.unit = (seconds / per_unit).tolist(), UnitRead(quantity.unit, "stamps")
    _check_range(table, None, times, quantity)
    return times


def _zone_in(heading: Heading) -> str:
    return "".join(re.findall(r"(?:utc|gmt) ?(?:[+-][\d:]+)?|\blocal\b|北京", cells.folded(heading.text)))


def _between_readings(table: Table, options: TimeOptions, quantity: TimeQuantity, start: int, end: int) -> list[float]:
    """Plain numbers could as well be times of day, such as 0830, or a spreadsheet's serial dates."""
    firsts, lasts = (TimeColumn(table, options, quantity.unit, column, None).read()[0] for column in (start, end))
    if table.unit and table.unit.stated_in == "nowhere":
        raise Question(
            f"column {table.with_examples(start)} has plain numbers, not dates. If they are meter readings, add "
            "column_unit; otherwise write them as 2026-03-04 13:45.",
            "unit",
            each_value("column_unit", TIME_UNITS),
        )
    for row, first, last in zip(table.rows, firsts, lasts, strict=True):
        if last < first:
            raise InputError(f"row {row.number} ends before it starts. Correct one of them.")
    return [last - first for first, last in zip(firsts, lasts, strict=True)]
