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
    "hidden_rows_read": by_count(
        '{file}: row {rows:list} is hidden, and was read. Set hidden_rows = "read" to confirm that, or "skip".',
        '{file}: {count:,} hidden rows ({rows:list}) were read. Set hidden_rows = "read" to confirm that, or "skip".',
    ),
    "hidden_records_read": by_count(
        "{file}: row {rows:list} is hidden, and was read.", "{file}: {count:,} hidden rows ({rows:list}) were read."
    ),
    "filter_value_absent": later(
        "{file}: no row has {value:quoted} in column {column:quoted}, which `where` asks for."
    ),
    "filter_left_out_blanks": by_count(
        "{file}: `where` left out {count:,} row in which column {column:quoted} is blank.",
        "{file}: `where` left out {count:,} rows in which column {column:quoted} is blank.",
    ),
    "filter_left_out_lookalike": by_count(
        "{file}: `where` left out {count:,} row with {value:quoted} in column {column:quoted}. If that means the same, "
        "list it too.",
        "{file}: `where` left out {count:,} rows with {value:quoted} in column {column:quoted}. If that means the "
        "same, list it too.",
    ),
    "filter_left_out_unfinished": by_count(
        "{file}: `where` left out {count:,} job that is {value:quoted}. Unfinished jobs tend to be the long ones.",
        "{file}: `where` left out {count:,} jobs that are {value:quoted}. Unfinished jobs tend to be the long ones.",
    ),
    "filter_on_results": later(
        "{file}: `where` chooses rows by their result, in column {column:quoted}, which can hide failures."
    ),
    "unfinished_read_as_finished": later(
        "{file}: jobs that are {value:quoted} in column {column:quoted} were read as finished, since `where` asks for "
        "them."
    ),
    "status_read_as_finished": later(
        "{file}: jobs that are {values:quoted_list} in column {column:quoted} were read as finished. If they are not, "
        "leave them out with `where`."
    ),
    "twin_column_unused": later("{file}: column {column} is also headed {heading:quoted}, and was not read."),
    "failures_not_counted": later(
        "{file}: column {column:quoted} seems to count failures too, and was not read. If they do not count, list it "
        "in ignore_columns."
    ),
    "last_row_near_summary": later(
        "{file}: the last row, {row}, is close to the sum or the mean of the others. If it is one, set last_row."
    ),
    "identifier_repeats": later(
        "{file}: {value:quoted} stands in more than one row of column {column:quoted}. Each row was read as an "
        "observation of its own."
    ),
    "column_may_be_a_tally": later(
        "{file}: column {column:quoted} was not used. If it says how often each result came, set count_column."
    ),
    "column_is_no_time": later(
        "{file}: column {column:quoted} was read as the times, though its heading does not suggest a time."
    ),
    "column_is_another_result": later(
        "{file}: column {column:quoted} was read as the results, though it seems to be about something other than this "
        "metric."
    ),
    "longest_may_have_survived": later(
        "{file}: the {count:,} longest times are equal, and column {column:quoted} sets their rows apart. They were "
        "read as failures. If those units did not fail, add a column of F and S."
    ),
    "values_far_better": later(
        "{file}: the values are {factor:,.0f} times better than the limit, and may be in another unit. Set the study's "
        "unit and column_unit."
    ),
    "study_has_no_unit": later(
        "{file}: the values are in {unit}, and the study states no unit, so its limit was taken to be in {unit} too. "
        "Add the study's unit."
    ),
    "every_row_a_failure": later(
        "{file}: each of the {count:,} rows was taken to end in a failure. If not, add a column of failures, or of F "
        "and S."
    ),
    "times_only_rise": later(
        "{file}: the times in column {column:quoted} only rise, and were added up. If they are meter readings, set "
        "cumulative = true; if not, false."
    ),
}
