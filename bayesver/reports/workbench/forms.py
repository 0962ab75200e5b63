"""What the workbench asks for each metric."""

from dataclasses import dataclass
from typing import Any

from bayesver.families import METRICS
from bayesver.families.metric import Metric
from bayesver.reports.language import capitalised, later, term
from bayesver.reports.workbench import source_forms, table_forms
from bayesver.reports.workbench.fields import Field, SourceKind


@dataclass(frozen=True)
class FamilyForm:
    label: str
    unit: str | None
    """The one that a new requirement starts with."""
    results: tuple[Field, ...]
    """The test, when it is typed."""
    conditions: tuple[Field, ...]
    """What is said of the test, whether it is typed or in a table."""
    roles: dict[str, str]
    table_options: tuple[Field, ...]
    sources: tuple[SourceKind, ...]
    plan: tuple[Field, ...] = ()
    entry: str | None = None
    """How results are entered one at a time, in a family that has sequential plans."""


_ENDED = Field(
    "ended",
    later("What ended the test"),
    later("A test that ran until a failure shows a little more."),
    "choice",
    True,
    ((None, later("The time was up")), ("failure", later("The last failure"))),
)
_IN_ORDER = later("Only a sequential test needs this.")
_FAMILIES = {
    "pass/fail": FamilyForm(
        later("Trials that pass or fail"),
        None,
        (*source_forms.TRIALS, Field("failed_trials", later("Which trials failed"), _IN_ORDER, "numbers", True)),
        (),
        table_forms.ROLES_OF_TRIALS,
        table_forms.OPTIONS_OF_TRIALS,
        source_forms.OF_PASS_FAIL,
        entry="trials",
    ),
    "repair-time": FamilyForm(
        later("Repair times"),
        "min",
        (
            *source_forms.REPAIRS,
            Field(
                "stopped",
                later("Unfinished repairs"),
                later("How long each had taken when it was given up."),
                "numbers",
                True,
            ),
        ),
        (),
        table_forms.ROLES_OF_REPAIRS,
        table_forms.OPTIONS_OF_TIMES,
        source_forms.OF_REPAIRS,
        (Field("log_sd", later("Log spread"), later("The standard deviation of ln(time). About 0.5 is usual.")),),
        entry="repairs",
    ),
    "failure-rate": FamilyForm(
        later("Running time and failures"),
        "h",
        (
            *source_forms.RUNNING,
            Field("failure_times", later("Total time at each failure"), _IN_ORDER, "numbers", True),
        ),
        (_ENDED, source_forms.FACTOR),
        table_forms.ROLES_OF_RUNNING,
        table_forms.OPTIONS_OF_RUNNING,
        source_forms.OF_RUNNING,
        entry="running",
    ),
    "B-life": FamilyForm(
        later("Parts that wear out"),
        "h",
        source_forms.LIVES,
        (_ENDED, source_forms.FACTOR),
        table_forms.ROLES_OF_LIVES,
        table_forms.OPTIONS_OF_TIMES,
        source_forms.OF_LIVES,
        (Field("units", later("Units"), later("How many can be put on test.")),),
    ),
}
_SETTINGS = {
    "percentile": Field(
        "percentile",
        later("Share of repairs"),
        later("Those that must be within the limit. 95% unless stated."),
        is_optional=True,
    ),
    "mission_time": Field("mission_time", later("Length of the mission"), later("It must pass with no failure.")),
    "fraction": Field("fraction", later("Share that has failed"), later("10% for a B10 life.")),
    "shape": Field(
        "shape", later("Weibull shape"), later("Assumed, from like parts: 1 is no wear, and 3 is strong wear.")
    ),
}
_LIMIT_HELP = {
    (True, True): later("The lowest that is acceptable, such as 0.9 or 90%."),
    (True, False): later("The highest that is acceptable, such as 0.02 or 2%."),
    (False, True): later("The least that is acceptable, in the unit of time above."),
    (False, False): later("The most that is acceptable, in the unit of time above."),
}
_OWN_LIMIT_HELP = {"failure_rate": later("The most failures that are acceptable in one unit of time, such as 2e-5.")}
_OWN_UNITS = {"failure_rate": later("per {unit}")}
_OF_EVERY_REQUIREMENT = (
    Field(
        "target", later("Target"), later("The design goal, better than the limit. A plan needs it."), is_optional=True
    ),
    Field("confidence", later("Confidence"), later("How probable it must be that the limit is met.")),
    Field(
        "consumer_risk",
        later("Consumer's risk"),
        later("Equipment at the limit passes at most this often, whatever the sources say."),
        is_optional=True,
    ),
)
_SHARED = {
    "title": (Field("title", later("Name"), later("What the report will call it."), "text", True),),
    "unit": (
        Field(
            "unit",
            later("Unit of time"),
            later("Such as h, min or cycles. Tables are converted to it, but typed figures are not."),
            "text",
        ),
    ),
    "source": source_forms.OF_EVERY_SOURCE,
    "plan": (
        Field("producer_risk", later("Producer's risk"), later("Equipment at the target fails at most this often.")),
    ),
    "fusion": (
        Field(
            "method",
            later("How to weigh the sources"),
            later("Weighing by agreement needs a target."),
            "choice",
            True,
            (
                (None, later("By their worth and their closeness to the test")),
                ("agreement", later("By their agreement with each other")),
                ("given", later("By weights that I give")),
            ),
        ),
        Field(
            "vague_weight",
            later("Safeguard"),
            later("The share that lets the test overrule every source. 10% unless stated."),
            is_optional=True,
        ),
    ),
    "weight": (Field("weight", later("Weight"), later("Any number. The weights are scaled to add up to 1.")),),
    "contract": (Field("title", later("Title"), later("At the top of the report."), "text", True),),
    "report": (
        Field("number", later("Number"), later("The report's own."), "text", True),
        Field("equipment", later("Equipment"), later("Its type and serial numbers."), "text", True),
        Field("customer", later("Customer"), later("Who accepts the equipment."), "text", True),
        Field("supplier", later("Supplier"), later("Who delivers it."), "text", True),
        Field("dates", later("Dates"), later("When the tests were made."), "text", True),
        Field("signatures", later("Signatures"), later("A line for each role that signs."), "lines", True),
        Field(
            "language",
            later("Language"),
            later("Of the report."),
            "choice",
            True,
            ((None, later("That of this page")), ("en", "English"), ("zh", "中文")),
        ),
    ),
}


