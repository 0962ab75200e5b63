"""The `mutual` rule: sources in high conflict move towards each other before Dempster's rule combines them."""

from dataclasses import dataclass, replace

import numpy as np

from bayesver.core.arrays import Array, shares
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.mass import Evidence

HIGH_CONFLICT = 0.95
_SETTLED = 1e-12
_MOST_ROUNDS = 2000


@dataclass(frozen=True)
class Negotiation:
    evidence: Evidence
    conflict_before: Array
    conflict_after: Array
    rounds: int


def negotiate(evidence: Evidence, ratings: Array | None = None) -> Negotiation:
    """`ratings[i, j]` is how far source i trusts source j. Without ratings, each trusts all fully."""
    trust = 1 / max(evidence.sources, 3)
    before = conflict = conjoin(evidence).conflict
    moving = conflict >= HIGH_CONFLICT
    rounds = 0
    while moving.any() and rounds < _MOST_ROUNDS:
        masses = evidence.masses
        distances = np.stack(
            [np.linalg.norm(masses - masses[..., [source], :], axis=-1) for source in range(evidence.sources)], axis=-1
        )
        pull = np.maximum(trust * (1.0 if ratings is None else ratings) + (1 - trust) * (1 - distances), 0)
        evidence = replace(evidence, masses=np.where(moving[..., None, None], shares(pull @ masses), masses))
        conflict = conjoin(evidence).conflict
        moving = (conflict >= HIGH_CONFLICT) & (np.abs(evidence.masses - masses).max(axis=(-2, -1)) > _SETTLED)
        rounds += 1
    return Negotiation(evidence, before, conflict, rounds)
