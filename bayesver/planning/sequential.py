"""The sequential plan: the prior only shortens the test, and both true risks hold whatever it says."""

import math

import numpy as np

from bayesver.arrays import Array
from bayesver.errors import InputError
from bayesver.planning.counts import CountPlanner
from bayesver.planning.lattice import Boundaries, Lattice
from bayesver.planning.result import ExpectedTrials, Plan
from bayesver.progress import Progress
from bayesver.verification.risks import count_span, marked_values, risks_and_curve

MOST_TRIALS = 5000
_DEFAULT_STRETCH = 1.25
_PRICE_STEPS, _BALANCE_STEPS, _POLISH_STEPS = 11, 8, 40


def sequential(planner: CountPlanner, progress: Progress) -> Plan:
    inputs, family, classical = planner.inputs, planner.family, planner.classical_plan()
    trials = planner.form.max_trials or min(
        math.ceil(_DEFAULT_STRETCH * classical.size), max(MOST_TRIALS, int(classical.size))
    )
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
    weights, distributions = planner.procedure.log_weights_before, planner.procedure.prior.distributions

    def log_path(done: int, failures: Array) -> Array:
        logs = np.array([each.log_evidence(family.outcome(done, failures)) for each in distributions])
        return np.asarray(np.logaddexp.reduce(logs + weights[:, None], axis=0))

    progress("Laying out the outcomes", 0, None)
    chances = family.failures_per_size(np.array(marked_values(inputs)))
    lattice = Lattice(trials, chances[0], chances[1], log_path)
    fallback = Boundaries.curtailed(int(classical.size), classical.max_failures or 0)
    best = _Tuner(lattice, chances, planner.form.risk_limits, fallback, progress).tune()
    risks, curve = risks_and_curve(
        inputs,
        count_span(family, classical.size, classical.max_failures or 0),
        lambda values: best.behaviour(family.failures_per_size(values))[0].clip(0, 1),
    )
    at_limit, at_target = best.behaviour(chances)[1].tolist()
    return Plan(
        "sequential",
        len(best.accept),
        risks,
        curve,
        classical,
        inputs,
        max_failures=int(best.accept[-1]),
        accepted_failures=int(best.accept[-1]),
        accept=tuple(best.accept.tolist()),
        reject=tuple(best.reject.tolist()),
        expected_trials=ExpectedTrials(best.expected_trials(lattice), at_target, at_limit),
    )


class _Tuner:
    """Searches the two prices, and keeps the shortest plan seen whose exact risks are within their limits."""

    def __init__(
        self, lattice: Lattice, chances: Array, limits: tuple[float, float], fallback: Boundaries, progress: Progress
    ) -> None:
        self._lattice, self._chances, self._limits, self._progress = lattice, chances, np.array(limits), progress
        self._best, self._length = fallback, fallback.expected_trials(lattice)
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
        self._progress("Tuning the boundaries", self._tried, _PRICE_STEPS * _BALANCE_STEPS + _POLISH_STEPS)
        plan = self._lattice.best(*np.exp(log_prices))
        at_limit, at_target = plan.behaviour(self._chances)[0]
        excess = np.array([at_limit, 1 - at_target]) / self._limits - (1 - 1e-12)
        if excess.max() <= 0 and (length := plan.expected_trials(self._lattice)) < self._length:
            self._best, self._length, self._prices = plan, length, np.array(log_prices)
        return np.asarray(excess)
