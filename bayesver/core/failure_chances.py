"""Distributions of the probability that a unit fails its mission. Each is a mixture, given as arrays."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array


@dataclass(frozen=True, eq=False)
class FailureChance(ABC):
    weights: Array
    failures: Array
    missions: Array
    """Each component is as if that many failures had been seen in this many missions."""

    @property
    def mean(self) -> float:
        return float(self.weights @ self._moments()[0])

    @property
    def variance(self) -> float:
        means, variances = self._moments()
        return float(self.weights @ (variances + (means - self.mean) ** 2))

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        chosen = rng.choice(len(self.weights), size, p=self.weights) if len(self.weights) > 1 else 0
        return self._draw(rng, self.failures[chosen], self.missions[chosen], size)

    @staticmethod
    @abstractmethod
    def measured(failures: float, missions: float) -> float:
        """The plain estimate from a test."""

    @abstractmethod
    def _moments(self) -> tuple[Array, Array]:
        """Each component's mean and variance."""

    @abstractmethod
    def _draw(self, rng: np.random.Generator, failures: Array, missions: Array, size: int) -> Array: ...


class PerTrial(FailureChance):
    """The probability has a Beta distribution."""

    @staticmethod
    def measured(failures: float, missions: float) -> float:
        return failures / missions

    def _moments(self) -> tuple[Array, Array]:
        means = self.failures / self.missions
        return means, means * (1 - means) / (self.missions + 1)

    def _draw(self, rng: np.random.Generator, failures: Array, missions: Array, size: int) -> Array:
        return rng.beta(failures, missions - failures, size)


class ByHazard(FailureChance):
    """The mission's cumulative hazard has a Gamma distribution."""

    @staticmethod
    def measured(failures: float, missions: float) -> float:
        return float(-np.expm1(-failures / missions))

    def _moments(self) -> tuple[Array, Array]:
        log_survival = -self.failures * np.log1p(1 / self.missions)
        log_excess = self.failures * np.log1p(1 / (self.missions * (self.missions + 2)))
        return -np.expm1(log_survival), -np.exp(2 * log_survival + log_excess) * np.expm1(-log_excess)

    def _draw(self, rng: np.random.Generator, failures: Array, missions: Array, size: int) -> Array:
        return -np.expm1(-rng.gamma(failures, 1 / missions, size))
