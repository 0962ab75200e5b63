"""Lives from a log with a row for each unit, or for each batch of one age."""

from bayesver.core.errors import InputError
from bayesver.files.choosing import read_counts, refuse_counts
from bayesver.files.failed_rows import FailureLog, failure_columns, failures_by_row
from bayesver.files.readings import TimesRead
from bayesver.files.repeated_units import refuse_inspections, refuse_time_of_the_whole_row
from bayesver.files.running_times import running_time
from bayesver.files.split_rows import refuse_summing
from bayesver.files.stops import check_for_unread_survivors
from bayesver.files.tables import Table
from bayesver.files.times import check_scale, read_times

MOST_UNITS = 1_000_000


def read_lives(table: Table, options: FailureLog, unit: str | None, usual: float) -> tuple[list[float], list[float]]:
    """The ages at failure, and those of the other units. `usual` is the characteristic life at the limit."""
    refuse_summing(options.split_rows)
    units = read_counts(table, table.named(options.count_column, "count_column")) if options.count_column else None
    with table.setting_aside(options.time_columns):
        counted, stopped = failure_columns(table, options)
    columns = table.free_columns
    ages = read_times(table, options, running_time(unit, may_be_zero=False))
    failures = failures_by_row(table, counted, stopped, units)
    check_for_unread_survivors(table, columns, ages, is_marked=counted is not None or stopped is not None)
    refuse_counts(table, " if a row stands for several units")
    if units:
        refuse_time_of_the_whole_row(table, [each for each in columns if each not in table.free_columns])
    elif options.split_rows != "separate":
        refuse_inspections(table, ages, failures)

    units = units or [1] * len(ages)
    if not 0 < sum(units) <= MOST_UNITS:
        raise InputError(f"the counts add up to {sum(units):,}, but must be from 1 to {MOST_UNITS:,}. Check them.")
    failed, running = [], []
    for row, age, count, failing in zip(table.rows, ages, units, failures, strict=True):
        if failing > count:
            raise InputError(
                f"row {row.number} has {failing:,} failures, but a unit has one life. Give each unit a row, or set "
                'count_column. For equipment that is repaired, use the metric "mtbf".'
            )
        if 0 < failing < count:
            raise InputError(
                f"row {row.number} has one age for {count:,} units, of which {failing:,} failed, so it does not say "
                "when they did. Give each failure a row with its own age."
            )
        failed += [age] * failing
        running += [age] * (count - failing)
    table.times = TimesRead.of([*failed, *running])
    table.failed_rows = tuple(row.number for row, count in zip(table.rows, failures, strict=True) if count)
    check_scale(table, unit, table.times.mean / usual)
    return failed, running
