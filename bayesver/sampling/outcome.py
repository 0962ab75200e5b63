"""What a PyMC run gives back."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from bayesver.core.arrays import Array, Values
from bayesver.core.notices import Notice
from bayesver.core.results import NOT_IN_JSON, in_english
from bayesver.families.beliefs import Belief
from bayesver.families.metric import Metric

_SMOOTHING = 0.1
"""Of the interquartile range, to each side."""


@dataclass(frozen=True)
class Diagnostics:
    """The worst of ArviZ's figures over all parameters, and the Monte Carlo error of the probability."""

    r_hat: float
    ess_bulk: float
    ess_tail: float
    mcse: float
    divergences: int
    chains: int
    draws: int
    failures: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)

    @property
    def problems(self) -> tuple[str, ...]:
        """The `failures` as English sentences."""
        return in_english(self.failures)


@dataclass(frozen=True, eq=False)
class Sampled(Belief):
    """Weighted draws on the metric's axis, in order."""

    positions: Array
    cumulative: Array
    finite_moments: int
    """How many the true distribution has. The draws' own are always finite, and would hide an infinite mean."""

    @classmethod
    def of(cls, positions: Array, weights: Array, finite_moments: int) -> Self:
        order = np.argsort(positions)
        cumulative = np.concatenate([[0.0], np.cumsum(weights[order])])
        return cls(positions[order], cumulative / cumulative[-1], finite_moments)

    def parameters(self) -> dict[str, float]:
        return {}

    def tails(self, position: Values) -> tuple[Array, Array]:
        below = self.cumulative[np.searchsorted(self.positions, position)]
        return below, 1 - below

    def density(self, position: Array) -> Array:
        return self.slope(position, _SMOOTHING)

    def moment(self, metric: Metric, order: int) -> float:
        if order > self.finite_moments:
            return np.inf
        return float(np.diff(self.cumulative) @ metric.from_axis(self.positions) ** order)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        return np.asarray(self.positions[np.searchsorted(self.cumulative, rng.random(size), side="right") - 1])


@dataclass(frozen=True, eq=False)
class Run:
    """Each source's posterior and log marginal likelihood, as estimated from draws."""

    beliefs: tuple[Sampled, ...]
    log_evidences: Array
    weight_errors: Array
    diagnostics: Diagnostics
    trace: Any
