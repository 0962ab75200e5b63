"""Tests that count failures over a running time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from bayesver.arrays import Array, Values
from bayesver.families.base import Fitted, Metric
from bayesver.families.counting import CountingFamily
from bayesver.families.failure_rate import sources
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.forms import validate


@dataclass(frozen=True)
class FailureRate(CountingFamily):
    size_key = "time"
    sizes_are_whole = False
    name = "failure-rate"
    metrics = (Metric("mtbf", "MTBF", higher_is_better=True),)
    data_form = sources.Operation
    source_forms = (sources.Operation, sources.GivenGamma, sources.Elicited)

    def record(self, data: Mapping[str, Any]) -> Exposure:
        operation = validate(sources.Operation, data, "data")
        return Exposure(operation.time, operation.failures)

    def vague(self, limit: float) -> Fitted:
        even_odds = limit * math.log(2)
        return Fitted(Gamma(1.0, even_odds), worth=even_odds)

    def flat(self) -> Gamma:
        return Gamma(1.0, 0.0)

    def observed(self, record: Exposure) -> float:
        return float(record.time / record.failures) if record.failures else math.inf

    def describe(self, parameters: Mapping[str, float]) -> str:
        return "Failure rate ~ Gamma({shape:.4g}, {rate:.6g})".format_map(parameters)

    def worth_unit(self, unit: str | None) -> str:
        return unit or "time"

    def classical_bound(self, record: Exposure, confidence: float) -> tuple[float, None]:
        """The chi-square bound of a test that ends at a set time."""
        return float(record.time / special.gammaincinv(record.failures + 1, confidence)), None

    def outcome(self, size: Values, failures: Values) -> Exposure:
        return Exposure(size, failures)

    def failures_per_size(self, value: Values) -> Array:
        return np.asarray(1 / value)

    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        return np.asarray(special.gammaincc(failures + 1, size / value))

    def log_arrangements(self, size: Values, failures: Values) -> Array:
        return np.asarray(-special.gammaln(failures + 1))
