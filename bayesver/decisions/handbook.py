"""The repair-time rule of MIL-HDBK-470A, methods 1A and 2: an estimate against a threshold."""

import math
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.decisions.fixed import FixedSampleRule
from bayesver.decisions.rule import Decision
from bayesver.families.operating import OperatingCharacteristic, RiskBasis
from bayesver.families.repair_time.family import MEAN, RepairTime
from bayesver.families.repair_time.operating import span_of_curve
from bayesver.families.repair_time.record import Repairs

_TESTS = 40_000
_TIMES_IN_ALL = 10_000_000
_BATCHES = 20


@dataclass(frozen=True)
class HandbookRule(FixedSampleRule):
    threshold: float
    """The highest estimate that passes."""
    family: RepairTime
    log_sd: float
    basis: RiskBasis

    def judge_complete(self, record: Repairs) -> Decision:
        if (estimate := self._estimate(record)) is None:
            return Decision("continue", notices=(notice("plan_needs_the_times"),))
        return Decision("accept" if estimate <= self.threshold else "reject")

    def operating_characteristic(self) -> OperatingCharacteristic:
        """The estimate scales with the true value, so one simulation at a true value of 1 gives the whole curve."""
        estimates = np.sort(self._simulated_estimates())

        def chance(values: Array) -> Array:
            return np.searchsorted(estimates, self.threshold / values) / len(estimates)

        at_marks = chance(np.array(self.basis.marks))
        error = math.sqrt((at_marks * (1 - at_marks)).max() / len(estimates))
        span = span_of_curve(self.family, self.size, self.log_sd, self.basis.limit)
        return OperatingCharacteristic(chance, span, "simulated", error, self.log_sd)

    def _estimate(self, record: Repairs) -> float | None:
        if self.family.metric == MEAN:
            return float(np.mean(record.times)) if record.times else None
        return self.family.observed(record)

    def _simulated_estimates(self) -> Array:
        rng, size, log_sd = np.random.default_rng(self.basis.seed), self.size, self.log_sd
        if self.family.metric == MEAN:
            shape = min(_TESTS, _TIMES_IN_ALL // size) // _BATCHES, size
            return np.concatenate(
                [rng.lognormal(-(log_sd**2) / 2, log_sd, shape).mean(axis=1) for _ in range(_BATCHES)]
            )
        spreads = log_sd if self.family.known_log_sd else log_sd * np.sqrt(rng.chisquare(size - 1, _TESTS) / (size - 1))
        log_means = rng.normal(0, log_sd / math.sqrt(size), _TESTS)
        return np.asarray(np.exp(log_means + self.family.statistic.offset(spreads - log_sd)))
