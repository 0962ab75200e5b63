"""Repair times, as the statistics of their logarithms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import optimize, special

from bayesver.core.arrays import Values
from bayesver.families.record import Record


@dataclass(frozen=True)
class Repairs(Record):
    """`count` finished repairs whose logarithms have this mean and sum of squares about it, and any stopped ones."""

    count: Values
    log_mean: Values
    squares: Values
    times: tuple[float, ...] | None = None
    """The finished times in their order, unless only a summary is known."""
    stopped: tuple[float, ...] = ()

    @classmethod
    def of(cls, times: Sequence[float], stopped: Sequence[float] = ()) -> Self:
        logs = np.log(np.sort(times))
        mean = float(logs.mean()) if len(logs) else 0.0
        squares = float(((logs - mean) ** 2).sum()) if len(set(times)) > 1 else 0.0
        return cls(len(logs), mean, squares, tuple(times), tuple(stopped))

    @property
    def censored(self) -> bool:
        return bool(self.stopped)

    @property
    def size(self) -> Values:
        return self.count + len(self.stopped)

    @property
    def log_sd(self) -> float:
        """The sample spread of the finished repairs' logarithms."""
        return float(np.sqrt(self.squares / max(self.count - 1, 1)))

    @property
    def order_is_known(self) -> bool:
        return self.times is not None and not self.stopped

    def first(self, size: int) -> Self | None:
        return self.of(self.times[:size]) if self.times and not self.stopped else None

    def pooled(self, other: Self) -> Self:
        if self.times is not None and other.times is not None:
            return self.of(self.times + other.times, self.stopped + other.stopped)
        count = self.count + other.count
        gap = other.log_mean - self.log_mean
        squares = self.squares + other.squares + self.count * other.count / count * gap**2
        return type(self)(count, self.log_mean + gap * other.count / count, squares, None, self.stopped + other.stopped)

    def to_dict(self) -> dict[str, Any]:
        stopped = {"stopped": list(self.stopped)} if self.stopped else {}
        if self.times is not None:
            return {"times": list(self.times), **stopped}
        return {"summary": {"count": self.count, "log_mean": self.log_mean, "log_sd": self.log_sd}, **stopped}

    def as_if_finished(self, known_log_sd: float | None) -> Self | None:
        """A stand-in without stopped repairs, for comparisons with sources; None if the finished ones are too few.

        It has the maximum-likelihood mean and spread of all repairs, and the count of the finished ones. Leaving the
        stopped ones out instead would make the test look better than it was.
        """
        if not self.stopped:
            return self
        if self.count == 0 or (known_log_sd is None and self.squares == 0):
            return None
        mean, log_sd = self.most_likely(known_log_sd)
        return replace(self, log_mean=mean, squares=self.count * log_sd**2, times=None, stopped=())

    def log_likelihood(self, mean: float, log_sd: float) -> float:
        """Up to a constant."""
        finished = (self.squares + self.count * (self.log_mean - mean) ** 2) / (2 * log_sd**2)
        stopped = special.log_ndtr((mean - np.log(self.stopped)) / log_sd).sum()
        return float(stopped - finished - self.count * np.log(log_sd))

    def most_likely(self, known_log_sd: float | None) -> tuple[float, float]:
        """The log mean and spread that fit the finished and the stopped repairs best."""

        def loss(point: Sequence[float]) -> float:
            return -self.log_likelihood(point[0], known_log_sd or np.exp(point[1]))

        start = [self.log_mean] if known_log_sd else [self.log_mean, 0.0]
        simplex = np.vstack([start, start + 0.5 * np.eye(len(start))])
        options = {"xatol": 1e-8, "fatol": 1e-10, "initial_simplex": simplex, "maxiter": 2000}
        best = optimize.minimize(loss, start, method="Nelder-Mead", options=options).x
        return float(best[0]), known_log_sd or float(np.exp(best[1]))
