"""Running time and failures from a log with a row per unit, per period or per failure."""

import itertools
import math
import statistics
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from bayesver.core.errors import InputError, Question, each_value, listed
from bayesver.core.forms import NotNegative
from bayesver.families.failure_rate.model import Exposure
from bayesver.files import cells
from bayesver.files.choosing import read_counts, refuse_counts
from bayesver.files.failed_rows import FailureLog, failure_columns, failures_by_row
from bayesver.files.groups import as_groups, group_labels
from bayesver.files.headings import MOMENT, PERIOD, SERIAL, any_of
from bayesver.files.options import ColumnKey, Switch
from bayesver.files.readings import TimesRead
from bayesver.files.repeated_units import refuse_repeated_hours, refuse_time_of_the_whole_row
from bayesver.files.running_times import running_time
from bayesver.files.split_rows import filled_down, refuse_summing
from bayesver.files.tables import Table
from bayesver.files.times import check_scale, read_times

_CUMULATIVE = any_of(
    r"cum(ulative|ulated)?|accumulated|meter|odometer|readings?|clock|to date|ytd|hobbs|since new|tsn|"
    r"running total|at fail\w*",
    "累计|累积|读数",
)
_MAYBE_CUMULATIVE = any_of(r"elapsed|total|time of|failure time", "发生|故障时间|总")
_INTERVAL = any_of(r"between|interval|m?tbf|ttf|to failure|life(time)?|since last", "间隔|寿命|故障前")
_LATE_START = 10
"""A first reading this many times the usual step suggests that the meter did not start at 0."""


class RunningLog(FailureLog):
    cumulative: Switch | None = None
    serial_column: ColumnKey | None = None
    meter_start: NotNegative | None = None
    group_column: ColumnKey | None = None


@dataclass(frozen=True)
class _Rows:
    times: list[float]
    """Of all the units that a row stands for."""
    failures: list[int]
    in_order: bool
    """Whether they run on one clock, so that the time of each failure is known."""


def read_running(table: Table, options: RunningLog, unit: str | None, limit: float) -> Exposure:
    """`limit` is the MTBF's."""
    rows = _read_rows(table, options, unit, limit)
    total = math.fsum(rows.times)
    if not rows.in_order:
        return Exposure(total, sum(rows.failures))
    clock = [min(time, total) for time in itertools.accumulate(rows.times)]
    return Exposure(total, sum(rows.failures), failure_times=tuple(itertools.compress(clock, rows.failures)))


def read_fleets(table: Table, options: RunningLog, unit: str | None, limit: float) -> dict[str, Any]:
    assert options.group_column
    labels = group_labels(table, options.group_column)
    rows = _read_rows(table, options, unit, limit)
    return as_groups(labels, rows.times, rows.failures)


def _read_rows(table: Table, options: RunningLog, unit: str | None, limit: float) -> _Rows:
    _check_keys(options)
    units = read_counts(table, table.named(options.count_column, "count_column")) if options.count_column else None
    with table.setting_aside(options.time_columns):
        counted, stopped = failure_columns(table, options)
    before = table.free_columns
    times = read_times(table, options, running_time(unit, may_be_zero=True), is_meter=bool(options.cumulative))
    time_columns = [column for column in before if column not in table.free_columns]
    failures = failures_by_row(table, counted, stopped, units)
    if counted is None and stopped is None and _has_rows_for_units_or_periods(table, options):
        table.warn("every_row_a_failure", count=len(table.rows))
    if counted is None:
        refuse_counts(table, " if a row stands for several units")

    if units:
        refuse_time_of_the_whole_row(table, time_columns)

    running_count = counted if counted is not None and table.headings[counted].says(_CUMULATIVE) else None
    if options.cumulative:
        meters = _meters(table, options)
        times = _from_readings(table, options, times, meters)
        failures = failures if running_count is None else [int(step) for step in _steps(table, failures, meters, 0)]
        one_clock = len(meters) == 1
    else:
        if running_count is not None and _counts_up_by_period(table, options, failures):
            failures, running_count = [int(step) for step in _steps(table, failures, _meters(table, options), 0)], None
        _refuse_unstated_totals(table, options, time_columns, times, running_count)
        _refuse_repeated_hours(table, options, times)
        one_clock = stopped is None and _serial_column(table, options) is None

    table.times = TimesRead.of(times)
    table.failed_rows = tuple(row.number for row, count in zip(table.rows, failures, strict=True) if count)
    totals = [time * count for time, count in zip(times, units, strict=True)] if units else times
    if not any(totals):
        raise InputError("the running times add up to 0. Check the column.")
    check_scale(table, unit, math.fsum(totals) / max(sum(failures), 1) / limit)
    return _Rows(totals, failures, one_clock and not units and counted is None)


def _refuse_repeated_hours(table: Table, options: RunningLog, times: list[float]) -> None:
    names_units = options.group_column or _serial_column(table, options) is not None
    if names_units and options.split_rows != "separate" and not options.start_column:
        refuse_repeated_hours(table, _meters(table, options), times)


def _has_rows_for_units_or_periods(table: Table, options: RunningLog) -> bool:
    by_period = any(table.headings[each].says(PERIOD) for each in table.free_columns)
    return by_period or bool(options.group_column) or _serial_column(table, options) is not None


