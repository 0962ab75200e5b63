"""Weighted sums of distributions. A prior is one, and so is a source with several components."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from bayesver.core.arrays import Array, Values, log_shares
from bayesver.families.beliefs import Belief, Conjugate, Side, Updatable
from bayesver.families.metric import Metric

Part = TypeVar("Part", bound=Belief, covariant=True)


@dataclass(frozen=True, eq=False)
class BeliefMixture(Belief, Generic[Part]):
    parts: tuple[Part, ...]
    log_weights: Array
    """(..., part). The leading axes are those of a record of many outcomes."""

    @property
    def weights(self) -> Array:
        return np.exp(self.log_weights)

    @property
    def proper(self) -> bool:
        return all(part.proper for part in self.parts)

    def parameters(self) -> dict[str, float]:
        return {}

    def tails(self, position: Values) -> tuple[Array, Array]:
        below, above = zip(*(part.tails(position) for part in self.parts), strict=True)
        return np.asarray(self.weighted(below).clip(0, 1)), np.asarray(self.weighted(above).clip(0, 1))

    def density(self, position: Array) -> Array:
        return self.weighted([part.density(position) for part in self.parts])

    def moment(self, metric: Metric, order: int) -> float:
        pairs = zip(self.weights.tolist(), self.parts, strict=True)
        return float(sum(weight * part.moment(metric, order) for weight, part in pairs if weight > 0))

    def variance(self, metric: Metric) -> float:
        if not np.isfinite(mean := self.moment(metric, 1)):
            return np.inf
        pairs = [(weight, part) for weight, part in zip(self.weights.tolist(), self.parts, strict=True) if weight > 0]
        return float(
            sum(weight * (part.variance(metric) + (part.moment(metric, 1) - mean) ** 2) for weight, part in pairs)
        )

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        counts = rng.multinomial(size, self.weights)
        draws = [part.draw(rng, count) for part, count in zip(self.parts, counts, strict=True)]
        return rng.permutation(np.concatenate(draws))

    def weighted(self, values: Sequence[Array]) -> Array:
        """The mean of one value per part."""
        return np.asarray((self.weights * _by_part(values)).sum(axis=-1))


@dataclass(frozen=True, eq=False)
class ConjugateMixture(BeliefMixture[Updatable], Updatable):
    @property
    def components(self) -> Sequence[tuple[float, Conjugate]]:
        pairs = zip(self.weights.tolist(), self.parts, strict=True)
        return [(weight * share, each) for weight, part in pairs for share, each in part.components]

    @property
    def models(self) -> Sequence[tuple[float, Updatable]]:
        pairs = zip(self.weights.tolist(), self.parts, strict=True)
        return [(weight * share, each) for weight, part in pairs for share, each in part.models]

    def log_evidences(self, record: Any) -> Array:
        """Each part's, up to a common term."""
        if len(self.parts) == 1:  # it may be improper, and has no rival
            return np.zeros(1)
        return _by_part([part.log_evidence(record) for part in self.parts])

    def update(self, record: Any) -> Self:
        log_weights = log_shares(self.log_weights + self.log_evidences(record))
        return replace(self, parts=tuple(part.update(record) for part in self.parts), log_weights=log_weights)

    def log_evidence(self, record: Any) -> Array:
        each = _by_part([part.log_evidence(record) for part in self.parts])
        return np.asarray(np.logaddexp.reduce(self.log_weights + each, axis=-1))

    def distance(self, record: Any) -> Array | None:
        """A mixture's divergence has no closed form. The mean of its parts' is an upper bound."""
        distances = [distance for part in self.parts if (distance := part.distance(record)) is not None]
        return self.weighted(distances) if distances else None

    def predictive_tails(self, record: Any) -> dict[Side, float]:
        each = [part.predictive_tails(record) for part in self.parts]
        return {side: float(self.weights @ [tails[side] for tails in each]) for side in each[0]}


def _by_part(values: Sequence[Array]) -> Array:
    return np.stack(np.broadcast_arrays(*values), axis=-1)
