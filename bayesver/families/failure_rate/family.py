"""The failure-rate family."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.forms import validate
from bayesver.core.frozen import FrozenMap
from bayesver.families.counting import CountingFamily
from bayesver.families.failure_rate import sources
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.families.family import ClassicalBound
from bayesver.families.metric import Metric
from bayesver.families.sizes import ContinuousSizes
from bayesver.families.sources import Fitted


@dataclass(frozen=True)
class FailureRate(CountingFamily):
    name = "failure-rate"
    metrics = (Metric("mtbf", "MTBF", higher_is_better=True),)
    sizes = ContinuousSizes("time")
    data_form = sources.Operation
    source_forms = (sources.Operation, sources.GivenGamma, sources.Elicited)
    frame_columns = FrozenMap({"gamma": ("shape", "rate")})

    def record(self, data: Mapping[str, Any]) -> Exposure:
        operation = validate(sources.Operation, data, "data")
        return Exposure(operation.time, operation.failures)

    def source_from_scipy(self, name: str, shapes: Sequence[float], scale: float, limit: float) -> dict[str, Any]:
        if name == "invgamma":
            return {"gamma": [shapes[0], scale]}
        if name != "gamma":
            raise InputError(
                f"it is a {name} distribution, but must be a Gamma of the failure rate, or an inverse Gamma of the "
                "MTBF. Use one of those."
            )
        mean = shapes[0] * scale
        if abs(math.log(mean * limit)) > abs(math.log(mean / limit)):
            raise InputError(
                f"its mean is {mean:.4g}, which looks like an MTBF, but a Gamma describes the failure rate. For the "
                "MTBF use an inverse Gamma; if it is the rate, give `gamma = [shape, rate]`."
            )
        return {"gamma": [shapes[0], 1 / scale]}

    def vague(self, limit: float) -> Fitted:
        even_odds = limit * math.log(2)
        return Fitted(Gamma(1.0, even_odds), worth=even_odds)

    def flat(self) -> Gamma:
        return Gamma(1.0, 0.0)

    def observed(self, record: Exposure) -> float:
        return float(record.time / record.failures) if record.failures else math.inf

    def classical_bound(self, record: Exposure, confidence: float) -> ClassicalBound:
        """The chi-square bound of a test that ends at a set time."""
        return ClassicalBound(float(record.time / special.gammaincinv(record.failures + 1, confidence)))

    def outcome(self, size: Values, failures: Values) -> Exposure:
        return Exposure(size, failures)

    def failures_per_size(self, value: Values) -> Array:
        return np.asarray(1 / value)

    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        return np.asarray(special.gammaincc(failures + 1, size / value))

    def log_arrangements(self, size: Values, failures: Values) -> Array:
        return np.asarray(-special.gammaln(failures + 1))

    def draw_failures(self, rng: np.random.Generator, size: float, values: Array) -> Array:
        return np.asarray(rng.poisson(size * self.failures_per_size(values)))

    def plausible_values(self, size: float, failures: float) -> tuple[float, float]:
        low, high = super().plausible_values(size, failures)
        # With no failure the upper tail is so long that it would squeeze the rest of a curve flat.
        return low, high if failures else Gamma(1.0, size).quantile(self.metric, 0.97)