def _groups(table: Table, options: RunningLog) -> list[str]:
    if options.group_column is None:
        return [""] * len(table.rows)
    return list(map(cells.folded, filled_down(table.texts(table.find(options.group_column, "group_column")))))


def _counts_up_by_period(table: Table, options: RunningLog, failures: list[int]) -> bool:
    by_period = any(table.headings[each].says(PERIOD, MOMENT) for each in table.free_columns)
    counts = ([failures[at] for at in rows] for rows in _meters(table, options))
    return by_period and all(own == sorted(own) for own in counts)


def _refuse_unstated_totals(
    table: Table, options: RunningLog, time_columns: list[int], times: list[float], running_count: int | None
) -> None:
    if options.cumulative is not None:
        return
    if not options.start_column:
        _refuse_unstated_meter(table, time_columns, times, _groups(table, options))
    if running_count is not None:
        raise Question(
            f"column {table.label(running_count)} may be a running total. Set cumulative = true, or false.",
            "cumulative",
            each_value("cumulative", (True, False)),
        )


def _check_keys(options: RunningLog) -> None:
    refuse_summing(options.split_rows)
    if options.cumulative and (options.start_column or options.count_column):
        raise InputError(
            "cumulative is true, which needs one `column` of readings. Remove it, or the other columns' keys."
        )
    if not options.cumulative and (options.meter_start is not None or options.serial_column):
        raise InputError("meter_start and serial_column go with cumulative = true. Add that, or remove them.")


def _serial_column(table: Table, options: RunningLog) -> int | None:
    if options.serial_column:
        return table.find(options.serial_column, "serial_column")
    found = [column for column in table.free_columns if table.headings[column].is_just(SERIAL)]
    if len(found) > 1 and options.cumulative:
        raise Question(
            f"the meters may be told apart by column {listed(map(table.label, found), 'or')}. Set serial_column.",
            "column",
            each_value("serial_column", map(table.name, found)),
        )
    return found[0] if found else None


def _meters(table: Table, options: RunningLog) -> list[list[int]]:
    """The rows of each unit's own meter."""
    column, meters = _serial_column(table, options), defaultdict(list)
    serials = [""] * len(table.rows) if column is None else table.texts(column)
    for at, (group, serial) in enumerate(zip(_groups(table, options), filled_down(serials), strict=True)):
        meters[group, cells.folded(serial)].append(at)
    return list(meters.values())


def _from_readings(table: Table, options: RunningLog, readings: list[float], meters: list[list[int]]) -> list[float]:
    steps = _steps(table, readings, meters, options.meter_start or 0)
    for first, *later in meters if options.meter_start is None else ():
        if len(later) >= 2 and steps[first] > _LATE_START * statistics.fmean(steps[at] for at in later):
            raise Question(
                f"row {table.rows[first].number} has the reading {readings[first]:,.6g}, far above the steps after it. "
                "Set meter_start to the reading at the start of the test, or to 0.",
                "meter_start",
                each_value("meter_start", (readings[first], 0)),
            )
    return steps


def _steps(table: Table, readings: list[float] | list[int], meters: list[list[int]], start: float) -> list[float]:
    steps = [0.0] * len(readings)
    for rows in meters:
        for at, before in zip(rows, [start, *(readings[each] for each in rows)], strict=False):
            steps[at] = readings[at] - before
            if steps[at] < 0:
                raise InputError(
                    f"row {table.rows[at].number} reads {readings[at]:,.6g}, less than the {before:,.6g} before it. "
                    "Put the rows in order, or set serial_column to the column that tells the meters apart."
                )
    return steps


def _refuse_unstated_meter(table: Table, columns: list[int], times: list[float], groups: list[str]) -> None:
    """Adding up a meter's readings would count the same hours many times. Intervals that were sorted look the same."""
    serial = next((each for each in table.free_columns if table.headings[each].is_just(SERIAL)), None)
    by_unit = defaultdict(list)
    for group, name, time in zip(groups, groups if serial is None else table.texts(serial), times, strict=True):
        by_unit[group, name].append(time)
    steps = [later - earlier for own in by_unit.values() for earlier, later in itertools.pairwise(own)]
    rising = bool(steps) and min(steps) >= 0 and 2 * sum(step > 0 for step in steps) > len(steps)
    in_time_order = any(table.headings[each].says(PERIOD, MOMENT) for each in table.free_columns)
    says_so = any(table.headings[column].says(_CUMULATIVE) for column in columns)
    heading = table.headings[columns[-1]]
    grows_by_period = in_time_order and (len(steps) >= 3 or (len(steps) == 2 and times[-1] > 2 * times[0]))
    hinted = heading.says(_MAYBE_CUMULATIVE) and not heading.says(_INTERVAL)
    if (says_so and steps) or (rising and (grows_by_period or (hinted and len(steps) >= 2))):
        raise Question(
            f"column {table.with_examples(columns[-1])} may hold meter readings. Add cumulative = true if so, or "
            "cumulative = false if each value is a time of its own.",
            "cumulative",
            each_value("cumulative", (True, False)),
        )
    if rising and len(steps) >= 3:
        table.warn("times_only_rise", column=table.name(columns[-1]))
