"""A prior's conjugate components laid side by side for sampling, and gathered by source afterwards."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from bayesver.core.arrays import Array, log_of, log_shares
from bayesver.families.beliefs import Conjugate
from bayesver.families.metric import Metric
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.record import Record
from bayesver.sampling.bridge import Bridge
from bayesver.sampling.outcome import Sampled


@dataclass(frozen=True, eq=False)
class Components:
    names: tuple[str, ...]
    distributions: tuple[Conjugate, ...]
    log_shares: Array
    """Of each component within its source."""
    log_weights: Array
    """Of each component within the whole prior."""
    members: tuple[slice, ...]
    """Each source's components."""

    @classmethod
    def of(cls, sources: Sequence[str], prior: ConjugateMixture) -> Self:
        counts = [len(part.components) for part in prior.parts]
        names = tuple(
            source if count == 1 else f"{source} [{position}]"
            for source, count in zip(sources, counts, strict=True)
            for position in range(1, count + 1)
        )
        shares, distributions = zip(*(pair for part in prior.parts for pair in part.components), strict=True)
        members = tuple(itertools.starmap(slice, itertools.pairwise(itertools.accumulate(counts, initial=0))))
        return cls(names, distributions, log_of(shares), log_of(shares) + np.repeat(prior.log_weights, counts), members)

    def by_source(self, bridge: Bridge, record: Record | None, metric: Metric) -> tuple[tuple[Sampled, ...], Array]:
        """Each source's posterior, and its log marginal likelihood."""
        beliefs, log_evidences = [], []
        for own in self.members:
            joint = self.log_shares[own] + bridge.log_evidences[own]
            weights = bridge.weights[:, own] * np.exp(log_shares(joint))
            moments = min(_finite_moments(each, record, metric) for each in self.distributions[own])
            beliefs.append(Sampled.of(bridge.positions[:, own].ravel(), weights.ravel(), moments))
            log_evidences.append(np.logaddexp.reduce(joint))
        return tuple(beliefs), np.array(log_evidences)


def _finite_moments(distribution: Conjugate, record: Record | None, metric: Metric) -> int:
    after = distribution.update(record) if record else distribution
    return sum(math.isfinite(after.moment(metric, order)) for order in (1, 2))
