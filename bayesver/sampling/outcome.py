"""What a PyMC run gives back."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bayesver.arrays import Array, Values
from bayesver.families.base import Belief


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
    problems: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sampled(Belief):
    """Weighted draws on the metric's axis, in order."""

    positions: Array
    cumulative: Array

    @classmethod
    def of(cls, positions: Array, weights: Array) -> Self:
        order = np.argsort(positions)
        cumulative = np.concatenate([[0.0], np.cumsum(weights[order])])
        return cls(positions[order], cumulative / cumulative[-1])

    def parameters(self) -> dict[str, float]:
        return {}

    def tails(self, position: Values) -> tuple[Array, Array]:
        below = self.cumulative[np.searchsorted(self.positions, position)]
        return below, 1 - below

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        return np.asarray(self.positions[np.searchsorted(self.cumulative, rng.random(size), side="right") - 1])


@dataclass(frozen=True, eq=False)
class Run:
    """Each component's posterior and log marginal likelihood, as estimated from draws."""

    beliefs: tuple[Sampled, ...]
    log_evidences: Array
    weight_errors: Array
    diagnostics: Diagnostics
    trace: Any
