"""An environment's failure times, from a log."""

from bayesver.core.errors import InputError
from bayesver.files.choosing import read_counts, refuse_counts
from bayesver.files.failed_rows import FailureLog, failure_columns, failures_by_row
from bayesver.files.readings import TimesRead
from bayesver.files.repeated_units import refuse_time_of_the_whole_row
from bayesver.files.running_times import running_time
from bayesver.files.split_rows import refuse_summing
from bayesver.files.stops import check_for_unread_survivors, warn_of_unread_marks
from bayesver.files.tables import Table
from bayesver.files.times import read_times

MOST_FAILURES = 100_000
_REMEDY = (
    'This method cannot use such units, and leaving them out understates the life. A study of the metric "b_life" '
    "counts them."
)


def read_failures(table: Table, options: FailureLog, unit: str | None) -> list[float]:
    refuse_summing(options.split_rows)
    counts = [1] * len(table.rows)
    if options.count_column:
        counts = read_counts(table, table.named(options.count_column, "count_column"))
    with table.setting_aside(options.time_columns):
        counted, stopped = failure_columns(table, options)
    columns = table.free_columns
    times = read_times(table, options, running_time(unit, may_be_zero=False))
    if options.count_column:
        refuse_time_of_the_whole_row(table, [each for each in columns if each not in table.free_columns])
    is_marked = counted is not None or stopped is not None
    if is_marked:
        _refuse_suspensions(table, counts, failures_by_row(table, counted, stopped, counts))
    try:
        check_for_unread_survivors(table, columns, times, is_marked=is_marked)
    except InputError as error:
        raise InputError(f"{error} {_REMEDY}") from None
    refuse_counts(table, "")
    warn_of_unread_marks(table)
    if sum(counts) > MOST_FAILURES:
        raise InputError(
            f"there are {sum(counts):,} failures, more than the limit of {MOST_FAILURES:,}. Use a sample of them."
        )
    failures = [time for time, count in zip(times, counts, strict=True) for _ in range(count)]
    table.times = TimesRead.of(failures) if failures else None
    return failures


def _refuse_suspensions(table: Table, units: list[int], failures: list[int]) -> None:
    for row, count, failed in zip(table.rows, units, failures, strict=True):
        if failed < count:
            raise InputError(f"row {row.number} has a unit that did not fail. {_REMEDY}")
        if failed > count:
            raise InputError(
                f"row {row.number} has {failed:,} failures, but a unit has one life. If that many units failed at its "
                "time, name the column as count_column."
            )
