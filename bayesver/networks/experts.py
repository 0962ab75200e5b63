"""Several experts' triangles, fused into one row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array, shares
from bayesver.core.errors import InputError
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.mass import Evidence
from bayesver.evidence.mutual import negotiate


@dataclass(frozen=True)
class Panel:
    """How the experts' conflict was settled, at the low, middle and high vertex."""

    before: tuple[float, ...]
    after: tuple[float, ...]
    rounds: tuple[int, ...]


def triangle_of_score(score: int) -> tuple[float, float, float]:
    if score in (1, 10):
        return (0.0, 0.0, 0.05) if score == 1 else (0.85, 0.9, 1.0)
    return (2 * score - 3) / 20, (score - 1) / 10, (2 * score - 1) / 20


def fuse_opinions(opinions: Sequence[Sequence[Sequence[float]]], ratings: Array | None) -> tuple[Array, Panel]:
    """`opinions` is (expert, state, vertex), and the fused values are (vertex, state)."""
    rows = np.moveaxis(np.array(opinions, dtype=float), -1, 0)
    if not (heard := rows[1].any(axis=-1)).all():
        raise InputError(
            f"expert {np.argmin(heard) + 1} rules out every state. Raise at least one above a score of 1, or above 0."
        )
    fused, talks = np.zeros((3, rows.shape[-1])), []
    for vertex, raw in enumerate(rows):
        masses = shares(np.where(raw.any(axis=-1, keepdims=True), raw, rows[1]))
        talks.append(negotiate(Evidence.on_singletons(masses), ratings))
        product = conjoin(talks[-1].evidence)
        if not product.sets:
            raise InputError(
                "the experts are in total conflict, and rate each other too low to settle it. "
                "Raise their ratings, or have them leave some room for each other's states."
            )
        fused[vertex, [focal.bit_length() - 1 for focal in product.sets]] = product.mass * raw.sum(axis=-1).mean()
    return fused, Panel(
        tuple(float(talk.conflict_before) for talk in talks),
        tuple(float(talk.conflict_after) for talk in talks),
        tuple(talk.rounds for talk in talks),
    )
