"""Binomial trials and the Beta distribution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.families.beliefs import Conjugate, Side
from bayesver.families.counting import CountRecord
from bayesver.families.metric import Metric

_MOST_ORDERS_BY_CHANCE = 2000


@dataclass(frozen=True)
class Trials(CountRecord):
    trials: Values
    failures: Values
    failed_trials: tuple[int, ...] | None = None
    """Which trials failed, counted from 1, if their order is known."""

    @classmethod
    def in_order(cls, passes: Sequence[bool]) -> Self:
        failed = tuple(trial for trial, passed in enumerate(passes, 1) if not passed)
        return cls(len(passes), len(failed), failed)

    @property
    def size(self) -> Values:
        return self.trials

    @property
    def order_is_known(self) -> bool:
        return self.failed_trials is not None or (
            np.ndim(self.failures) == np.ndim(self.trials) == 0 and not self.failures
        )

    def pooled(self, other: Self) -> Self:
        failed = None
        if self.order_is_known and other.order_is_known and (self.failed_trials, other.failed_trials) != (None, None):
            failed = (*(self.failed_trials or ()), *(self.trials + trial for trial in other.failed_trials or ()))
        return type(self)(self.trials + other.trials, self.failures + other.failures, failed)

    def to_dict(self) -> dict[str, Any]:
        return {"trials": self.trials, "failures": self.failures}

    def events(self) -> dict[str, Any]:
        return {} if self.failed_trials is None else {"failed_trials": list(self.failed_trials)}

    def failures_by(self, size: Values) -> Values | None:
        return None if self.failed_trials is None else np.searchsorted(self.failed_trials, size, side="right")

    @property
    def looks_sorted_best_first(self) -> bool:
        all_last = self.failed_trials and self.failed_trials[0] == self.trials - self.failures + 1
        return bool(
            all_last and self.failures > 1 and special.comb(self.trials, self.failures) > _MOST_ORDERS_BY_CHANCE
        )


@dataclass(frozen=True)
class Beta(Conjugate):
    """The metric itself is Beta(a, b): the chance of a pass, or of a failure if `of_failures`."""

    a: Values
    b: Values
    of_failures: bool = False

    def parameters(self) -> dict[str, float]:
        return {"a": float(self.a), "b": float(self.b)}

    def tails(self, position: Values) -> tuple[Array, Array]:
        # The nearer end of the range is known to full precision, so both tails start from it.
        upper = np.asarray(position) > 0
        a, b = np.where(upper, self.b, self.a), np.where(upper, self.a, self.b)
        edge = special.expit(-np.abs(position))
        near, far = special.betainc(a, b, edge), special.betaincc(a, b, edge)
        return np.where(upper, far, near), np.where(upper, near, far)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        return np.asarray(special.logit(rng.beta(self.a, self.b, size)))

    def density(self, position: Array) -> Array:
        logs = self.a * special.log_expit(position) + self.b * special.log_expit(-position)
        return np.asarray(np.exp(logs - special.betaln(self.a, self.b)))

    def moment(self, metric: Metric, order: int) -> float:
        return float(special.poch(self.a, order) / special.poch(self.a + self.b, order))

    def variance(self, metric: Metric) -> float:
        total = self.a + self.b
        return float(self.a * self.b / (total**2 * (total + 1)))

    def as_source(self) -> dict[str, Any]:
        return {"beta": [float(self.a), float(self.b)]}

    def counts(self, record: Trials) -> tuple[Values, Values]:
        """The trials that the metric counts, and the rest."""
        passes = record.trials - record.failures
        return (record.failures, passes) if self.of_failures else (passes, record.failures)

    def update(self, record: Trials) -> Self:
        counted_in, rest = self.counts(record)
        return replace(self, a=self.a + counted_in, b=self.b + rest)

    def log_evidence(self, record: Trials) -> Array:
        after = self.update(record)
        return np.asarray(special.betaln(after.a, after.b) - special.betaln(self.a, self.b))

    def distance(self, record: Trials) -> Array:
        alone = replace(self, a=1.0, b=1.0).update(record)
        total = special.digamma(self.a + self.b) - special.digamma(alone.a + alone.b)
        along_a = (self.a - alone.a) * (special.digamma(self.a) - special.digamma(alone.a) - total)
        along_b = (self.b - alone.b) * (special.digamma(self.b) - special.digamma(alone.b) - total)
        return np.asarray((along_a + along_b) / 2)

    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Trials:
        counted_in = rng.binomial(int(size), rng.beta(self.a, self.b, tests))
        return Trials(size, counted_in if self.of_failures else size - counted_in)

    def predictive_tails(self, record: Trials) -> dict[Side, float]:
        passing, failing = (self.b, self.a) if self.of_failures else (self.a, self.b)
        as_bad = _chance_of_at_least(record.failures, record.trials, failing, passing)
        as_good = _chance_of_at_least(record.trials - record.failures, record.trials, passing, failing)
        return {"good": as_good, "bad": as_bad}


def _chance_of_at_least(events: int, trials: int, a: float, b: float) -> float:
    """The beta-binomial tail, at a cost that does not grow with the trials.

    It is the chance that the rate exceeds the events-th smallest of `trials` uniform numbers, which is Beta too.
    The integral runs over the narrower of the two, where the other's distribution function is smooth.
    """
    if events == 0:
        return 1.0
    rate, order = (a, b), (events, trials - events + 1)
    scores = np.linspace(-7, 7, 141)
    levels, weights = special.ndtr(scores), np.exp(-(scores**2) / 2)
    if special.polygamma(1, rate).sum() < special.polygamma(1, order).sum():
        chances = special.betainc(*order, special.betaincinv(*rate, levels))
    else:
        chances = special.betaincc(*rate, special.betaincinv(*order, levels))
    return float(np.average(chances, weights=weights))
