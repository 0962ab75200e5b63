"""The rule that stops a test of repair times at the first boundary that it meets."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.notices import Notice, notice
from bayesver.decisions import order
from bayesver.decisions.rule import Decision, Outcome, Rule
from bayesver.families.operating import OperatingCharacteristic
from bayesver.families.repair_time import running
from bayesver.families.repair_time.family import RepairTime
from bayesver.families.repair_time.operating import span_of_curve
from bayesver.families.repair_time.record import Repairs

_TESTS = (10_000, 50_000)
_TIMES_IN_ALL = 2_500_000
_AT_ONCE = 1000
_CURVE_POINTS, _CURVE_TESTS = 12, 3000


@dataclass(frozen=True, eq=False)
class ChanceBoundaries:
    """Item i holds after i + 1 repairs: accept at or below the chance `accept`, reject at or above `reject`.

    0 and 1 mean never.
    """

    accept: Array
    reject: Array


@dataclass(frozen=True, eq=False)
class SimulatedTests:
    """Tests of `longest` repairs, drawn once. Any true value and spread are a shift and a scale of the same draws."""

    family: RepairTime
    marks: tuple[float, ...]
    log_sd: float
    longest: int
    seed: int

    @property
    def count(self) -> int:
        return int(np.clip(_TIMES_IN_ALL // self.longest, *_TESTS))

    @property
    def spreads(self) -> tuple[float, ...]:
        """Those at which the consumer's risk is held. It depends on the spread only for a mean."""
        varies = self.family.percentile is None and not self.family.known_log_sd
        return (self.log_sd, self.log_sd / 2, 2 * self.log_sd) if varies else (self.log_sd,)

    @cached_property
    def at_limit(self) -> list[Array]:
        return [self.scores(self.marks[0], spread) for spread in self.spreads]

    @cached_property
    def at_target(self) -> Array:
        return self.scores(self.marks[1], self.log_sd)

    def scores(self, value: Values, log_sd: float, count: int | None = None) -> Array:
        """(test, repair). `value` is the true one, or one for each test."""
        means, squares = (each[:, :count] for each in self._standard)
        shift = np.log(value / self.marks[0]) - self.family.statistic.offset(log_sd)
        shifts = np.broadcast_to(shift, means.shape[1])
        found: Any = np.empty(means.shape[::-1], dtype=np.float32)
        for start in range(0, len(found), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            gaps = shifts[part] + log_sd * means[:, part]
            found[part] = running.scores(self.family, gaps, log_sd**2 * squares[:, part]).T
        return np.asarray(found)

    def outcomes(self, boundaries: ChanceBoundaries, *cases: Array) -> Array:
        """For each case, the share of its tests that are accepted, and their mean length."""
        accept, reject = (
            running.scores_of(self.family, each).astype(np.float32) for each in (boundaries.accept, boundaries.reject)
        )
        found = []
        for scores in cases:
            scores = scores[:, : len(accept)]
            stops = (scores >= accept) | (scores <= reject)
            stops[:, -1] = True
            ends = stops.argmax(axis=1)
            found.append([np.mean(scores[np.arange(len(ends)), ends] >= accept[ends]), ends.mean() + 1])
        return np.array(found)

    def error(self, risks: Values) -> Array:
        return np.asarray(np.sqrt(risks * (1 - risks) / self.count))

    @cached_property
    def _standard(self) -> tuple[Array, Array]:
        return running.running_statistics(np.random.default_rng(self.seed).standard_normal((self.longest, self.count)))


@dataclass(frozen=True)
class SequentialRepairRule(Rule):
    boundaries: ChanceBoundaries
    simulated: SimulatedTests

    def chances(self, record: Repairs | None) -> Array:
        """After each repair, up to the plan's last. Empty unless the order of all the repairs is known."""
        if record is None or not record.times or record.censored:
            return np.zeros(0)
        times = record.times[: len(self.boundaries.accept)]
        return running.chances_so_far(self.simulated.family, times, self.simulated.marks[0])

    def judge(self, record: Repairs) -> Decision:
        if record.censored or not record.times:
            code = "plan_cannot_judge_stops" if record.censored else "status_needs_the_times"
            return Decision("inconclusive", notices=(notice(code),))
        chances, doubts = self.chances(record), order.doubt_times(record.times)
        accept, reject = self.boundaries.accept[: len(chances)], self.boundaries.reject[: len(chances)]
        accepts = (chances <= accept) & (accept > 0)
        stops = accepts | ((chances >= reject) & (reject < 1))
        if not stops.any() and len(chances) < len(self.boundaries.accept):
            return Decision("continue", notices=tuple(doubts))
        if not stops.any():
            return Decision("inconclusive", notices=(notice("status_without_spread"),))
        repairs = int(stops.argmax()) + 1
        outcome, withheld = self._cross_checked("accept" if accepts[repairs - 1] else "reject", record.times[:repairs])
        notices = (*withheld, *doubts, *order.ran_on(record.size, repairs))
        return Decision(outcome, decided_at=repairs, notices=notices)

    def operating_characteristic(self) -> OperatingCharacteristic:
        """The curve is for the planned spread, except at the limit, where it has the worst of those that are held."""
        simulated, marks = self.simulated, self.simulated.marks
        at_limit = simulated.outcomes(self.boundaries, *simulated.at_limit)[:, 0]
        known = {marks[0]: at_limit.max()}
        if len(marks) > 1:
            known[marks[1]] = simulated.outcomes(self.boundaries, simulated.at_target)[0, 0]
        span = span_of_curve(simulated.family, max(len(self.boundaries.accept) * 3 // 5, 2), simulated.log_sd, marks[0])
        error = float(simulated.error(np.array(list(known.values()))).max())

        def chance(values: Array) -> Array:
            if all(value in known for value in values):
                return np.array([known[value] for value in values])
            return self._curve(values, known)

        return OperatingCharacteristic(chance, span, "simulated", error, simulated.log_sd)

    def _curve(self, values: Array, known: dict[float, float]) -> Array:
        """Through a few smaller simulations, on the scale on which it is nearly straight."""
        simulated, grid = self.simulated, np.geomspace(values.min(), values.max(), _CURVE_POINTS)
        step = math.log(grid[1] / grid[0])
        points = dict(known)
        for value in grid:
            if min(abs(math.log(value / mark)) for mark in known) > step / 2:
                scores = simulated.scores(value, simulated.log_sd, _CURVE_TESTS)
                points[value] = simulated.outcomes(self.boundaries, scores)[0, 0]
        places, shares = np.array(sorted(points.items())).T
        probits = special.ndtri(shares.clip(1e-4, 1 - 1e-4))
        return np.asarray(special.ndtr(np.interp(np.log(values), np.log(places), probits)))

    def _is_coarse(self, times: tuple[float, ...]) -> bool:
        """Times rounded to a few values hide their spread, on which a high percentile depends."""
        gaps = np.diff(np.log(np.unique(times)))
        return 2 * (len(gaps) + 1) <= len(times) and bool(gaps.min(initial=np.inf) > self.simulated.log_sd / 2)

    def _cross_checked(self, outcome: Outcome, times: tuple[float, ...]) -> tuple[Outcome, list[Notice]]:
        """If the times up to the boundary do not fit the model, a route that does without it must allow the answer."""
        family, limit = self.simulated.family, self.simulated.marks[0]
        if outcome == "accept" and (family.percentile or 0) > 0.5 and self._is_coarse(times):
            return "inconclusive", [notice("status_too_coarse")]
        for route in family.cross_checks(Repairs.of(times), limit).routes:
            if not (route.allows_acceptance if outcome == "accept" else route.allows_rejection):
                return "inconclusive", [notice("status_withheld")]
        return outcome, []
