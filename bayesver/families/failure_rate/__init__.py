"""Tests that count failures over a running time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bayesver.families.base import Family, Fitted, Metric
from bayesver.families.failure_rate import sources
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.forms import validate


@dataclass(frozen=True)
class FailureRate(Family):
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

    def worth_unit(self, unit: str | None) -> str:
        return unit or "time"
