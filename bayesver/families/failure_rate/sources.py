"""The ways to state a failure-rate test or source."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator
from scipy import special

from bayesver.core.arrays import log_of
from bayesver.core.errors import InputError
from bayesver.core.forms import Count, InnerFraction, NotNegative, OneOf, Positive, Refusal, items, positive
from bayesver.core.roots import root_of_increasing
from bayesver.families.failure_rate.model import Gamma
from bayesver.families.family import Family
from bayesver.families.sources import Fitted, SourceForm, flattened, kept_share, spike_notices

MOST_SHAPE = 1e14
"""Beyond this, adding a test's failures to the shape loses them in rounding."""


def _shape(value: object) -> float:
    if (result := positive(value)) >= MOST_SHAPE:
        raise Refusal(f"but a shape must be below {MOST_SHAPE:g}. Lower the shape and the rate in proportion.")
    return result


Shape = Annotated[float, BeforeValidator(_shape)]


def _from_parameters(shape: float, rate: float, max_worth: float) -> Fitted:
    kept = kept_share(rate, max_worth)
    shape = flattened(shape, kept)
    return Fitted(Gamma(shape, rate * kept), min(rate, max_worth), spike_notices(shape))


class Operation(SourceForm):
    mark = "time"

    time: Positive
    failures: Count

    def fit(self, family: Family, max_worth: float, seed: int) -> Fitted:
        return _from_parameters(self.failures + 1, self.time, max_worth)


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

    def fit(self, family: Family, max_worth: float, seed: int) -> Fitted:
        return _from_parameters(*self.gamma, max_worth)


class Elicited(SourceForm):
    mark = "median"

    median: Positive
    above: Positive
    confidence: InnerFraction

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.above >= self.median:
            raise Refusal(f"but must be below median ({self.median:g}). Give a value that the MTBF exceeds.", "above")
        if self.confidence <= 0.5:
            raise Refusal("but must be above 0.5, since `above` is below the median.", "confidence")
        return self

    def fit(self, family: Family, max_worth: float, seed: int) -> Fitted:
        def too_narrow(log_shape: float) -> float:
            high, middle = log_of(special.gammaincinv(np.exp(log_shape), [self.confidence, 0.5]))
            return float(np.log(self.median / self.above) - (high - middle)) if np.isfinite(middle) else -np.inf

        shape = float(np.exp(root_of_increasing(too_narrow, reach=32)))
        if not 0.01 < shape < 1e12:
            raise InputError(
                f"no usable Gamma distribution has median {self.median:g} and exceeds {self.above:g} with probability "
                f"{self.confidence:g}. Check the three values, or give `gamma` directly."
            )
        return _from_parameters(shape, float(special.gammaincinv(shape, 0.5)) * self.median, max_worth)
