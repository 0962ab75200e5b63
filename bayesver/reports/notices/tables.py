"""What was assumed in reading a table."""

from bayesver.reports.language import later
from bayesver.reports.notices.entries import Wording, by_count

WORDINGS: dict[str, Wording] = {
    "empty_rows_skipped": later("{file}: row {rows:list} is empty, and was skipped."),
    "row_taken_as_title": later("{file}: row {row} ({text:quoted}) was taken as a title, not as data."),
    "taken_as_heading": later(
        "{file}: {heading:quoted} was taken as the heading, not as data. Set `column` if that is right."
    ),
    "column_unused": later("{file}: column {column:quoted} was not used."),
    "column_may_mark_stops": later(
        "{file}: column {column:quoted} was not used. If it marks stopped times, set stopped_column."
    ),
    "word_counted_as_failure": by_count(
        "{file}: {word:quoted} was counted as a failure, in {count:,} row.",
        "{file}: {word:quoted} was counted as a failure, in {count:,} rows.",
    ),
    "survivors_ignored": by_count(
        "{file}: {count:,} row marked as stopped did not fail, and had no effect.",
        "{file}: {count:,} rows marked as stopped did not fail, and had no effect.",
    ),
}
