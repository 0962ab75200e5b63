"""The ways to state a failure-rate test or source."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator
from scipy import special

from bayesver.core.arrays import log_of
from bayesver.core.errors import InputError
from bayesver.core.forms import (
    OR_PERCENTAGE,
    Count,
    InnerFraction,
    NotNegative,
    OneOf,
    Positive,
    Refusal,
    items,
    number_or_percentage,
    positive,
)
from bayesver.core.notices import notice
from bayesver.core.roots import root_of_increasing
from bayesver.families.failure_rate.constant_rate import ConstantRate, Factor
from bayesver.families.groups import PastProgrammes
from bayesver.families.sources import Fitted, SourceForm, Terms, flattened, kept_share, spike_notices

MOST_SHAPE = 1e14
"""Beyond this, adding a test's failures to the shape loses them in rounding."""


def _shape(value: object) -> float:
    if (result := positive(value)) >= MOST_SHAPE:
        raise Refusal(f"but a shape must be below {MOST_SHAPE:g}. Lower the shape and the rate in proportion.")
    return result


Shape = Annotated[float, BeforeValidator(_shape)]
MetricValue = Annotated[float, BeforeValidator(lambda value: positive(number_or_percentage(value))), OR_PERCENTAGE]


def from_parameters(family: ConstantRate, shape: float, rate: float, max_worth: float) -> Fitted:
    kept = kept_share(rate, max_worth)
    shape = flattened(shape, kept)
    if shape >= MOST_SHAPE:
        raise InputError(f"it stands for {shape:.3g} failures, which is too many to update. Check its figures.")
    return Fitted(family.conjugate(shape, rate * kept), min(rate, max_worth), spike_notices(shape))


def rate_at(family: ConstantRate, key: str, value: float) -> float:
    """The failure rate that a source's value of the metric stands for."""
    if family.metric.is_fraction and value >= 1:
        raise InputError(f"{key} is {value:g}, but is a value of the {family.metric.label}. Give one below 1.")
    return float(family.failures_per_size(value))


class UnderOtherConditions(SourceForm):
    factor: Factor = 1.0

    @property
    def assumed(self) -> dict[str, float]:
        return super().assumed | ({} if self.factor == 1 else {"factor": self.factor})


class Operation(UnderOtherConditions):
    mark = "time"

    time: Positive
    failures: Count

    def fit(self, family: ConstantRate, terms: Terms) -> Fitted:
        return from_parameters(family, self.failures + 1, self.time * self.factor, terms.max_worth)


class Fleets(UnderOtherConditions, PastProgrammes):
    groups: Annotated[tuple[Annotated[tuple[Positive, Count], items(2, "[time, failures]")], ...], Field(min_length=1)]

    @property
    def counted_groups(self) -> tuple[tuple[float, int], ...]:
        return tuple((time * self.factor, failures) for time, failures in self.groups)

    def by_moments(self, family: ConstantRate, terms: Terms) -> Fitted:
        times, failures = np.array(self.counted_groups).T
        if not failures.any():
            pooled = from_parameters(family, 1, float(times.sum()), terms.max_worth)
            return Fitted(pooled.distribution, pooled.worth, (notice("groups_pooled"),))
        mean, variance = float(np.mean(failures / times)), float(np.var(failures / times, ddof=1))
        rate = min(mean / variance if variance else np.inf, float(times.sum()))
        return from_parameters(family, mean * rate, rate, terms.max_worth)


class Prediction(SourceForm):
    mark = "estimate"

    estimate: MetricValue
    worth: Positive

    def exposure(self, family: Any) -> float:
        return self.worth

    def fit(self, family: ConstantRate, terms: Terms) -> Fitted:
        exposure = self.exposure(family)
        expected = exposure * rate_at(family, "estimate", self.estimate)
        return from_parameters(family, 1 + expected, exposure, terms.max_worth)


class OperationData(Operation):
    ended: Annotated[str, OneOf(("time", "failure"))] = "time"
    failure_times: tuple[NotNegative, ...] | None = None

    @model_validator(mode="before")
    @classmethod
    def _counted(cls, keys: Any) -> Any:
        """The failures' times also give their number."""
        listed = keys.get("failure_times") if isinstance(keys, dict) else None
        return {"failures": len(listed), **keys} if isinstance(listed, list | tuple) else keys

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        times = self.failure_times
        if times is None:
            return self
        if len(times) != self.failures:
            raise Refusal(f"but failures is {self.failures}. Give one time for each failure.", "failure_times")
        if list(times) != sorted(times) or max(times, default=0) > self.time:
            raise Refusal(
                f"but must rise, to at most time ({self.time:g}). Give the total test time at each failure.",
                "failure_times",
            )
        if self.ended == "failure" and times and times[-1] < self.time * (1 - 1e-9):
            raise Refusal(f'but the test ran on after its last failure, at {times[-1]:g}. Write "time".', "ended")
        return self

    @model_validator(mode="after")
    def _has_its_failure(self) -> Self:
        if self.ended == "failure" and self.failures == 0:
            raise Refusal('but failures is 0. Count the failure that ended the test, or write "time".', "ended")
        return self


class GivenGamma(SourceForm):
    mark = "gamma"

    gamma: Annotated[tuple[Shape, Positive], items(2, "[shape, rate]")]

    def fit(self, family: ConstantRate, terms: Terms) -> Fitted:
        return from_parameters(family, *self.gamma, terms.max_worth)


class Elicited(SourceForm):
    mark = "median"

    median: MetricValue
    above: MetricValue | None = None
    below: MetricValue | None = None
    confidence: InnerFraction

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.above and self.below:
            raise Refusal("but `above` is given too. Keep one of them.", "below")
        if not (self.above or self.below):
            raise Refusal("but it or `below` is needed. Add a value that the metric is probably beyond.", "above")
        if self.above and self.above >= self.median:
            raise Refusal(f"but must be below median ({self.median:g}). Give a value that the metric exceeds.", "above")
        if self.below and self.below <= self.median:
            raise Refusal(f"but must be above median ({self.median:g}). Give a value that it stays under.", "below")
        if self.confidence <= 0.5:
            raise Refusal("but must be above 0.5, since the median itself has that much on each side.", "confidence")
        return self

    def fit(self, family: ConstantRate, terms: Terms) -> Fitted:
        side = "above" if self.above else "below"
        middle_rate, other_rate = (rate_at(family, key, self[key]) for key in ("median", side))
        level = self.confidence if other_rate > middle_rate else 1 - self.confidence

        def too_narrow(log_shape: float) -> float:
            quantiles = log_of(special.gammaincinv(np.exp(log_shape), [level, 0.5]))
            gap = abs(quantiles[0] - quantiles[1]) if np.isfinite(quantiles).all() else np.inf
            return float(abs(np.log(other_rate / middle_rate)) - gap)

        shape = float(np.exp(root_of_increasing(too_narrow, reach=32)))
        if not 0.01 < shape < 1e12:
            raise InputError(
                f"no usable Gamma distribution has median {self.median:g} and is {side} {self[side]:g} with "
                f"probability {self.confidence:g}. Check the three values, or give `gamma` directly."
            )
        return from_parameters(family, shape, float(special.gammaincinv(shape, 0.5)) / middle_rate, terms.max_worth)
