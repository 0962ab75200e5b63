"""Distributions of a metric: sampled ones, and those that a test updates in closed form."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.roots import root_of_increasing
from bayesver.families.metric import Metric
from bayesver.families.record import Record

Side = Literal["good", "bad", "scattered", "uniform"]
"""The ways in which a test's result can be extreme."""


class Belief(ABC):
    """A distribution of the metric. Positions are on the metric's axis."""

    @property
    def proper(self) -> bool:
        return True

    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    @abstractmethod
    def tails(self, position: Values) -> tuple[Array, Array]:
        """The probabilities below and above a position, each computed in its own right."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """Random positions."""

    def met_and_failed(self, metric: Metric, limit: Values) -> tuple[Array, Array]:
        """The probabilities that the metric is on the good and on the bad side of `limit`."""
        below, above = self.tails(metric.to_axis(limit))
        return (above, below) if metric.higher_is_better else (below, above)

    def position_at(self, level: float) -> float:
        """The quantile on the axis. A very long tail may give infinity."""

        def excess(position: float) -> float:
            below, above = self.tails(position)
            return float(below - level if level <= 0.5 else 1 - level - above)

        return root_of_increasing(excess)

    def quantile(self, metric: Metric, level: float) -> float:
        return float(metric.from_axis(self.position_at(level)))

    def density(self, position: Array) -> Array:
        """On the axis. Without a closed form, it is the slope of the smaller tail."""
        return self.slope(position, 1e-4)

    def slope(self, position: Array, share_of_spread: float) -> Array:
        step = share_of_spread * (self.position_at(0.75) - self.position_at(0.25))
        before, after = self.tails(position - step), self.tails(position + step)
        return np.asarray(np.where(after[0] < 0.5, after[0] - before[0], before[1] - after[1]) / (2 * step))

    def moment(self, metric: Metric, order: int) -> float:
        """The mean of a power of the metric. Without a closed form, it is taken over the quantiles."""
        scores, weights = np.polynomial.hermite_e.hermegauss(15)
        values = np.array([self.quantile(metric, level) for level in special.ndtr(scores)])
        return float(np.average(values**order, weights=weights))

    def variance(self, metric: Metric) -> float:
        square = self.moment(metric, 2)
        return max(square - self.moment(metric, 1) ** 2, 0.0) if np.isfinite(square) else np.inf


class Updatable(Belief):
    """A distribution that a record updates in closed form. Records may hold arrays of outcomes."""

    @property
    @abstractmethod
    def components(self) -> Sequence[tuple[float, "Conjugate"]]:
        """The conjugate distributions that make it up, each with its weight."""

    @property
    def models(self) -> Sequence[tuple[float, "Updatable"]]:
        """What PyMC samples: the components, but with a mixture that was fitted to another model kept whole."""
        return self.components

    @abstractmethod
    def update(self, record: Any) -> Self: ...

    @abstractmethod
    def log_evidence(self, record: Any) -> Array:
        """The log marginal likelihood, up to a term that is the same for every distribution of the family."""

    @abstractmethod
    def distance(self, record: Any) -> Array | None:
        """The mean of the two Kullback-Leibler divergences from what the record gives alone, if it gives enough."""

    def predictive_tails(self, record: Any) -> dict[Side, float]:
        """How often this distribution would produce a result at least as extreme as the record, on each side."""
        return {}


class Conjugate(Updatable):
    """A family's own distribution."""

    @property
    def components(self) -> Sequence[tuple[float, "Conjugate"]]:
        return [(1.0, self)]

    @abstractmethod
    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Record:
        """Random outcomes of that many tests, each with its own true value drawn from this distribution."""

    def as_source(self) -> dict[str, Any]:
        """The keys of a source that becomes this distribution."""
        raise InputError("this kind of distribution cannot be a source. State the source by its data instead.")
