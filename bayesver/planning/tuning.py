"""The search for the two prices at which a sequential plan's risks just hold. It serves every family.

For given prices, backward induction gives the plan with the least expected length plus each risk times its price.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.progress import Progress

PlanT = TypeVar("PlanT")
_NEWTON_STEPS = 14
_PRICE_STEPS, _BALANCE_STEPS, _POLISH_STEPS = 11, 8, 40
_SNUG = 0.08
_NUDGE = 0.12
"""Of a log price. It must move the boundaries by more than their own coarseness."""
_SLACKS = (0.001, 0.003, 0.006, 0.012, 0.025, 0.05)
_RISES = (0.004, 0.012, 0.03, 0.08, 0.2, 0.5)


@dataclass(frozen=True, eq=False)
class Candidate(Generic[PlanT]):
    plan: PlanT
    length: float
    risks: Array
    """The consumer's and the producer's."""
    log_prices: Array


class Tuner(Generic[PlanT]):
    """Keeps the shortest plan seen whose risks are within their limits."""

    def __init__(
        self,
        induce: Callable[[float, float], PlanT],
        assess: Callable[[PlanT], tuple[float, Array]],
        limits: Array,
        progress: Progress,
    ) -> None:
        self.limits = limits
        self.best: Candidate[PlanT] | None = None
        self.tried: list[Candidate[PlanT]] = []
        self._induce, self._assess, self._progress = induce, assess, progress

    @property
    def best_plan(self) -> PlanT | None:
        return self.best.plan if self.best else None

    def fits_within(self, share: float) -> bool:
        """Whether the best plan leaves at most this share of either risk unused."""
        return self.best is not None and bool(self.excess(self.best).min() > -share)

    def offer(self, plan: PlanT, log_prices: Array | None = None) -> Candidate[PlanT]:
        found = Candidate(plan, *self._assess(plan), np.zeros(2) if log_prices is None else log_prices)
        self.tried.append(found)
        if self.excess(found).max() <= 0 and (self.best is None or found.length < self.best.length):
            self.best = found
        return found

    def at(self, log_prices: Array) -> Candidate[PlanT]:
        self._progress("tuning", len(self.tried), None)
        return self.offer(self._induce(*np.exp(log_prices)), log_prices)

    def excess(self, candidate: Candidate[PlanT]) -> Array:
        return np.asarray(candidate.risks / self.limits - (1 - 1e-12))

    def tune(self, fixed_size: float, polishing: int) -> None:
        """By Newton's method, for risks that change smoothly with the prices."""
        prices = np.log(fixed_size / (4 * self.limits))
        for _ in range(_NEWTON_STEPS):
            miss = self._miss(prices)
            slopes = np.column_stack([(self._miss(prices + _NUDGE * unit) - miss) / _NUDGE for unit in np.eye(2)])
            if abs(miss).max() < 0.01:
                break
            prices = prices + _newton_step(slopes, miss)
        for slack in _SLACKS:
            if self.excess(self.at(prices + _newton_step(slopes, miss + slack))).max() <= 0:
                break
        if not self.fits_within(_SNUG):
            self.rise_from(prices)
        self.polish(self.best.log_prices if self.best else prices, np.geomspace(0.03, 0.003, polishing))

    def rise_from(self, log_prices: Array) -> None:
        """Raise both prices together, and balance them afresh, until the risks hold."""
        balance = (log_prices[0] - log_prices[1]) / 2
        for rise in _RISES:
            balance, excess = self._balanced(log_prices.mean() + rise, balance, 0.03 + rise)
            if excess <= 0:
                break

    def polish(self, start: Array, steps: Array) -> None:
        """The risks move in steps, so nearby prices can fit the limits more snugly."""
        rng, earlier = np.random.default_rng(0), len(self.tried)
        for step in steps:
            centre = self.best.log_prices if self.best in self.tried[earlier:] else start
            self.at(centre + step * rng.normal(size=2))

    def bisect(self, fixed_length: float) -> None:
        """The prices' common size, and for each size their ratio. This is how version 0.1 tuned a pass/fail plan."""
        typical = math.log(fixed_length / math.sqrt(self.limits.prod()))
        low, high = typical - 9, typical + 7
        balance, reach = 0.0, 8.0
        for _ in range(_PRICE_STEPS):
            size = (low + high) / 2
            balance, excess = self._balanced(size, balance, reach)
            low, high = (size, high) if excess > 0 else (low, size)
            reach = max((high - low) / 2, 0.15)
        self.polish(self.best.log_prices if self.best else np.zeros(2), np.geomspace(0.15, 0.01, _POLISH_STEPS))

    def _balanced(self, size: float, centre: float, reach: float) -> tuple[float, float]:
        """The ratio at which both risks exceed their limits alike, and the least excess seen."""
        low, high, least = centre - reach, centre + reach, math.inf
        for _ in range(_BALANCE_STEPS):
            ratio = (low + high) / 2
            consumer, producer = self.excess(self.at(np.array([size + ratio, size - ratio])))
            least = min(least, max(consumer, producer))
            low, high = (ratio, high) if consumer > producer else (low, ratio)
        return (low + high) / 2, least

    def _miss(self, log_prices: Array) -> Array:
        return np.log(np.maximum(self.at(log_prices).risks / self.limits, math.exp(-5)))


def _newton_step(slopes: Array, miss: Array) -> Array:
    """Damped, since a risk that is stuck at 0 or 1 has no slope."""
    step = np.linalg.lstsq(slopes - 0.02 * np.eye(2), -miss)[0]
    return np.asarray(step / max(abs(step).max() / 1.5, 1))
