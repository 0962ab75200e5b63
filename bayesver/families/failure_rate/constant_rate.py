"""What all tests share whose failures come at a constant rate, in time or in a power of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.failure_chances import ByHazard
from bayesver.core.forms import Form, between, validate
from bayesver.core.notices import Notice, notice
from bayesver.families.alone import Measured, Tails
from bayesver.families.counting import CountingFamily
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.families.failure_rate.operating import until_failure
from bayesver.families.failure_rate.scales import RateScale
from bayesver.families.family import ClassicalBound
from bayesver.families.laws import Poisson
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis
from bayesver.families.sources import Fitted

Factor = Annotated[float, BeforeValidator(between(1e-6, 1e6))]


class Conditions(Form):
    factor: Factor | None = None


@dataclass(frozen=True)
class ConstantRate(CountingFamily):
    factor: float
    """A unit of the test's time counts as this many in service."""

    count_law = "poisson"
    law = Poisson()
    failure_chance = ByHazard
    test_settings = ("factor",)

    @staticmethod
    def factor_in(data: Mapping[str, Any]) -> float:
        return validate(Conditions, {"factor": data.get("factor")}, "data").factor or 1.0

    @property
    def scale(self) -> RateScale:
        raise NotImplementedError

    @property
    def assumed(self) -> dict[str, float]:
        return {} if self.factor == 1 else {"factor": self.factor}

    @property
    def is_timed(self) -> bool:
        return True

    def size_scale(self, limit: float) -> float:
        return float(1 / self.scale.rate(limit))

    def mission_size(self, mission_time: float | None) -> float:
        if mission_time is None:
            raise InputError("a reliability needs the system's mission_time. Give it, in the study's unit of time.")
        return mission_time

    def results_in(self, data: Mapping[str, Any]) -> dict[str, Any]:
        """The keys other than the factor, which is the same for the whole test."""
        if data.get("factor") is not None and self.factor_in(data) != self.factor:
            raise InputError(f"data.factor is {data['factor']:g}, unlike the study's. Set it in the study.")
        return {key: value for key, value in data.items() if key != "factor"}

    def conjugate(self, count: float, size: float) -> Gamma:
        return Gamma(count, size, self.scale)

    def counts_of(self, distribution: Gamma) -> tuple[float, float]:
        return distribution.shape, distribution.rate

    def position_of(self, x: Values) -> Array:
        return self.scale.position(x)

    def vague(self, limit: float) -> Fitted:
        even_odds = self.size_scale(limit) * math.log(2)
        return Fitted(self.conjugate(1.0, even_odds), worth=even_odds)

    def flat(self) -> Gamma:
        return self.conjugate(1.0, 0.0)

    def flat_for(self, record: Exposure) -> Gamma:
        """1/rate if the test ended at a failure. Either way, the probabilities are then the chi-square ones."""
        return self.conjugate(0.0, 0.0) if record.ended_at_failure else self.flat()

    def without_credit(self, source: Gamma) -> Gamma:
        return replace(source, shape=max(source.shape, 1.0))

    def test_alone(self, record: Exposure, limit: float) -> Tails:
        good = self.at_most(record.most_as_good, record.time, limit)
        return Tails.of(good, self.at_least(record.failures, record.time, limit), self.count_law)

    def exact_bound(self, record: Exposure, limit: float, confidence: float) -> float | None:
        return self.classical_bound(record, confidence).value

    def measured(self, record: Exposure) -> Measured:
        return Measured(self.observed(record) if record.failures else None, record.failures)

    def doubts(self, record: Exposure, limit: float) -> list[Notice]:
        return [] if self.factor == 1 else [notice("test_has_a_factor", factor=self.factor)]

    def operating_characteristic(self, rule: Acceptance, size: float, basis: RiskBasis) -> OperatingCharacteristic:
        test = basis.test
        if isinstance(test, Exposure) and test.ended_at_failure and test.time == size:
            return until_failure(rule, test.failures, self.scale, basis.marks)
        return super().operating_characteristic(rule, size, basis)

    def observed(self, record: Exposure) -> float:
        return float(self.scale.value(record.failures / record.time))

    def classical_bound(self, record: Exposure, confidence: float) -> ClassicalBound:
        """The chi-square bound."""
        return ClassicalBound(
            float(self.scale.value(special.gammaincinv(record.most_as_good + 1, confidence) / record.time))
        )

    def outcome(self, size: Values, failures: Values) -> Exposure:
        return Exposure(size, failures)

    def failures_per_size(self, value: Values) -> Array:
        return self.scale.rate(value)

    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        return np.asarray(special.gammaincc(failures + 1, size * self.scale.rate(value)))

    def at_least(self, failures: Values, size: Values, value: Values) -> Array:
        return np.where(failures > 0, special.gammainc(np.maximum(failures, 1), size * self.scale.rate(value)), 1.0)

    def log_arrangements(self, size: Values, failures: Values) -> Array:
        return np.asarray(-special.gammaln(failures + 1))

    def draw_failures(self, rng: np.random.Generator, size: float, values: Array) -> Array:
        return np.asarray(rng.poisson(np.minimum(size * self.failures_per_size(values), 1e15)))

    def plausible_values(self, size: float, failures: float) -> tuple[float, float]:
        # With no failure the tail of low rates is so long that it would squeeze the rest of a curve flat.
        rates = special.gammaincinv(failures + 1, [0.003 if failures else 0.03, 0.997]) / size
        low, high = sorted(self.scale.value(rates).tolist())
        return low, high
