"""Failures at a constant rate, and the Gamma distribution of that rate."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values, log_of
from bayesver.families.beliefs import Conjugate, Side
from bayesver.families.counting import CountRecord
from bayesver.families.failure_rate.scales import MEAN_TIME, RateScale
from bayesver.families.metric import Metric

_STIRLING_SHAPE = 1e5
_FEWEST_TO_LOOK_SORTED = 4


@dataclass(frozen=True)
class Exposure(CountRecord):
    time: Values
    failures: Values
    ended_at_failure: bool = False
    failure_times: tuple[float, ...] | None = None
    """The total test time at each failure, if it is known."""
    factor: float = 1.0
    """The times have been multiplied by this, to count as time in service."""

    def at_factor(self, factor: float) -> Self:
        times = self.failure_times and tuple(factor * time for time in self.failure_times)
        return replace(self, time=factor * self.time, failure_times=times, factor=factor) if factor != 1 else self

    def as_tested(self, time: float) -> float:
        return time if self.factor == 1 else float(f"{time / self.factor:.15g}")

    @property
    def size(self) -> Values:
        return self.time

    @property
    def known_failure_times(self) -> tuple[float, ...] | None:
        """Totals show them too, if there is no failure but the one that ended the test."""
        is_one_test = np.ndim(self.failures) == np.ndim(self.time) == 0
        if self.failure_times is None and is_one_test and self.failures == self.ended_at_failure:
            return (float(self.time),) * int(self.failures)
        return self.failure_times

    @property
    def order_is_known(self) -> bool:
        return self.known_failure_times is not None

    def pooled(self, other: Self) -> Self:
        times = None
        own, further = self.known_failure_times, other.known_failure_times
        if own is not None and further is not None and (self.failure_times, other.failure_times) != (None, None):
            times = (*own, *(self.time + time for time in further))
        return replace(other, time=self.time + other.time, failures=self.failures + other.failures, failure_times=times)

    def events(self) -> dict[str, Any]:
        return {} if self.failure_times is None else {"failure_times": list(map(self.as_tested, self.failure_times))}

    def failures_by(self, size: Values) -> Values | None:
        return None if self.failure_times is None else np.searchsorted(self.failure_times, size, side="right")

    @property
    def looks_sorted_best_first(self) -> bool:
        gaps = np.diff(self.failure_times or (), prepend=0).round(9)
        return len(set(gaps)) >= _FEWEST_TO_LOOK_SORTED and bool((np.diff(gaps) <= 0).all())

    def surely_after(self, size: float) -> int:
        return int(self.ended_at_failure and self.time > size)

    def to_dict(self) -> dict[str, Any]:
        return self.as_source() | ({"ended": "failure"} if self.ended_at_failure else {})

    def as_source(self) -> dict[str, Any]:
        conditions = {} if self.factor == 1 else {"factor": self.factor}
        return {"time": self.as_tested(self.time), "failures": self.failures, **conditions}

    @property
    def most_as_good(self) -> Values:
        """The failure that ended a test does not count."""
        return self.failures - self.ended_at_failure


@dataclass(frozen=True)
class Gamma(Conjugate):
    """The failure rate is Gamma(shape, rate), and the `scale` gives the metric."""

    shape: Values
    rate: Values
    scale: RateScale = MEAN_TIME

    @property
    def proper(self) -> bool:
        return bool(np.all(self.rate > 0))

    def parameters(self) -> dict[str, float]:
        return {"shape": float(self.shape), "rate": float(self.rate)}

    def tails(self, position: Values) -> tuple[Array, Array]:
        with np.errstate(over="ignore"):
            scaled = self.rate * np.exp(self.scale.log_rate(position))
        lower, higher = special.gammainc(self.shape, scaled), special.gammaincc(self.shape, scaled)
        return (lower, higher) if self.scale.rises_with_rate else (higher, lower)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        return self.scale.position(log_of(rng.gamma(self.shape, 1 / self.rate, size)))

    def density(self, position: Array) -> Array:
        with np.errstate(over="ignore"):
            log_scaled = np.log(self.rate) + self.scale.log_rate(position)
            of_log_rate = np.exp(self.shape * log_scaled - np.exp(log_scaled) - special.gammaln(self.shape))
        return np.asarray(of_log_rate * self.scale.steepness(position))

    def moment(self, metric: Metric, order: int) -> float:
        return self.scale.moment(self.shape, self.rate, order)

    def as_source(self) -> dict[str, Any]:
        return {"gamma": [float(self.shape), float(self.rate)]}

    def update(self, record: Exposure) -> Self:
        return replace(self, shape=self.shape + record.failures, rate=self.rate + record.time)

    def log_evidence(self, record: Exposure) -> Array:
        return np.asarray(
            _log_rising(self.shape, record.failures)
            - self.shape * np.log1p(record.time / self.rate)
            - record.failures * np.log1p(self.rate / record.time)
        )

    def distance(self, record: Exposure) -> Array:
        alone = Gamma(record.most_as_good + 1.0, record.time)
        log_gap = special.digamma(self.shape) - special.digamma(alone.shape) - np.log(self.rate / alone.rate)
        mean_gap = self.shape / self.rate - alone.shape / alone.rate
        return np.asarray(((self.shape - alone.shape) * log_gap - (self.rate - alone.rate) * mean_gap) / 2)

    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Exposure:
        return Exposure(size, rng.poisson(np.minimum(size * rng.gamma(self.shape, 1 / self.rate, tests), 1e15)))

    def predictive_tails(self, record: Exposure) -> dict[Side, float]:
        """The failures that the source predicts are negative binomial."""
        share = record.time / (self.rate + record.time)
        as_bad = special.betainc(record.failures, self.shape, share) if record.failures else 1.0
        return {"good": float(special.betaincc(record.most_as_good + 1, self.shape, share)), "bad": float(as_bad)}


def _log_rising(shape: float, count: Values) -> Values:
    """ln Γ(shape + count) - ln Γ(shape). A large shape takes Stirling's series, since subtracting loses digits."""
    if shape < _STIRLING_SHAPE:
        return special.gammaln(shape + count) - special.gammaln(shape)
    total = shape + count
    return (shape - 0.5) * np.log1p(count / shape) + count * (np.log(total) - 1) - count / (12 * shape * total)
