"""An environment's failure times, from a log."""

from bayesver.core.errors import InputError
from bayesver.files.choosing import read_counts, refuse_counts
from bayesver.files.options import TimeOptions
from bayesver.files.readings import TimesRead
from bayesver.files.running_times import running_time
from bayesver.files.split_rows import refuse_summing
from bayesver.files.stops import suspensions, warn_of_unread_marks
from bayesver.files.tables import Table
from bayesver.files.times import read_times

MOST_FAILURES = 100_000


def read_failures(table: Table, options: TimeOptions, unit: str | None) -> list[float]:
    refuse_summing(options.split_rows)
    counts = [1] * len(table.rows)
    if options.count_column:
        counts = read_counts(table, table.named(options.count_column, "count_column"))
    with table.setting_aside(options.time_columns):
        survived = suspensions(table, options) or [False] * len(table.rows)
    times = read_times(table, options, running_time(unit, may_be_zero=False))
    refuse_counts(table, "")
    warn_of_unread_marks(table)
    if sum(counts) > MOST_FAILURES:
        raise InputError(
            f"there are {sum(counts):,} failures, more than the limit of {MOST_FAILURES:,}. Use a sample of them."
        )
    if any(survived):
        table.warn("survivors_ignored", count=sum(survived))
    failures = [
        time for time, count, ran_on in zip(times, counts, survived, strict=True) if not ran_on for _ in range(count)
    ]
    table.times = TimesRead.of(failures) if failures else None
    return failures