def forms() -> dict[str, Any]:
    return {
        "metrics": {
            key: _metric(family.name, metric) for key, (family, metric) in METRICS.items() if family.name in _FAMILIES
        },
        "families": {name: _family(form) for name, form in _FAMILIES.items()},
        "shared": {name: _worded(fields) for name, fields in _SHARED.items()},
    }


def _metric(family: str, metric: Metric) -> dict[str, Any]:
    usual = _LIMIT_HELP[metric.is_fraction, metric.higher_is_better]
    limit = Field("limit", later("Limit"), _OWN_LIMIT_HELP.get(metric.key, usual))
    fields = (*(_SETTINGS[key] for key in metric.settings), limit, *_OF_EVERY_REQUIREMENT)
    times = [
        "times",
        "stopped",
        "time",
        "failure_times",
        "mission_time",
        *(() if family == "repair-time" else ["worth"]),
    ]
    values = () if metric.is_fraction else ("limit", "target", "estimate", "median", "above", "below")
    units = dict.fromkeys(times, "{unit}") | dict.fromkeys(values, term(_OWN_UNITS.get(metric.key, "{unit}")))
    return {"label": capitalised(term(metric.label)), "family": family, "fields": _worded(fields), "units": units}


def _family(form: FamilyForm) -> dict[str, Any]:
    lists = {key: _worded(value) for key, value in vars(form).items() if isinstance(value, tuple)}
    return {
        **vars(form),
        **lists,
        "label": term(form.label),
        "roles": {key: term(each) for key, each in form.roles.items()},
    }


def _worded(parts: tuple[Field | SourceKind, ...]) -> list[dict[str, Any]]:
    return [each.worded() for each in parts]
