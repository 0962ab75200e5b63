"""One column of times, converted from whatever unit the table states to the study's."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from bayesver.core.errors import InputError, Question, each_value, listed, shown
from bayesver.core.units import TIME_UNITS, same_unit, seconds_in
from bayesver.files import cells, stated_units
from bayesver.files.choosing import mostly
from bayesver.files.headings import any_of
from bayesver.files.options import TimeOptions
from bayesver.files.readings import UnitRead
from bayesver.files.tables import Table

Scale = Callable[[float], float]
_UNIT_HEADING = any_of(r"units?|uom", "单位")
_NUMBER_WITH_S = re.compile(r"[\d.,\s]+S")


def find_unit_column(table: Table) -> int | None:
    """A column that gives each row's unit. "Unit" may as well head the equipment's names."""
    found = [column for column in table.free_columns if _holds_units(table, column)]
    if len(found) > 1:
        raise Question(
            f"columns {listed(map(table.label, found))} each hold units. Put those that do not go with the times in "
            "ignore_columns.",
            "other_column",
            [{"ignore_columns": [table.name(each)]} for each in found],
        )
    return table.claim(found[0]) if found else None


def _holds_units(table: Table, column: int) -> bool:
    """Single letters are as often a shift or a status."""
    says_so = table.headings[column].says(_UNIT_HEADING)

    def is_unit(text: str) -> bool:
        return stated_units.is_unit(text) and (len(text) > 1 or says_so or text in "h秒分天")

    return mostly(table, column, is_unit) and not mostly(table, column, lambda text: text in ("S", "D", "M", "Day"))


def refuse_split_time(table: Table, column: int) -> None:
    """Hours in one column and minutes in the next are one time, unless both give the whole of it."""
    for larger, smaller in ((column, column + 1), (column - 1, column)):
        if {larger, smaller} - {column} <= set(table.free_columns) and _are_parts(table, larger, smaller):
            raise Question(
                f"columns {table.with_examples(larger)} and {table.with_examples(smaller)} may be the parts of one "
                "time. Add a column with the whole time and name it, or put the other in ignore_columns.",
                "other_column",
                [{"ignore_columns": [table.name(larger + smaller - column)]}],
            )


def _are_parts(table: Table, larger: int, smaller: int) -> bool:
    names = [cells.folded(table.headings[each].own) for each in (larger, smaller)]
    sizes = [3600 if name == "时" else seconds_in(name) for name in names]
    if sizes not in ([86400, 3600], [3600, 60], [60, 1]):
        return False
    wholes, rests = ([cells.whole_number(text or "0") for text in table.sample(each)] for each in (larger, smaller))
    return None not in wholes and all(rest is not None and rest < 60 for rest in rests)


def seconds_in_study(unit: str | None, because: str) -> float:
    if (seconds := seconds_in(unit)) is None:
        raise InputError(f'{because}, so the file that names this table needs unit = "s", "min", "h" or "d".')
    return seconds


@dataclass(frozen=True)
class TimeColumn:
    table: Table
    options: TimeOptions
    unit: str | None
    """The study's."""
    column: int
    unit_column: int | None

    def read(self) -> tuple[list[float], list[float]]:
        """The times in the study's unit; and as they are written, if that is all in one unit."""
        table, decimal, stated = self.table, self._decimal_mark(), self._stated()
        heading = table.headings[self.column]
        order = stated_units.clock_order(f"{heading.full_text} {heading.unit_row}")
        if order is None and self.options.column_unit:
            order = {3600: "hm", 60: "ms"}.get(int(seconds_in(self.options.column_unit) or 0))
            order = (
                order if any(type(text) is str and text.count(":") == 1 for text in table.texts(self.column)) else None
            )

        def parse(text: str) -> tuple[float, bool]:
            if (seconds := stated_units.seconds_in_cell(text, decimal, order)) is not None:
                return seconds / seconds_in_study(self.unit, f"{shown(text)} is a duration"), True
            return cells.parse_number(self._without_own_unit(text), decimal), False

        parsed = table.parse(self.column, parse)
        plain = [at for at, (_, has_unit) in enumerate(parsed) if not has_unit]
        values = [value for value, _ in parsed]
        if not plain:
            table.unit = UnitRead(self.unit, "cells")
            return values, values
        if self.unit_column is not None:
            table.unit = UnitRead(self.unit, "column")
            times = self._by_row(parsed, stated)
            return times, times
        if len(plain) < len(parsed) and (stated.unit is None or order):
            raise Question(
                f"row {table.rows[plain[0]].number}, column {table.label(self.column)}: "
                f"{table.texts(self.column)[plain[0]]} "
                "has no unit, but other cells have one. Give it one, or set column_unit.",
                "unit",
                each_value("column_unit", TIME_UNITS),
            )
        if order and stated.unit is None:
            raise Question(
                f"column {table.with_examples(self.column)} has plain numbers under a heading of hours, minutes or "
                "seconds with colons. Write them so, or set column_unit.",
                "unit",
                each_value("column_unit", TIME_UNITS),
            )
        if len(plain) < len(parsed) and seconds_in(stated.unit) != 1:
            self._refuse_marks_read_as_seconds()
        table.unit, scale = stated, self._scale(stated.unit)
        times = [value if has_unit else scale(value) for value, has_unit in parsed]
        return times, values if len(plain) == len(parsed) else times

    def _refuse_marks_read_as_seconds(self) -> None:
        """Among plain numbers in another unit, "500 S" is how life tables mark a suspension."""
        for row, text in zip(self.table.rows, self.table.texts(self.column), strict=True):
            if _NUMBER_WITH_S.fullmatch(text):
                raise InputError(
                    f"row {row.number}, column {self.table.label(self.column)}: {shown(text)} may be a suspension or "
                    'seconds. Put such marks in a column of their own, or write "sec".'
                )

    def _by_row(self, parsed: list[tuple[float, bool]], stated: UnitRead) -> list[float]:
        assert self.unit_column is not None
        names = self.table.texts(self.unit_column)
        if self.unit is None and len({seconds_in(name) for name in names}) > 1:
            seconds_in_study(None, "the rows have different units")

        def scale_of(name: str) -> Scale:
            if not (name or stated.unit):
                raise Question(
                    "the unit is blank. Fill it in, or set column_unit.", "unit", each_value("column_unit", TIME_UNITS)
                )
            return self._scale(name.strip("()[] .") or stated.unit)

        scales = self.table.parse(self.unit_column, scale_of)
        return [value if has_unit else scale(value) for (value, has_unit), scale in zip(parsed, scales, strict=True)]

    def _without_own_unit(self, text: str) -> str:
        """In a study of cycles or kilometres, a cell may say so."""
        return text.removesuffix(self.unit).strip() if self.unit and type(text) is str else text

    def _decimal_mark(self) -> str | None:
        table, texts = self.table, self.table.texts(self.column)
        decimal = self.options.decimal or cells.decimal_mark(texts)
        if decimal is None and table.sheet.separator == ";" and (unclear := cells.could_be_thousands_points(texts)):
            raise Question(
                f"row {table.rows[texts.index(unclear)].number}: {shown(unclear)} may have a decimal point or a "
                'thousands point. Set decimal = "." or ",".',
                "decimal",
                each_value("decimal", ".,"),
            )
        return decimal

    def _stated(self) -> UnitRead:
        """The nearest statement counts: the column's own heading, then the one above it, then the titles."""
        table, heading, told = self.table, self.table.headings[self.column], self.options.column_unit
        own = stated_units.units_in_heading(f"({heading.unit_row.strip('()[]（）')})") if heading.unit_row else []
        own = own or stated_units.units_in_heading(heading.own) or stated_units.units_in_heading(heading.upper)
        if told:
            says_clock_order = all(type(text) is str and ":" in text for text in table.sample(self.column))
            if len(own) == 1 and seconds_in(own[0]) and not same_unit(own[0], told) and not says_clock_order:
                raise InputError(
                    f"column {table.label(self.column)} is in {own[0]}, but column_unit is {shown(told)}. Correct one "
                    "of them."
                )
            return UnitRead(told, "column_unit")
        if own:
            return UnitRead(self._one_of(own, f"column {table.label(self.column)}"), "heading")
        if self.unit and (unknown := stated_units.unknown_unit(heading.text)):
            return UnitRead(unknown, "heading")
        if seconds_in(self.unit) and (use := stated_units.unit_of_use(heading.text)):
            return UnitRead(use, "heading")
        notes = [" ".join(row.cells) for row in table.notes]
        if declared := list(stated_units.units_declared(notes)):
            return UnitRead(self._one_of(declared, "the text around the table"), "title")
        mentioned = stated_units.units_mentioned([*notes, table.sheet.name or ""])
        other = next((each for each in mentioned if self.unit and not same_unit(each, self.unit)), None)
        if other and not all(isinstance(text, cells.Clock) or ":" in text for text in table.sample(self.column)):
            raise Question(
                f"the text around the table speaks of {other}, but the study is in {self.unit}. Set column_unit to "
                "the unit of the values.",
                "unit",
                each_value("column_unit", TIME_UNITS),
            )
        return UnitRead(None, "nowhere")

    def _one_of(self, units: list[str], where: str) -> str:
        if not all(same_unit(each, units[0]) for each in units):
            raise Question(
                f"{where} names the units {listed(dict.fromkeys(units))}. Set column_unit to that of the values.",
                "unit",
                each_value("column_unit", TIME_UNITS),
            )
        return units[0]

    def _scale(self, stated: str | None) -> Scale:
        """Multiplying before dividing keeps 90 min at exactly 1.5 h."""
        if stated is None or self.unit is None or same_unit(stated, self.unit):
            return float
        theirs, ours = seconds_in(stated), seconds_in(self.unit)
        if theirs is None or ours is None:
            raise InputError(
                f"column {self.table.label(self.column)} is in {shown(stated)}, which cannot be converted to "
                f'{shown(self.unit)}. Convert the values, and set column_unit to "s", "min", "h" or "d".'
            )
        return lambda value: float(f"{value * theirs / ours:.15g}")
