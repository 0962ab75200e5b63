"""Failures at a constant rate, and the Gamma distribution of that rate."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from bayesver.arrays import Array, Values, log_of
from bayesver.errors import counted
from bayesver.families.base import Conjugate, Record, Surprise, level_surprise


@dataclass(frozen=True)
class Exposure(Record):
    time: Values
    failures: Values

    @property
    def size(self) -> Values:
        return self.time

    def pooled(self, other: Self) -> Self:
        return replace(self, time=self.time + other.time, failures=self.failures + other.failures)

    def to_dict(self) -> dict[str, Any]:
        return {"time": self.time, "failures": self.failures}

    def describe(self, unit: str | None) -> str:
        return f"{counted(self.failures, 'failure')} in a time of {self.time:,.12g} {unit or ''}".rstrip()


@dataclass(frozen=True)
class Gamma(Conjugate):
    """The failure rate is Gamma(shape, rate), and the metric is its reciprocal."""

    shape: Values
    rate: Values

    @property
    def proper(self) -> bool:
        return bool(np.all(self.rate > 0))

    def parameters(self) -> dict[str, float]:
        return {"shape": float(self.shape), "rate": float(self.rate)}

    def tails(self, position: Values) -> tuple[Array, Array]:
        with np.errstate(over="ignore"):
            scaled = self.rate * np.exp(-np.asarray(position))
        return special.gammaincc(self.shape, scaled), special.gammainc(self.shape, scaled)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        return -log_of(rng.gamma(self.shape, 1 / self.rate, size))

    def update(self, record: Exposure) -> Self:
        return replace(self, shape=self.shape + record.failures, rate=self.rate + record.time)

    def log_evidence(self, record: Exposure) -> Array:
        return np.asarray(
            special.gammaln(self.shape + record.failures)
            - special.gammaln(self.shape)
            - self.shape * np.log1p(record.time / self.rate)
            - record.failures * np.log1p(self.rate / record.time)
        )

    def distance(self, record: Exposure) -> Array:
        alone = Gamma(1.0, 0.0).update(record)
        log_gap = special.digamma(self.shape) - special.digamma(alone.shape) - np.log(self.rate / alone.rate)
        mean_gap = self.shape / self.rate - alone.shape / alone.rate
        return np.asarray(((self.shape - alone.shape) * log_gap - (self.rate - alone.rate) * mean_gap) / 2)

    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Exposure:
        return Exposure(size, rng.poisson(np.minimum(size * rng.gamma(self.shape, 1 / self.rate, tests), 1e15)))

    def surprise(self, record: Exposure) -> Surprise:
        """The failures that the source predicts are negative binomial."""
        share = record.time / (self.rate + record.time)
        as_bad = special.betainc(record.failures, self.shape, share) if record.failures else 1.0
        return level_surprise(as_bad, special.betaincc(record.failures + 1, self.shape, share))
