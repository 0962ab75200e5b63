"""The tables of a study file that every family shares."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bayesver.evidence.rules import RULES
from bayesver.families import METRICS
from bayesver.forms import (
    Document,
    Form,
    Fraction,
    InnerFraction,
    Name,
    NotNegative,
    Positive,
    Refusal,
    between,
    inner_fraction,
    number_or_percentage,
    one_of,
    positive,
)

MOST_SOURCES = 200

MetricValue = Annotated[float, BeforeValidator(number_or_percentage)]


def _confidence(value: object) -> float:
    if (result := inner_fraction(value)) < 0.5:
        raise Refusal(f"but must be at least 0.5. If that is the risk, write {1 - result:.12g}.")
    return result


class Requirement(Form):
    metric: Annotated[str, BeforeValidator(one_of(METRICS))]
    limit: MetricValue
    confidence: Annotated[float, BeforeValidator(_confidence)]
    target: MetricValue | None = None
    percentile: InnerFraction = 0.95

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
        if "percentile" in self.model_fields_set and self.metric != "max_repair":
            raise Refusal('but only the metric "max_repair" has one. Remove it, or change the metric.', "percentile")
        return self


class SourceHeader(Form):
    """The keys that a source of any form may have."""

    name: Name
    scores: Annotated[tuple[Annotated[float, BeforeValidator(between(1, 9))], ...], Field(min_length=1)] | None = None
    weight: NotNegative | None = None
    max_worth: Positive | None = None


class GivenEvidence(Form):
    name: Name
    mass: tuple[Fraction, ...]


class Fusion(Form):
    method: Annotated[str, BeforeValidator(one_of(("features", "agreement", "given")))] = "features"
    rule: Annotated[str, BeforeValidator(one_of(RULES))] | None = None
    vague_weight: Fraction = 0.1
    evidence: tuple[GivenEvidence, ...] = ()


class StudyFile(Document):
    unit: Name | None = None
    requirement: Requirement
    data: dict[str, Any] = Field(default_factory=dict)
    source: Annotated[tuple[dict[str, Any], ...], Field(max_length=MOST_SOURCES)] = ()
    fusion: Fusion = Field(default_factory=Fusion)
