"""The repair-time rule of MIL-HDBK-470A, methods 1A and 2, and the exact test that backs it up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.decisions.conditions import holds
from bayesver.decisions.fixed import FixedSampleRule
from bayesver.decisions.rule import Decision
from bayesver.families.alone import Tails
from bayesver.families.operating import Mask, OperatingCharacteristic, RiskBasis
from bayesver.families.repair_time.checks import is_wider_than
from bayesver.families.repair_time.family import MEAN, RepairTime
from bayesver.families.repair_time.operating import span_of_curve
from bayesver.families.repair_time.record import Repairs

_TESTS = 40_000
_TIMES_IN_ALL = 10_000_000
_BATCHES = 20
_BOUNDS_INTERPOLATED = 25


@dataclass(frozen=True)
class ExactRepairRule(FixedSampleRule):
    """Accept if equipment at the limit would do this well at most `risk` of the time."""

    family: RepairTime
    risk: float
    basis: RiskBasis
    monotone = True

    def accepts(self, record: Repairs) -> Mask:
        return np.asarray(holds(self.family.test_alone(record, self.basis.limit), self.risk))

    def second_routes(self, record: Repairs) -> list[Tails]:
        """Of its own family, which takes no spread as known."""
        return self.family.cross_checks(record, self.basis.limit).routes

    def judge_complete(self, record: Repairs) -> Decision:
        return Decision("accept" if self.accepts(record) else "reject")

    def operating_characteristic(self) -> OperatingCharacteristic:
        return self.family.operating_characteristic(self, self.size, self.basis).held_to(self.risk)  # type: ignore[arg-type]


@dataclass(frozen=True)
class HandbookRule(FixedSampleRule):
    """An estimate against a threshold. If the requirement states a `consumer_risk`, the exact test must pass too."""

    family: RepairTime
    threshold: float
    """The highest estimate that passes."""
    risk: float
    """The plan's own consumer's risk."""
    log_sd: float
    basis: RiskBasis

    def for_test(self, record: Repairs | None) -> FixedSampleRule:
        """This rule; or the exact test at the spread seen, if the times are wider than were planned for."""
        if record is None or record.censored or record.count < self.size or not is_wider_than(record, self.log_sd):
            return self
        family, basis = replace(self.family, known_log_sd=None), replace(self.basis, log_sd=record.log_sd)
        return ExactRepairRule(self.study, self.size, family, self.risk, basis)

    def judge_complete(self, record: Repairs) -> Decision:
        if (rule := self.for_test(record)) is not self:
            return rule.judge_complete(record)
        if (estimate := self._estimate(record)) is None:
            return Decision("continue", notices=(notice("plan_needs_the_times"),))
        if estimate > self.threshold:
            return Decision("reject")
        tails, required = self.family.test_alone(record, self.basis.limit), self.study.requirement.consumer_risk
        if holds(tails, required):
            return Decision("accept")
        return Decision(
            "inconclusive", notices=(notice("status_risk_not_held", chance=float(tails.good), risk=required),)
        )

    def operating_characteristic(self) -> OperatingCharacteristic:
        """Estimates and bounds scale with the true value, so one simulation at a value of 1 gives the whole curve."""
        estimates, log_means, spreads = self._simulated()
        worst_passing = self.threshold / estimates
        if required := self.study.requirement.consumer_risk:
            worst_passing = np.minimum(worst_passing, self.basis.limit / self._bounds(log_means, spreads, required))
        worst_passing.sort()

        def chance(values: Array) -> Array:
            return 1 - np.searchsorted(worst_passing, values) / len(worst_passing)

        at_marks = chance(np.array(self.basis.marks))
        error = math.sqrt((at_marks * (1 - at_marks)).max() / len(estimates))
        span = span_of_curve(self.family, self.size, self.log_sd, self.basis.limit)
        return OperatingCharacteristic(chance, span, "simulated", error, self.log_sd).held_to(required)

    def _estimate(self, record: Repairs) -> float | None:
        if self.family.metric == MEAN:
            return float(np.mean(record.times)) if record.times else None
        return self.family.observed(record)

    def _simulated(self) -> tuple[Array, Array, Array]:
        """Each test's estimate, log mean and log spread."""
        rng, size, log_sd = np.random.default_rng(self.basis.seed), self.size, self.log_sd
        offset = self.family.statistic.offset
        if self.family.metric == MEAN:
            shape = min(_TESTS, _TIMES_IN_ALL // size) // _BATCHES, size
            batches = (rng.normal(-offset(log_sd), log_sd, shape) for _ in range(_BATCHES))
            figures = [(np.exp(logs).mean(axis=1), logs.mean(axis=1), logs.std(axis=1, ddof=1)) for logs in batches]
            estimates, log_means, spreads = np.concatenate(figures, axis=1)
            return estimates, log_means, spreads
        spreads = np.full(_TESTS, log_sd)
        if not self.family.known_log_sd:
            spreads *= np.sqrt(rng.chisquare(size - 1, _TESTS) / (size - 1))
        log_means = rng.normal(-offset(log_sd), log_sd / math.sqrt(size), _TESTS)
        return np.exp(log_means + offset(spreads)), log_means, spreads

    def _bounds(self, log_means: Array, spreads: Array, risk: float) -> Array:
        """The exact bound's distance from the log mean depends only on the spread, and smoothly."""
        grid = np.linspace(spreads.min(), spreads.max(), _BOUNDS_INTERPOLATED)
        at_grid = [
            self.family.exact_bound(Repairs(self.size, 0.0, (self.size - 1) * sd**2), 1, 1 - risk) for sd in grid
        ]
        return np.asarray(np.exp(log_means + np.interp(spreads, grid, np.log(np.array(at_grid, dtype=float)))))
