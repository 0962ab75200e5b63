"""What a column can be in each family, and the other ways to say how a table is read."""

from bayesver.reports.language import later
from bayesver.reports.workbench.fields import Field

_UNSET = (None, later("As the table shows"))
_COUNT = {"count_column": later("How many")}
_FAILURES = {"failures_column": later("Failures")}
_TIMES = {"column": later("Time"), "start_column": later("Start"), "end_column": later("End")}
_NOT_FAILED = {"stopped_column": later("Not failed")}

ROLES_OF_TRIALS = {"column": later("Result"), **_COUNT, **_FAILURES, "passes_column": later("Passes")}
ROLES_OF_REPAIRS = {**_TIMES, "stopped_column": later("Unfinished"), **_COUNT}
ROLES_OF_RUNNING = {**_TIMES, **_FAILURES, **_NOT_FAILED, **_COUNT, "serial_column": later("Which meter")}
ROLES_OF_LIVES = {**_TIMES, **_FAILURES, **_NOT_FAILED, **_COUNT}

_ROWS = (
    Field("first_row", later("First row"), later("Where the table starts."), is_optional=True),
    Field("last_row", later("Last row"), later("Where the table ends."), is_optional=True),
    Field(
        "hidden_rows",
        later("Hidden rows"),
        later("Rows that the spreadsheet hides or has filtered out."),
        "choice",
        True,
        ((None, later("Read them, with a warning")), ("read", later("Read them")), ("skip", later("Leave them out"))),
    ),
    Field(
        "split_rows",
        later("Rows under one merged cell"),
        later("Or rows with one job number."),
        "choice",
        True,
        (
            _UNSET,
            ("separate", later("Each row is an observation of its own.")),
            ("sum", later("They are the steps of one repair.")),
        ),
    ),
)
OPTIONS_OF_TRIALS = (
    Field("pass_value", later("Word for a pass"), later("If the sheet has a word of its own."), "text", True),
    Field(
        "pass_at_most",
        later("Largest group that passes"),
        later("If the column has the number of units that a fault was isolated to."),
        is_optional=True,
    ),
    *_ROWS,
)
OPTIONS_OF_TIMES = (
    Field(
        "column_unit", later("Unit of the column"), later("s, min, h or d, if the sheet does not say."), "text", True
    ),
    Field(
        "decimal",
        later("Decimal mark"),
        later("If 1,234 could be read two ways."),
        "choice",
        True,
        (_UNSET, (".", "1.5"), (",", "1,5")),
    ),
    Field(
        "date_order",
        later("Order of dates"),
        later("If 03/04 could be read two ways."),
        "choice",
        True,
        (
            _UNSET,
            ("dmy", later("Day, month, year")),
            ("mdy", later("Month, day, year")),
            ("ymd", later("Year, month, day")),
        ),
    ),
    *_ROWS,
)
OPTIONS_OF_RUNNING = (
    Field(
        "cumulative",
        later("Meter readings"),
        later("A meter's readings keep rising, and must not be added up."),
        "choice",
        True,
        (_UNSET, (True, later("Yes: they are readings.")), (False, later("No: each is a time of its own."))),
    ),
    Field("meter_start", later("First reading"), later("What the meter read when the test began."), is_optional=True),
    *OPTIONS_OF_TIMES,
)
