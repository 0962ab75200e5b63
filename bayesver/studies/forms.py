"""The tables of a study file that every family shares."""

import datetime
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bayesver.core.errors import listed, shown
from bayesver.core.forms import (
    OR_PERCENTAGE,
    Confidence,
    FileForm,
    Form,
    Fraction,
    InnerFraction,
    InSchemaAs,
    Name,
    NotNegative,
    OneOf,
    Positive,
    Refusal,
    between,
    inner_fraction,
    number_or_percentage,
    positive,
)
from bayesver.core.languages import LANGUAGES
from bayesver.evidence.rules import RULES
from bayesver.families import METRICS
from bayesver.families.plan_form import Risk

MOST_SOURCES = 200
MOST_COMPONENTS = 500
MOST_STUDIES = 500
_LONGEST_DETAIL = 200

MetricValue = Annotated[float, BeforeValidator(number_or_percentage), OR_PERCENTAGE]


class Requirement(Form):
    metric: Annotated[str, OneOf(METRICS)]
    limit: MetricValue
    confidence: Confidence
    target: MetricValue | None = None
    consumer_risk: Risk | None = None
    percentile: InnerFraction = 0.95
    mission_time: Positive | None = None
    fraction: InnerFraction | None = None
    shape: Annotated[float, BeforeValidator(between(0.1, 50))] | None = None

    @property
    def marks(self) -> tuple[float, ...]:
        """The limit, and the target if there is one."""
        return (self.limit,) if self.target is None else (self.limit, self.target)

    @property
    def other_metrics_keys(self) -> set[str]:
        return {key for _, metric in METRICS.values() for key in metric.settings} - {*METRICS[self.metric][1].settings}

    @model_validator(mode="after")
    def _fits_the_metric(self) -> Self:
        metric = METRICS[self.metric][1]
        check = inner_fraction if metric.is_fraction else positive
        for key, value in (("limit", self.limit), ("target", self.target)):
            try:
                if value is not None:
                    check(value)
            except Refusal as refusal:
                raise Refusal(refusal.reason, key) from None
        sign, side = (1, "above") if metric.higher_is_better else (-1, "below")
        if self.target is not None and sign * (self.target - self.limit) <= 0:
            raise Refusal(
                f"but must be better than the limit, that is {side} {self.limit:.12g}. "
                "The limit is the worst acceptable value, and the target is the design goal.",
                "target",
            )
        for key in sorted(self.other_metrics_keys & self.model_fields_set):
            owners = listed((shown(name) for name, (_, other) in METRICS.items() if key in other.settings), "or")
            raise Refusal(f"but only the metric {owners} has one. Remove it, or change the metric.", key)
        for key in metric.settings:
            if self[key] is None:
                raise Refusal(f"but the metric {shown(self.metric)} needs it. Add it.", key)
        return self


class SourceHeader(Form):
    """The keys that a source of any form may have."""

    name: Name
    scores: Annotated[tuple[Annotated[float, BeforeValidator(between(1, 9))], ...], Field(min_length=1)] | None = None
    weight: NotNegative | None = None
    max_worth: Positive | None = None


class ComponentHeader(Form):
    weight: NotNegative


class SeveralComponents(Form):
    """A source that is a mixture. Each component has a weight, and the keys of any other form."""

    components: Annotated[tuple[dict[str, Any], ...], Field(min_length=1, max_length=MOST_COMPONENTS)]


class GivenEvidence(Form):
    name: Name
    mass: tuple[Fraction, ...]


class FusionForm(Form):
    method: Annotated[str, OneOf(("features", "agreement", "given"))] = "features"
    rule: Annotated[str, OneOf(RULES)] | None = None
    vague_weight: Fraction = 0.1
    evidence: tuple[GivenEvidence, ...] = ()


def _detail(value: object) -> object:
    """A number or a date may be written without quotes."""
    value = str(value) if type(value) in (int, datetime.date) else value
    if isinstance(value, str) and len(value) > _LONGEST_DETAIL:
        raise Refusal(f"which is longer than the {_LONGEST_DETAIL} characters that fit on a cover. Shorten it.")
    return value


Detail = Annotated[Name, BeforeValidator(_detail), InSchemaAs({"type": ["string", "integer"]})]


class ReportForm(Form):
    """What a report says of itself."""

    number: Detail | None = None
    customer: Detail | None = None
    supplier: Detail | None = None
    equipment: Detail | None = None
    dates: Detail | None = None
    signatures: Annotated[tuple[Detail, ...], Field(max_length=8)] | None = None
    language: Annotated[str, OneOf(LANGUAGES)] | None = None


class StudyByPath(FileForm):
    path: Name


class ContractFile(FileForm):
    report: ReportForm | None = None
    study: Annotated[tuple[dict[str, Any], ...], Field(min_length=1, max_length=MOST_STUDIES)]


class StudyFile(FileForm):
    unit: Name | None = None
    requirement: Requirement
    data: dict[str, Any] = Field(default_factory=dict)
    source: Annotated[tuple[dict[str, Any], ...], Field(max_length=MOST_SOURCES)] = ()
    fusion: FusionForm = Field(default_factory=FusionForm)
    plan: dict[str, Any] | None = None
    report: ReportForm | None = None
