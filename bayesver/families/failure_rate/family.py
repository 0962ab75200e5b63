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
from bayesver.families.alone import Measured, Tails
from bayesver.families.counting import CountingFamily
from bayesver.families.failure_rate import sources
from bayesver.families.failure_rate.log import RunningLog, read_running
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.families.failure_rate.operating import until_failure
from bayesver.families.family import ClassicalBound
from bayesver.families.metric import Metric
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis
from bayesver.families.sizes import ContinuousSizes
from bayesver.families.sources import Fitted
from bayesver.files.tables import Table


@dataclass(frozen=True)
class FailureRate(CountingFamily):
    name = "failure-rate"
    metrics = (Metric("mtbf", "MTBF", higher_is_better=True),)
    sizes = ContinuousSizes("time")
    count_law = "poisson"
    data_form = sources.OperationData
    source_forms = (sources.Operation, sources.GivenGamma, sources.Elicited)
    table_options = RunningLog
    frame_columns = FrozenMap({"gamma": ("shape", "rate")})

    def record(self, data: Mapping[str, Any]) -> Exposure:
        operation = validate(sources.OperationData, data, "data")
        return Exposure(operation.time, operation.failures, operation.ended == "failure", operation.failure_times)

    def read_log(self, table: Table, options: RunningLog, unit: str | None, limit: float) -> Exposure:
        return read_running(table, options, unit, limit)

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

    def flat_for(self, record: Exposure) -> Gamma:
        """1/rate if the test ended at a failure. Either way, the probabilities are then the chi-square ones."""
        return Gamma(0.0, 0.0) if record.ended_at_failure else self.flat()

    def without_credit(self, source: Gamma) -> Gamma:
        return Gamma(max(source.shape, 1.0), source.rate)

    def test_alone(self, record: Exposure, limit: float) -> Tails:
        good = self.at_most(record.most_as_good, record.time, limit)
        return Tails.of(good, self.at_least(record.failures, record.time, limit), self.count_law)

    def exact_bound(self, record: Exposure, limit: float, confidence: float) -> float | None:
        return self.classical_bound(record, confidence).value

    def measured(self, record: Exposure) -> Measured:
        return Measured(self.observed(record) if record.failures else None, record.failures)

    def operating_characteristic(self, rule: Acceptance, size: float, basis: RiskBasis) -> OperatingCharacteristic:
        test = basis.test
        if isinstance(test, Exposure) and test.ended_at_failure and test.time == size:
            return until_failure(rule, test.failures, basis)
        return super().operating_characteristic(rule, size, basis)

    def observed(self, record: Exposure) -> float:
        return float(record.time / record.failures) if record.failures else math.inf

    def classical_bound(self, record: Exposure, confidence: float) -> ClassicalBound:
        """The chi-square bound."""
        return ClassicalBound(float(record.time / special.gammaincinv(record.most_as_good + 1, confidence)))

    def outcome(self, size: Values, failures: Values) -> Exposure:
        return Exposure(size, failures)

    def failures_per_size(self, value: Values) -> Array:
        return np.asarray(1 / value)

    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        return np.asarray(special.gammaincc(failures + 1, size / value))

    def at_least(self, failures: Values, size: Values, value: Values) -> Array:
        return np.where(failures > 0, special.gammainc(np.maximum(failures, 1), size / value), 1.0)

    def log_arrangements(self, size: Values, failures: Values) -> Array:
        return np.asarray(-special.gammaln(failures + 1))

    def draw_failures(self, rng: np.random.Generator, size: float, values: Array) -> Array:
        return np.asarray(rng.poisson(size * self.failures_per_size(values)))

    def plausible_values(self, size: float, failures: float) -> tuple[float, float]:
        low, high = super().plausible_values(size, failures)
        # With no failure the upper tail is so long that it would squeeze the rest of a curve flat.
        return low, high if failures else Gamma(1.0, size).quantile(self.metric, 0.97)
