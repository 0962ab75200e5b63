"""Plans for tests that time repairs."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bayesver.errors import InputError
from bayesver.families.repair_time import RepairTime
from bayesver.families.repair_time.classical import HANDBOOK_SAMPLE
from bayesver.families.repair_time.record import Repairs
from bayesver.planning.result import ClassicalPlan, Plan
from bayesver.planning.search import least
from bayesver.verification.inputs import Inputs
from bayesver.verification.procedure import Procedure
from bayesver.verification.risks import Curve, Risks, repair_risks, repair_span, risks_and_curve
from bayesver.verification.tables import PlanForm

MOST_REPAIRS = 10_000
_SCANNED_REPAIRS = 60
_TESTS = 40_000
_TIMES_IN_ALL = 10_000_000


@dataclass(frozen=True)
class RepairPlanner:
    procedure: Procedure
    family: RepairTime
    form: PlanForm
    seed: int

    @property
    def inputs(self) -> Inputs:
        return self.procedure.prior.inputs

    @property
    def log_sd(self) -> float:
        known, stated = self.family.known_log_sd, self.form.log_sd
        if known and stated and known != stated:
            raise InputError(f"plan.log_sd is {stated:g}, but data.known_log_sd is {known:g}. Keep one of them.")
        if not (spread := known or stated):
            raise InputError("plan.log_sd is missing. Add the standard deviation of ln(time) that you expect.")
        return spread

    def confidence(self) -> Plan:
        requirement, log_sd, assumed = self.inputs.requirement, self.log_sd, self.form.assumed or 0
        if assumed >= requirement.limit:
            raise InputError(
                f"plan.assumed is {assumed:g}, no better than the limit ({requirement.limit:g}), so a test could not "
                "show that the limit is met. Give the value that you expect to measure."
            )

        def accepted(count: float) -> bool:
            record = Repairs(
                int(count), math.log(assumed) - self.family.statistic.offset(log_sd), (count - 1) * log_sd**2
            )
            return self.procedure.accepts_one(record)

        count = next(filter(accepted, range(1, _SCANNED_REPAIRS)), None) or least(
            accepted, _SCANNED_REPAIRS, MOST_REPAIRS, whole=True
        )
        if count is None:
            raise self._too_long("Lower the confidence or plan.assumed.")
        risks, curve = repair_risks(self.procedure, self.family, int(count), log_sd, self.seed)
        risk = 1 - requirement.confidence
        size, threshold = self._handbook(risk, risk, requirement.target or assumed)
        classical = (
            self._beside(size, self._handbook_risks(size, threshold)[0], "handbook") if size <= MOST_REPAIRS else None
        )
        return Plan("confidence", count, risks, curve, classical, self.inputs)

    def classical(self) -> Plan:
        size, threshold = self._handbook(*self.form.risk_limits, self.inputs.requirement.target or 0)
        if size > MOST_REPAIRS:
            raise self._too_long("Allow larger risks, or move the target further from the limit.")
        risks, curve = self._handbook_risks(size, threshold)
        pairs = zip(("consumer", "producer"), (risks.consumer, risks.producer), self.form.risk_limits, strict=True)
        warnings = tuple(
            f"The handbook's formula is approximate: the true {who}'s risk is {true:.3f}, not {asked:g}."
            for who, true, asked in pairs
            if true and true > asked + 2 * risks.error
        )
        beside = self._beside(size, risks, "risks")
        return Plan("classical", size, risks, curve, beside, self.inputs, threshold=threshold, warnings=warnings)

    def estimate(self, record: Repairs) -> float | None:
        """What the handbook's test compares with its threshold."""
        if self.family.statistic.quadratic:
            return float(np.mean(record.times)) if record.times and not record.stopped else None
        return self.family.observed(record)

    def _handbook(self, consumer: float, producer: float, target: float) -> tuple[int, float]:
        """MIL-HDBK-470A, methods 1A and 2: the repairs, and the highest estimate that passes."""
        limit, log_sd, z = self.inputs.requirement.limit, self.log_sd, self.family.statistic.linear
        z_consumer, z_producer = (-float(special.ndtri(risk)) for risk in (consumer, producer))
        if self.family.statistic.quadratic:
            variation = math.expm1(log_sd**2)
            needed = (z_producer * target + z_consumer * limit) ** 2 * variation / (limit - target) ** 2
            size = max(math.ceil(needed), HANDBOOK_SAMPLE)
            return size, target * (1 + z_producer * math.sqrt(variation / size))
        size = max(math.ceil((1 + z**2 / 2) * (log_sd * (z_consumer + z_producer) / math.log(limit / target)) ** 2), 2)
        return size, target * math.exp(z_producer * log_sd * math.sqrt((1 + z**2 / 2) / size))

    def _handbook_risks(self, size: int, threshold: float) -> tuple[Risks, Curve]:
        """The estimate scales with the true value, so one simulation at a true value of 1 gives the whole curve."""
        rng, log_sd, statistic = np.random.default_rng(self.seed), self.log_sd, self.family.statistic
        if statistic.quadratic:
            tests = min(_TESTS, _TIMES_IN_ALL // size)
            parts = [rng.lognormal(-(log_sd**2) / 2, log_sd, (tests // 20, size)).mean(axis=1) for _ in range(20)]
            estimates = np.concatenate(parts)
        else:
            spreads = log_sd * (
                1 if self.family.known_log_sd else np.sqrt(rng.chisquare(size - 1, _TESTS) / (size - 1))
            )
            estimates = np.exp(rng.normal(0, log_sd / math.sqrt(size), _TESTS) + statistic.offset(spreads - log_sd))
        estimates.sort()
        span = repair_span(self.inputs, self.family, size, log_sd)
        risks, curve = risks_and_curve(
            self.inputs, span, lambda values: np.searchsorted(estimates, threshold / values) / len(estimates)
        )
        variance = max(risk * (1 - risk) for risk in (risks.consumer or 0, risks.producer or 0))
        return replace(risks, method="simulated", error=math.sqrt(variance / len(estimates)), log_sd=log_sd), curve

    @staticmethod
    def _beside(size: int, risks: Risks, basis: str) -> ClassicalPlan:
        return ClassicalPlan(size, None, risks.consumer or 0.0, risks.producer, basis)

    @staticmethod
    def _too_long(remedy: str) -> InputError:
        return InputError(f"the plan needs more than the limit of {MOST_REPAIRS:,} repairs. {remedy}")
