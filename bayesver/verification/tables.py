"""The tables of a study file that every family shares."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bayesver.evidence.rules import RULES
from bayesver.families import METRICS
from bayesver.families.repair_time.sources import LogSd
from bayesver.forms import (
    OR_PERCENTAGE,
    Document,
    Form,
    Fraction,
    InnerFraction,
    Name,
    NotNegative,
    OneOf,
    Positive,
    PositiveCount,
    Refusal,
    between,
    inner_fraction,
    number_or_percentage,
    positive,
    whole,
)

MOST_SOURCES = 200

MetricValue = Annotated[float, BeforeValidator(number_or_percentage), OR_PERCENTAGE]


def _confidence(value: object) -> float:
    if (result := inner_fraction(value)) < 0.5:
        raise Refusal(f"but must be at least 0.5. If that is the risk, write {1 - result:.12g}.")
    return result


class Requirement(Form):
    metric: Annotated[str, OneOf(METRICS)]
    limit: MetricValue
    confidence: Annotated[float, BeforeValidator(_confidence), OR_PERCENTAGE]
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
    method: Annotated[str, OneOf(("features", "agreement", "given"))] = "features"
    rule: Annotated[str, OneOf(RULES)] | None = None
    vague_weight: Fraction = 0.1
    evidence: tuple[GivenEvidence, ...] = ()


def _risk(value: object) -> float:
    if (result := inner_fraction(value)) >= 0.5:
        raise Refusal(f"but must be below 0.5. If that is the confidence, write {1 - result:.12g}.")
    return result


Risk = Annotated[float, BeforeValidator(_risk), OR_PERCENTAGE]


class Stratum(Form):
    name: Name
    rate: NotNegative
    quantity: NotNegative = 1.0
    duty: Fraction = 1.0


class PlanForm(Form):
    criterion: Annotated[str, OneOf(("confidence", "posterior", "classical", "sequential", "fixed"))]
    max_failures: Annotated[int, BeforeValidator(whole(0, 100_000))] | None = None
    assumed: Positive | None = None
    log_sd: LogSd | None = None
    producer_risk: Risk | None = None
    consumer_risk: Risk | None = None
    max_trials: PositiveCount | None = None
    trials: PositiveCount | None = None
    time: Positive | None = None
    stratum: tuple[Stratum, ...] = ()

    @property
    def risk_limits(self) -> tuple[float, float]:
        """The consumer's and the producer's, for the criteria that have them."""
        assert self.consumer_risk
        assert self.producer_risk
        return self.consumer_risk, self.producer_risk


class StudyFile(Document):
    unit: Name | None = None
    requirement: Requirement
    data: dict[str, Any] = Field(default_factory=dict)
    source: Annotated[tuple[dict[str, Any], ...], Field(max_length=MOST_SOURCES)] = ()
    fusion: Fusion = Field(default_factory=Fusion)
    plan: PlanForm | None = None
