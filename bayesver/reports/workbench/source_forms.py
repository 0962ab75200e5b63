"""The test and the sources of each family, in the user's words."""

from bayesver.reports.language import later
from bayesver.reports.workbench.fields import Field, SourceKind

TRIALS = (
    Field("trials", later("Trials"), later("How many faults were injected, or starts tried, in all.")),
    Field("failures", later("Failures"), later("How many of them were missed, failed, or gave a false alarm.")),
)
RUNNING = (
    Field("time", later("Running time"), later("The total over all units.")),
    Field("failures", later("Failures"), later("Those that count under the contract.")),
)
REPAIRS = (
    Field("times", later("Repair times"), later("In order, with a space or a new line between them."), "numbers"),
)
LIVES = (
    Field(
        "times", later("Ages at failure"), later("One for each unit that failed, with spaces between."), "numbers", True
    ),
    Field(
        "stopped", later("Ages of the other units"), later("One for each unit that had not failed."), "numbers", True
    ),
)
FACTOR = Field(
    "factor",
    later("Acceleration factor"),
    later("An hour of this testing counts as this many in service."),
    is_optional=True,
)
_BETWEEN_SD = Field(
    "between_sd",
    later("How much programmes may differ"),
    later("On the log odds or the log rate. The default of 1 is cautious."),
    is_optional=True,
)
_CERTAINTY = Field("confidence", later("How sure"), later("The expert's own probability for this, such as 90%."))
_ESTIMATE = Field("estimate", later("Predicted value"), later("In the same terms as the limit."))
_LOW, _HIGH = later("Lowest value"), later("Highest value")
_AS_A_SHARE = later("A fraction such as 0.9, or a percentage such as 90%.")
_EARLIER, _PAST = later("An earlier test"), later("Past programmes")
_RANGE, _PREDICTION = later("An expert's range"), later("A prediction")

OF_PASS_FAIL = (
    SourceKind("trials", _EARLIER, TRIALS, may_be_a_table=True),
    SourceKind(
        "groups",
        _PAST,
        (
            Field("groups", later("Programmes"), later("A line for each: its trials, a space, its failures."), "pairs"),
            _BETWEEN_SD,
        ),
        may_be_a_table=True,
    ),
    SourceKind(
        "interval",
        _RANGE,
        (Field("interval.0", _LOW, _AS_A_SHARE), Field("interval.1", _HIGH, _AS_A_SHARE), _CERTAINTY),
    ),
    SourceKind(
        "three_point",
        later("An expert's best guess"),
        (
            Field("three_point.0", _LOW, _AS_A_SHARE),
            Field("three_point.1", later("Most likely value"), _AS_A_SHARE),
            Field("three_point.2", _HIGH, _AS_A_SHARE),
        ),
    ),
    SourceKind(
        "estimate",
        _PREDICTION,
        (
            _ESTIMATE,
            Field("worth", later("Worth"), later("The number of trials that it is as sure as."), is_optional=True),
        ),
    ),
)
OF_REPAIRS = (
    SourceKind("times", _EARLIER, REPAIRS, may_be_a_table=True),
    SourceKind(
        "estimate",
        _PREDICTION,
        (
            _ESTIMATE,
            Field("worth", later("Worth"), later("The number of repairs that it is as sure as.")),
            Field("log_sd", later("Log spread"), later("The standard deviation of ln(time). About 0.5 is usual.")),
        ),
    ),
)
_EXPERT = SourceKind(
    "median",
    _RANGE,
    (
        Field("median", later("Middle value"), later("The true value is as likely to be above this as below.")),
        Field("above", later("Probably above"), later("A lower value that it probably exceeds."), is_optional=True),
        Field("below", later("Or probably below"), later("Give this in place of the one above."), is_optional=True),
        _CERTAINTY,
    ),
)
OF_RUNNING = (
    SourceKind("time", _EARLIER, (*RUNNING, FACTOR), may_be_a_table=True),
    SourceKind(
        "groups",
        _PAST,
        (
            Field(
                "groups",
                later("Programmes"),
                later("A line for each: its running time, a space, its failures."),
                "pairs",
            ),
            _BETWEEN_SD,
            FACTOR,
        ),
        may_be_a_table=True,
    ),
    _EXPERT,
    SourceKind(
        "estimate",
        _PREDICTION,
        (_ESTIMATE, Field("worth", later("Worth"), later("The running time that it is as sure as."))),
    ),
)
OF_LIVES = (
    SourceKind("times", _EARLIER, (*LIVES, FACTOR), may_be_a_table=True),
    _EXPERT,
    SourceKind(
        "estimate",
        _PREDICTION,
        (
            _ESTIMATE,
            Field("units", later("Units"), later("It is as sure as a test of this many units.")),
            Field("worth", later("Time for each"), later("How long each unit of that test would have run.")),
        ),
    ),
)
OF_EVERY_SOURCE = (
    Field("name", later("Name"), later("What the report will call it."), "text"),
    Field(
        "max_worth",
        later("Count it as at most"),
        later("In trials, repairs or time. Set this if it describes other equipment or conditions."),
        is_optional=True,
    ),
)
