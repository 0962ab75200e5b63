"""Which rows of a log of running times had failures, and how many."""

from bayesver.core.errors import InputError, Question, each_value, listed
from bayesver.files.choosing import holds_counts, numbers_the_rows, read_counts
from bayesver.files.headings import MOMENT, MONEY, NOT_AS_MEASURED, OTHER_MEASURE, STATUS, TIME, any_of
from bayesver.files.options import ColumnKey, TimeOptions
from bayesver.files.stops import refuse_signs_of_survivors, suspensions
from bayesver.files.tables import Table
from bayesver.files.vocabulary import ANSWERS, TICKS

_FAILURES = any_of(r"fail(ures?|ed|s)|faults?|breakdowns?|defects|outages", "故障|失效")
_PLAINLY_FAILURES = any_of(
    r"(total|number|no|num|nr|of|count|qty|relevant|chargeable|y|n|yes|1|0)", "是否|次数|数量|总|关联|责任|数"
)


class FailureLog(TimeOptions):
    failures_column: ColumnKey | None = None


def failure_columns(table: Table, options: FailureLog) -> tuple[int | None, list[bool] | None]:
    """The column that counts failures, and whether each row ended without one. Either may be absent."""
    if options.failures_column:
        counted = table.named(options.failures_column, "failures_column")
        for other in table.free_columns:
            if _could_count_failures(table, other):
                table.warn("failures_not_counted", column=table.name(other))
        return counted, suspensions(table, options) if options.stopped_column else None
    stopped = suspensions(table, options)
    return _failures_column(table), stopped


def failures_by_row(
    table: Table, counted: int | None, stopped: list[bool] | None, units: list[int] | None
) -> list[int]:
    """In each row."""
    if counted is not None:
        marks = {word: int(yes) for word, yes in (ANSWERS | TICKS).items()}
        words = table.words(counted)
        found = (
            table.look_up(counted, marks, "Write yes or no.")
            if words and words <= marks.keys() - {"0", "1"}
            else read_counts(table, counted)
        )
        for row, count, stop in zip(table.rows, found, stopped or (), strict=False):
            if not stop and not count:
                raise InputError(
                    f"row {row.number} is marked as a failure, but column {table.label(counted)} counts none. Correct "
                    "it."
                )
        return found
    if stopped is None:
        _refuse_other_counts(table)
        refuse_signs_of_survivors(table, ())  # a heading such as "failure-free time" may mean the time between two
    return [
        0 if stop else count
        for stop, count in zip(stopped or [False] * len(table.rows), units or [1] * len(table.rows), strict=True)
    ]


def _failures_column(table: Table) -> int | None:
    """The only one whose heading says just that. Any other column that could count failures is asked about."""
    candidates = [column for column in table.free_columns if _could_count_failures(table, column)]
    plain = [
        column
        for column in candidates
        if not _PLAINLY_FAILURES.sub("", _FAILURES.sub("", table.headings[column].words)).strip()
    ]
    if len(candidates) == 1 and plain and not numbers_the_rows(table, plain[0]):
        return table.claim(plain[0])
    if names := [table.name(each) for each in candidates]:
        raise Question(
            f"the failures may be counted in column {listed(map(table.with_examples, candidates), 'or')}. Add "
            f"failures_column = {table.label(candidates[0])} if that has all that count; or if each row is one "
            "failure, "
            "list such columns in ignore_columns.",
            "failures",
            [*each_value("failures_column", names), {"ignore_columns": names}],
        )
    return None


def _could_count_failures(table: Table, column: int) -> bool:
    heading, words = table.headings[column], table.words(column)
    if not heading.says(_FAILURES) or heading.says(TIME, MOMENT, MONEY, NOT_AS_MEASURED):
        return False
    if heading.is_identifier and (numbers_the_rows(table, column) or len(words) == len(table.rows)):
        return False
    if heading.words in ("failure", "fault", "故障") and numbers_the_rows(table, column):
        return False
    return holds_counts(table, column) or words <= {*ANSWERS, *TICKS}


def _refuse_other_counts(table: Table) -> None:
    """Before every row is taken as one failure."""
    for column in table.free_columns:
        heading, name = table.headings[column], table.name(column)
        known = heading.is_never_a_time or heading.says(TIME, OTHER_MEASURE) or numbers_the_rows(table, column)
        marks = table.words(column) and table.words(column) <= {*ANSWERS, *TICKS, "x", "*", "+"}
        if column not in table.filters and (
            marks or heading.says(STATUS) or (holds_counts(table, column) and not known)
        ):
            raise Question(
                f"column {table.with_examples(column)} may say which rows failed. Add failures_column = "
                f"{table.label(column)} if it counts failures, stopped_column if it marks the rows without one, or "
                "ignore_columns if each row ends in a failure.",
                "failures",
                [{"failures_column": name}, {"stopped_column": name}, {"ignore_columns": [name]}],
            )
