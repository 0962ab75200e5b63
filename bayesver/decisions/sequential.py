"""The rule that stops a pass/fail test at the first boundary that it meets."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.decisions import order
from bayesver.decisions.fixed import FixedRule
from bayesver.decisions.rule import Decision, Rule
from bayesver.families.counting import CountingFamily, CountRecord
from bayesver.families.operating import OperatingCharacteristic

Counts = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Item i holds after i + 1 trials: accept at or below `accept` failures, reject at or above `reject`."""

    accept: Counts
    reject: Counts

    @classmethod
    def curtailed(cls, trials: int, failures: int) -> Self:
        """A fixed plan that stops once its result is certain."""
        done = np.arange(1, trials + 1)
        return cls(np.maximum(failures - trials + done, -1), np.minimum(failures, done) + 1)

    def behaviour(self, chances: Array) -> tuple[Array, Array]:
        """The chance of acceptance and the expected trials, for each chance of failure."""
        failing = chances[:, None]
        accepted, trials = np.zeros(len(chances)), np.zeros(len(chances))
        going, first = np.ones((len(chances), 1)), 0
        for accept, reject in zip(self.accept.tolist(), self.reject.tolist(), strict=True):
            trials += going.sum(axis=1)
            after = np.zeros((len(chances), going.shape[1] + 1))
            after[:, 1:] = going * failing
            after[:, :-1] += going - after[:, 1:]
            cut = max(accept + 1 - first, 0)
            accepted += after[:, :cut].sum(axis=1)
            going, first = after[:, cut : max(reject - first, 0)], first + cut
        return accepted, trials

    def tidied(self) -> Self:
        """The same test, without rows that it cannot reach, and with no cell that it cannot reach left open."""
        accept, reject = np.maximum.accumulate(self.accept), self.reject.copy()
        for done in range(1, len(reject)):
            reject[done] = max(min(reject[done], reject[done - 1] + 1), accept[done] + 1)
        end = int(np.argmax(reject - accept == 1)) + 1
        return type(self)(accept[:end], reject[:end])


@dataclass(frozen=True)
class SequentialRule(Rule):
    family: CountingFamily
    boundaries: Boundaries
    span: tuple[float, float]
    """The true values that its operating curve should cover."""

    @property
    def longest(self) -> int:
        return len(self.boundaries.accept)

    def judge(self, record: CountRecord) -> Decision:
        path = record.failures_by(np.arange(1, min(record.size, self.longest) + 1))
        if path is not None:
            decision = self._first_boundary_met(path)
            notices = order.doubt_results(record.events()["failed_trials"], record.size)
            return replace(decision, notices=(*notices, *order.ran_on(record.size, decision.decided_at or record.size)))
        decision = self._by_totals(record)
        unordered = [notice("order_unknown")] if record.size > 1 else []
        return replace(decision, notices=(*unordered, *decision.notices))

    def operating_characteristic(self) -> OperatingCharacteristic:
        def chance(values: Array) -> Array:
            return self.boundaries.behaviour(self.family.failures_per_size(values))[0].clip(0, 1)

        return OperatingCharacteristic(chance, self.span)

    def _first_boundary_met(self, path: Counts) -> Decision:
        accepted = path <= self.boundaries.accept[: len(path)]
        stopped = accepted | (path >= self.boundaries.reject[: len(path)])
        if not stopped.any():
            return Decision("continue")
        row = int(np.argmax(stopped))
        return Decision("accept" if accepted[row] else "reject", decided_at=row + 1)

    def _by_totals(self, record: CountRecord) -> Decision:
        accept, reject = self.boundaries.accept, self.boundaries.reject
        if record.size > self.longest:
            return FixedRule(self.family, self.longest, int(accept[-1])).judge(record)
        as_late_as_can_be = np.maximum(np.arange(1, record.size + 1) - (record.size - record.failures), 0)
        if self._first_boundary_met(as_late_as_can_be).outcome == "reject":
            return Decision("reject")
        if record.failures <= accept[record.size - 1]:
            return Decision("accept")
        return Decision("reject" if record.failures >= reject[record.size - 1] else "continue")
