"""Fixed plans for tests that count failures."""

from dataclasses import dataclass, replace

import numpy as np

from bayesver.arrays import Array
from bayesver.errors import InputError, counted
from bayesver.families.counting import CountingFamily
from bayesver.families.mixture import met_and_failed
from bayesver.planning.result import ClassicalPlan, Plan
from bayesver.planning.search import MOST_TRIALS, least, shortest_fixed
from bayesver.verification.inputs import Inputs
from bayesver.verification.procedure import Procedure
from bayesver.verification.risks import count_risks, count_span, marked_values, risks_and_curve
from bayesver.verification.tables import PlanForm

MOST_FAILURES = 100_000
MOST_POSTERIOR_FAILURES = 500
_SCANNED_TRIALS = 2000
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class CountPlanner:
    procedure: Procedure
    family: CountingFamily
    form: PlanForm

    @property
    def inputs(self) -> Inputs:
        return self.procedure.prior.inputs

    @property
    def sizes(self) -> tuple[float, float]:
        limit = self.inputs.requirement.limit
        return (1, MOST_TRIALS) if self.family.sizes_are_whole else (1e-9 * limit, 1e9 * limit)

    def confidence(self) -> Plan:
        failures = self.form.max_failures or 0
        size = self._shortest_accepted(failures)
        risks, curve, most = count_risks(self.procedure, self.family, size)
        plan = self._fixed(
            size, most, self._classical_like(most if most < size or not self.family.sizes_are_whole else failures)
        )
        more = ["The prior is so strong that no result of this test could fail it."]
        cannot_fail = self.family.sizes_are_whole and most >= size
        risks = replace(plan.risks, consumer=risks.consumer, producer=risks.producer, method=risks.method)
        return replace(
            plan, max_failures=failures, risks=risks, operating_curve=curve, warnings=tuple(more * cannot_fail)
        )

    def posterior(self) -> Plan:
        consumer, producer = self.form.risk_limits
        if not self.procedure.prior.proper:
            raise InputError('posterior risks need a prior, but there are no sources. Add one, or use "classical".')
        whole = self.family.sizes_are_whole
        size, failures = shortest_fixed(
            lambda size, failures: self.posterior_consumer(size, failures) <= consumer,
            lambda size, failures: self.posterior_producer(size, failures) <= producer,
            self.sizes,
            MOST_POSTERIOR_FAILURES,
            whole=whole,
        )
        if not whole and size == self.sizes[0]:
            raise InputError(
                f"plan.consumer_risk is {consumer:g}, which the prior meets with no test at all, so no test is the "
                'shortest. Lower it, or use the criterion "classical".'
            )
        while whole and failures + 1 < size and self.posterior_consumer(size, failures + 1) <= consumer:
            failures += 1
        return self._fixed(size, failures, self._classical_beside())

    def classical(self) -> Plan:
        plan = self.classical_plan()
        return self._fixed(plan.size, plan.max_failures or 0, plan)

    def fixed(self) -> Plan:
        size, failures = self.form.trials or self.form.time or 0, self.form.max_failures or 0
        if self.family.sizes_are_whole and failures >= size:
            raise InputError(f"plan.max_failures is {failures}, so no test of {size} trials could fail. Lower it.")
        return self._fixed(size, failures, self._classical_like(failures))

    def classical_plan(self) -> ClassicalPlan:
        (consumer, producer), (limit, target) = self.form.risk_limits, marked_values(self.inputs)
        size, failures = shortest_fixed(
            lambda size, failures: bool(self.family.at_most(failures, size, limit) <= consumer * _ROUNDING),
            lambda size, failures: bool(1 - self.family.at_most(failures, size, target) <= producer * _ROUNDING),
            self.sizes,
            MOST_FAILURES,
            whole=self.family.sizes_are_whole,
        )
        return self._classical(size, failures, "risks")

    def posterior_consumer(self, size: float, failures: int) -> float:
        """The chance that the limit is failed, given a pass."""
        chances, _, failed = self._outcomes(size, np.arange(failures + 1.0), self.inputs.requirement.limit)
        return float(np.average(failed, weights=np.exp(chances - chances.max())))

    def posterior_producer(self, size: float, failures: int) -> float:
        """The chance that the target is met, given a fail."""
        target, prior = marked_values(self.inputs)[1], self.procedure.prior
        chances, met, _ = self._outcomes(size, np.arange(failures + 1.0), target)
        if (failing := 1 - np.exp(chances).sum()) > 1e-6:
            before = [met_and_failed(self.family.metric, each, target)[0] for each in prior.distributions]
            joint = np.exp(self.procedure.log_weights_before) @ before - (np.exp(chances) * met).sum()
            return float(np.clip(joint / failing, 0, 1))
        # A fail is too rare to find by subtraction, so the nearest failing outcomes are added up.
        last = min(failures + 500, size) if self.family.sizes_are_whole else failures + 500
        chances, met, _ = self._outcomes(size, np.arange(failures + 1.0, last + 1), target)
        return float(np.average(met, weights=np.exp(chances - chances.max())))

    def _outcomes(self, size: float, failures: Array, value: float) -> tuple[Array, Array, Array]:
        """As (component, outcome): the log prior chance of both, then the chances of meeting and failing `value`."""
        record, distributions = self.family.outcome(size, failures), self.procedure.prior.distributions
        logs = np.array([each.log_evidence(record) for each in distributions])
        sides = np.array([met_and_failed(self.family.metric, each.update(record), value) for each in distributions])
        logs += self.procedure.log_weights_before[:, None] + self.family.log_arrangements(size, failures)
        return logs, sides[:, 0], sides[:, 1]

    def _fixed(self, size: float, failures: int, classical: ClassicalPlan | None) -> Plan:
        family = self.family
        risks, curve = risks_and_curve(
            self.inputs, count_span(family, size, failures), lambda values: family.at_most(failures, size, values)
        )
        if self.procedure.prior.proper and failures <= MOST_FAILURES:
            can_fail = self.inputs.requirement.target and not (family.sizes_are_whole and failures >= size)
            producer = self.posterior_producer(size, failures) if can_fail else None
            risks = replace(
                risks, posterior_consumer=self.posterior_consumer(size, failures), posterior_producer=producer
            )
        return Plan(
            self.form.criterion,
            size,
            risks,
            curve,
            classical,
            self.inputs,
            max_failures=failures,
            accepted_failures=failures,
        )

    def _shortest_accepted(self, failures: int) -> float:
        """Every early size is tried: weights that follow the data could accept one test and not a longer one."""
        whole, first = self.family.sizes_are_whole, max(failures, 1)
        sizes = np.geomspace(first if whole else self.sizes[0], self.sizes[1], 600)
        if whole:
            sizes = np.union1d(np.arange(first, first + _SCANNED_TRIALS), sizes.round())
        accepted = self.procedure.accepts(self.family.outcome(sizes, np.full(len(sizes), float(failures))))
        if not accepted.any():
            raise InputError(
                f"no test up to the limit of {self.sizes[1]:,.3g} is accepted with {counted(failures, 'failure')}. "
                "Lower the confidence or plan.max_failures, or raise fusion.vague_weight."
            )
        if accepted[0] and not whole:
            raise InputError(
                f"the prior accepts {counted(failures, 'failure')} in any time at all, so no test is the shortest. "
                'Raise plan.max_failures or fusion.vague_weight, or use the criterion "classical".'
            )
        at = int(np.argmax(accepted))
        found = least(
            lambda size: bool(self.procedure.accepts(self.family.outcome(size, failures))),
            float(sizes[max(at - 1, 0)]),
            float(sizes[at]),
            whole=whole,
        )
        return found or float(sizes[at])

    def _classical_beside(self) -> ClassicalPlan | None:
        try:
            return self.classical_plan()
        except InputError:  # past the limits, which the result then says
            return None

    def _classical_like(self, failures: int) -> ClassicalPlan | None:
        """The shortest test that shows the limit at the study's confidence, allowing the same failures."""
        requirement, whole = self.inputs.requirement, self.family.sizes_are_whole
        size = least(
            lambda size: bool(
                self.family.at_most(failures, size, requirement.limit) <= (1 - requirement.confidence) * _ROUNDING
            ),
            failures + 1 if whole else self.sizes[0],
            self.sizes[1],
            whole=whole,
        )
        return None if size is None else self._classical(size, failures, "confidence")

    def _classical(self, size: float, failures: int, basis: str) -> ClassicalPlan:
        consumer, *at_target = self.family.at_most(failures, size, np.array(marked_values(self.inputs))).tolist()
        return ClassicalPlan(size, failures, consumer, 1 - at_target[0] if at_target else None, basis)
