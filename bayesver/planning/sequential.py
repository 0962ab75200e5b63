"""The sequential plan: the prior only shortens the test, and both true risks hold whatever it says."""

import math

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.core.progress import Progress
from bayesver.decisions.sequential import Boundaries, SequentialRule
from bayesver.families.pass_fail.family import PassFail
from bayesver.planning.classical import Request, within_both_risks
from bayesver.planning.lattice import Lattice
from bayesver.planning.registry import BOTH_RISKS, planner
from bayesver.planning.result import ClassicalPlan, ExpectedTrials, SequentialPlan

MOST_TRIALS = 5000
_DEFAULT_STRETCH = 1.25
_PRICE_STEPS, _BALANCE_STEPS, _POLISH_STEPS = 11, 8, 40


@planner(PassFail, "sequential", needs=BOTH_RISKS, takes=("max_trials",))
def shortest_on_average(request: Request) -> SequentialPlan:
    family, prior = request.family, request.prior.before_the_test
    classical = within_both_risks(request)
    fixed = int(classical.size), classical.max_failures or 0
    trials = _longest_test(request.form.max_trials, classical)

    request.progress("laying_out", 0, None)
    chances = family.failures_per_size(np.array(request.study.requirement.marks))
    lattice = Lattice(trials, chances[0], chances[1], lambda *cell: prior.log_evidence(family.outcome(*cell)))
    best = _Tuner(lattice, chances, request.form.risk_limits, Boundaries.curtailed(*fixed), request.progress).tune()

    at_limit, at_target = best.behaviour(chances)[1].tolist()
    return SequentialPlan.of(
        request.study,
        SequentialRule(family, best, family.plausible_values(*fixed)),
        len(best.accept),
        classical=classical,
        tested=request.study.record,
        max_failures=int(best.accept[-1]),
        accepted_failures=int(best.accept[-1]),
        accept=tuple(best.accept.tolist()),
        reject=tuple(best.reject.tolist()),
        expected_trials=ExpectedTrials(lattice.expected_trials(best), at_target, at_limit),
    )


def _longest_test(asked: int | None, classical: ClassicalPlan) -> int:
    trials = asked or min(math.ceil(_DEFAULT_STRETCH * classical.size), max(MOST_TRIALS, int(classical.size)))
    if max(trials, classical.size) > MOST_TRIALS:
        remedy = "Lower plan.max_trials" if classical.size <= MOST_TRIALS else "Allow larger risks"
        raise InputError(
            f"the plan could run to {max(trials, classical.size):,} trials, more than the limit of {MOST_TRIALS:,} for "
            f'a sequential one. {remedy}, or use the criterion "classical".'
        )
    if trials < classical.size:
        raise InputError(
            f"plan.max_trials is {trials}, but even a fixed test needs {classical.size} trials to hold both risks. "
            "Raise it to at least that, or allow larger risks."
        )
    return trials


class _Tuner:
    """Searches the two prices, and keeps the shortest plan seen whose exact risks are within their limits."""

    def __init__(
        self, lattice: Lattice, chances: Array, limits: tuple[float, float], fallback: Boundaries, progress: Progress
    ) -> None:
        self._lattice, self._chances, self._limits, self._progress = lattice, chances, np.array(limits), progress
        self._best, self._length = fallback, lattice.expected_trials(fallback)
        self._prices, self._tried = np.zeros(2), 0

    def tune(self) -> Boundaries:
        """Bisect the prices' common size, and for each size their ratio, until both risks just touch their limits."""
        typical = math.log(self._length / math.sqrt(self._limits.prod()))
        low, high = typical - 9, typical + 7
        balance, reach = 0.0, 8.0
        for _ in range(_PRICE_STEPS):
            size = (low + high) / 2
            balance, excess = self._balanced(size, balance, reach)
            low, high = (size, high) if excess > 0 else (low, size)
            reach = max((high - low) / 2, 0.15)
        # The risks move in steps, so nearby prices can fit the limits more snugly.
        rng = np.random.default_rng(0)
        for step in np.geomspace(0.15, 0.01, _POLISH_STEPS):
            self._try(*(self._prices + step * rng.normal(size=2)))
        return self._best

    def _balanced(self, size: float, centre: float, reach: float) -> tuple[float, float]:
        """The ratio at which both risks exceed their limits alike, and the least excess seen."""
        low, high, least = centre - reach, centre + reach, math.inf
        for _ in range(_BALANCE_STEPS):
            ratio = (low + high) / 2
            consumer, producer = self._try(size + ratio, size - ratio)
            least = min(least, max(consumer, producer))
            low, high = (ratio, high) if consumer > producer else (low, ratio)
        return (low + high) / 2, least

    def _try(self, *log_prices: float) -> Array:
        self._tried += 1
        self._progress("tuning", self._tried, _PRICE_STEPS * _BALANCE_STEPS + _POLISH_STEPS)
        plan = self._lattice.best(*np.exp(log_prices))
        at_limit, at_target = plan.behaviour(self._chances)[0]
        excess = np.array([at_limit, 1 - at_target]) / self._limits - (1 - 1e-12)
        if excess.max() <= 0 and (length := self._lattice.expected_trials(plan)) < self._length:
            self._best, self._length, self._prices = plan, length, np.array(log_prices)
        return np.asarray(excess)
