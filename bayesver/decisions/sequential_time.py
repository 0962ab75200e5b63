"""The rule that stops an MTBF test at the first boundary that it meets."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.decisions import order
from bayesver.decisions.rule import Decision, Rule
from bayesver.families.counting import CountingFamily
from bayesver.families.failure_rate.model import Exposure
from bayesver.families.operating import OperatingCharacteristic


@dataclass(frozen=True, eq=False)
class TimeBoundaries:
    """Item k is for k failures: accept on reaching `accept`; reject if failure k comes at or before `reject`.

    Neither list falls. One failure past the lists rejects.
    """

    accept: Array
    reject: Array

    def behaviour(self, mtbfs: Array) -> tuple[Array, Array]:
        """The chance of acceptance and the expected time, exactly (Aroian's direct method).

        From one boundary time to the next, the same counts of failures go on, and their chances are convolved.
        """
        accepted, time = np.zeros((2, len(mtbfs)))
        going, fewest = np.ones((len(mtbfs), 1)), 0
        moments = np.unique(np.concatenate([[0], self.accept, self.reject[self.reject < self.accept[-1]]]))
        for start, end in itertools.pairwise(moments.tolist()):
            width = int(np.searchsorted(self.reject, end)) - fewest
            if width <= 0:
                break
            more = _poisson((end - start) / mtbfs, width)
            stays = np.cumsum(1 - np.cumsum(more, axis=1), axis=1)[:, ::-1]
            time += mtbfs * (going * stays[:, : going.shape[1]]).sum(axis=1)
            going = _convolved(going, more)
            cut = int(np.searchsorted(self.accept, end, side="right")) - fewest
            accepted += going[:, :cut].sum(axis=1)
            going, fewest = going[:, cut:], fewest + cut
        return accepted.clip(0, 1), time

    def first_met(self, failure_times: Sequence[float], time: float) -> tuple[str, float] | None:
        """A failure at the very time of acceptance counts."""
        for failures, moment in enumerate(failure_times):
            if self.accept[failures] < moment:
                return "accept", float(self.accept[failures])
            if failures + 1 == len(self.accept) or 0 < self.reject[failures + 1] >= moment:
                return "reject", float(moment)
        needed = float(self.accept[len(failure_times)])
        return ("accept", needed) if time >= needed * (1 - 1e-12) else None


def _poisson(means: Array, width: int) -> Array:
    counts = np.arange(width)
    return np.asarray(np.exp(special.xlogy(counts, means[:, None]) - means[:, None] - special.gammaln(counts + 1)))


def _convolved(going: Array, more: Array) -> Array:
    padded = np.concatenate([np.zeros((len(more), max(going.shape[1] - 1, 0))), more], axis=1)
    if not going.shape[1]:
        return np.zeros_like(more)
    return np.asarray(np.einsum("rwj,rj->rw", sliding_window_view(padded, going.shape[1], axis=1), going[:, ::-1]))


@dataclass(frozen=True)
class SequentialTimeRule(Rule):
    boundaries: TimeBoundaries
    family: CountingFamily
    span: tuple[float, float]

    def judge(self, record: Exposure) -> Decision:
        if (times := record.known_failure_times) is None:
            return self._by_totals(record)
        decision = self._along(times, record.time)
        notices = order.doubt_times(np.diff(times, prepend=0).round(9).tolist())
        if decision.decided_at is not None:
            notices += order.ran_on(record.time * (1 - 1e-12), decision.decided_at)
        return replace(decision, notices=tuple(notices))

    def operating_characteristic(self) -> OperatingCharacteristic:
        def chance(values: Array) -> Array:
            return self.boundaries.behaviour(1 / self.family.failures_per_size(values).clip(1e-100, 1e100))[0]

        return OperatingCharacteristic(chance, self.span)

    def _along(self, failure_times: Sequence[float], time: float) -> Decision:
        if (met := self.boundaries.first_met(failure_times, time)) is None:
            return Decision("continue")
        return Decision("accept" if met[0] == "accept" else "reject", decided_at=met[1])

    def _by_totals(self, record: Exposure) -> Decision:
        """Totals decide only if the failures could have come at any time without changing the answer."""
        count = min(record.failures, len(self.boundaries.accept))
        earliest, latest = (self._along([moment] * count, record.time).outcome for moment in (0.0, record.time))
        if earliest == latest:
            return Decision(earliest, notices=(notice("order_makes_no_difference"),))
        return Decision("inconclusive", notices=(notice("status_needs_failure_times"),))
