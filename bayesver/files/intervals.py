"""Times as the difference between a start and an end."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, Question, each_value, listed, shown
from bayesver.files import cells
from bayesver.files.choosing import holds_dates
from bayesver.files.options import TimeOptions
from bayesver.files.selection import column_of
from bayesver.files.stamps import ORDERS, Moments, day_number, parse_moments
from bayesver.files.tables import Table

_DAY = 86400


def seconds_between(table: Table, options: TimeOptions, start: Sequence[int], end: Sequence[int]) -> Array:
    """Each end of the interval is one column, or a date's column and a time's."""
    starts, ends = _moments(table, start), _moments(table, end)
    _check_kinds(table, starts, ends, [*start, *end])
    dates = {*starts.dates, *ends.dates} - {""}
    if not dates:
        _refuse_dates_elsewhere(table)
    orders = [options.date_order] if options.date_order else _orders_that_fit(table, dates, [*start, *end])
    seconds, *others = (_differences(table, starts, ends, dates, order) for order in _distinct(orders, dates))
    for other in others:
        for at in np.flatnonzero(other != seconds)[:1]:
            raise Question(
                f"row {table.rows[at].number}: {shown(starts.dates[at])} to {shown(ends.dates[at])} may be read in "
                f"more than one order. Set date_order = {listed(map(shown, orders), 'or')}.",
                "date_order",
                each_value("date_order", orders),
            )
    hint = "Correct one of them" if dates else "If it ran past midnight, give the dates too"
    _refuse_first(table, seconds < 0, f"ends before it starts. {hint}.")
    _refuse_half_converted(table, [*start, *end], starts, ends, dates)
    return seconds


def has_times_of_day(table: Table, column: int) -> bool:
    return bool(np.any(parse_moments(table.sample(column)).seconds > 0))


def _refuse_first(table: Table, wrong: ArrayLike, fault: str) -> None:
    for at in np.flatnonzero(wrong)[:1]:
        raise InputError(f"row {table.rows[at].number} {fault}")


def _moments(table: Table, columns: Sequence[int]) -> Moments:
    first, *rest = (table.parse_whole(column, parse_moments) for column in columns)
    if not rest:
        return first
    if len(rest) > 1 or not all(first.dates) or np.isnan(rest[0].seconds).any():
        raise InputError(
            f"columns {listed(map(table.label, columns))} must be a date and then a time. Name them in that order."
        )
    return rest[0]._replace(dates=first.dates)


def _check_kinds(table: Table, starts: Moments, ends: Moments, columns: Sequence[int]) -> None:
    one_zone = np.isnan(starts.offsets) != np.isnan(ends.offsets)
    _refuse_first(table, one_zone, "has a time zone in only one of its stamps. Give it in both, or neither.")
    one_date = np.array(starts.dates, dtype=object).astype(bool) != np.array(ends.dates, dtype=object).astype(bool)
    _refuse_first(table, one_date, "has a date in only one of its stamps. Give it in both.")
    one_time = np.isnan(starts.seconds) != np.isnan(ends.seconds)
    for at in np.flatnonzero(one_time):
        one_time[at] = not _midnight_cell([table.texts(column)[at] for column in columns])
    _refuse_first(
        table, one_time, "has a time of day in only one of its stamps. Give it in both, as 00:00 for midnight."
    )


def _midnight_cell(texts: Sequence[str]) -> bool:
    """A spreadsheet's date cell does not tell midnight from no time at all."""
    return any(isinstance(text, cells.Stamp) and len(text) == len("2026-01-01") for text in texts)


def _refuse_dates_elsewhere(table: Table) -> None:
    columns = [column for column in table.free_columns if holds_dates(table, column)]
    if len(columns) > 1 and table.texts(columns[0]) != table.texts(columns[1]):
        raise InputError(
            f"the stamps have no dates, but columns {listed(map(table.label, columns))} do, so a job may span days. "
            'Name both parts, as in start_column = ["DATE", "TIME"], or add ignore_columns.'
        )


def _orders_that_fit(table: Table, dates: set[str], columns: Sequence[int]) -> list[str]:
    """Rows that are left out also show how the dates are written."""
    orders = [order for order in ORDERS if all(day_number(date, order) for date in dates)]
    if len(_distinct(orders, dates)) > 1:
        others = {
            text.split()[0]
            for column in columns
            for text in column_of(table.body, column)
            if cells.looks_like_date(text)
        }
        numeric = [date for date in others if date.replace("/", "").replace("-", "").replace(".", "").isdigit()]
        orders = [order for order in orders if all(day_number(date, order) for date in numeric)] or orders
    return orders or [max(ORDERS, key=lambda order: sum(bool(day_number(date, order)) for date in dates))]


def _distinct(orders: Sequence[str], dates: set[str]) -> list[str]:
    """One for each different way of reading these dates."""
    return list({tuple(day_number(date, order) for date in dates): order for order in reversed(orders)}.values())


def _differences(table: Table, starts: Moments, ends: Moments, dates: set[str], order: str) -> Array:
    days: dict[str, int | None] = {"": 0, **{date: day_number(date, order) for date in dates}}
    if None in days.values():
        pairs = zip(table.rows, starts.dates, ends.dates, strict=True)
        row, date = next((row, date) for row, *pair in pairs for date in pair if days[date] is None)
        raise InputError(
            f"row {row.number}: {shown(date)} is no date in the order {shown(order)}, in which the others are read. "
            "Correct it, or set date_order."
        )
    first_days, last_days = (np.array([days[date] for date in each.dates]) for each in (starts, ends))
    first, last = (np.nan_to_num(each.seconds) - np.nan_to_num(each.offsets) for each in (starts, ends))
    return np.asarray((last_days - first_days) * _DAY + last - first)


def _refuse_half_converted(
    table: Table, columns: Sequence[int], starts: Moments, ends: Moments, dates: set[str]
) -> None:
    """A spreadsheet in another locale turns some text into dates with day and month swapped, and leaves the rest."""
    if all(date[:4].isdigit() for date in dates):
        return
    kinds = [[isinstance(text, cells.Stamp) for text in table.texts(column)] for column in columns]
    for row, start, end, *converted in zip(table.rows, starts.dates, ends.dates, *kinds, strict=True):
        if start != end and any(converted):
            raise InputError(
                f"row {row.number} has date cells where other rows have text, so the spreadsheet may have swapped its "
                "day and month. Import the dates again, all in one way."
            )
