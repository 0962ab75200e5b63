"""A prior's components laid side by side for sampling, and gathered by source afterwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array, log_of, log_shares
from bayesver.families.beliefs import Conjugate, Updatable
from bayesver.families.metric import Metric
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.programmes.mixture import NewProgramme
from bayesver.families.programmes.model import Hierarchy
from bayesver.families.record import Record
from bayesver.sampling.chains import Batch
from bayesver.sampling.outcome import Sampled


@dataclass(frozen=True, eq=False)
class Components:
    """The conjugate ones come first, and then the hierarchical models, in the order of their batches."""

    names: tuple[str, ...]
    distributions: tuple[Updatable, ...]
    log_shares: Array
    """Of each component within its source."""
    log_weights: Array
    """Of each component within the whole prior."""
    sources: NDArray[np.intp]
    """Which source each one belongs to."""

    @classmethod
    def of(cls, sources: Sequence[str], prior: ConjugateMixture) -> Self:
        rows = [
            (name if len(part.models) == 1 else f"{name} [{position}]", each, share, source)
            for source, (name, part) in enumerate(zip(sources, prior.parts, strict=True))
            for position, (share, each) in enumerate(part.models, 1)
        ]
        rows.sort(key=lambda row: not isinstance(row[1], Conjugate))
        names, distributions, shares, owners = zip(*rows, strict=True)
        return cls(
            names, distributions, log_of(shares), log_of(shares) + prior.log_weights[list(owners)], np.array(owners)
        )

    @property
    def conjugates(self) -> list[Conjugate]:
        return [each for each in self.distributions if isinstance(each, Conjugate)]

    @property
    def hierarchies(self) -> list[Hierarchy]:
        return [each.model for each in self.distributions if isinstance(each, NewProgramme) and each.model]

    def by_source(
        self, batches: Sequence[Batch], record: Record | None, metric: Metric
    ) -> tuple[tuple[Sampled, ...], Array]:
        """Each source's posterior, and its log marginal likelihood."""
        joint = self.log_shares + np.concatenate([batch.log_evidences for batch in batches])
        columns = [(batch, at) for batch in batches for at in range(len(batch.log_evidences))]
        beliefs, log_evidences = [], []
        for source in range(self.sources.max() + 1):
            own = np.flatnonzero(self.sources == source)
            parts = list(zip(np.exp(log_shares(joint[own])), (columns[each] for each in own), strict=True))
            positions = np.concatenate([batch.positions[..., at].ravel() for _, (batch, at) in parts])
            weights = np.concatenate([share * batch.weights[..., at].ravel() for share, (batch, at) in parts])
            moments = min(_finite_moments(self.distributions[each], record, metric) for each in own)
            beliefs.append(Sampled.of(positions, weights, moments))
            log_evidences.append(np.logaddexp.reduce(joint[own]))
        return tuple(beliefs), np.array(log_evidences)


def _finite_moments(distribution: Updatable, record: Record | None, metric: Metric) -> int:
    after = distribution.update(record) if record else distribution
    return sum(math.isfinite(after.moment(metric, order)) for order in (1, 2))
