"""How far each source is to be believed, by its agreement with the others: the weights of the averaging rules."""

from collections.abc import Callable

import numpy as np

from bayesver.core.arrays import Array, log_of, shares
from bayesver.evidence.mass import Evidence, membership


def murphy(evidence: Evidence) -> Array:
    return shares(np.ones(evidence.masses.shape[:-1]))


def jousselme(evidence: Evidence) -> Array:
    return shares(np.maximum(evidence.sources - 1 - summed_distances(evidence), 0))


def summed_distances(evidence: Evidence) -> Array:
    """Each source's Jousselme distances to the others, added up."""
    members = membership(evidence.sets, evidence.hypotheses)
    common = (members if evidence.extents is None else members * evidence.extents) @ members.T
    sizes = common.diagonal()
    overlap = common / (sizes[:, None] + sizes - common)

    def distance(one: Array, others: Array) -> Array:
        """From each row's masses and their product with the overlaps, side by side."""
        gap, weighted_gap = np.split(one - others, 2, axis=-1)
        return np.asarray(np.sqrt(np.clip((gap * weighted_gap).sum(axis=-1) / 2, 0, 1)))

    return _sum_over_others(np.concatenate([evidence.masses, evidence.masses @ overlap], axis=-1), distance)


def lance(evidence: Evidence) -> Array:
    def squared_similarity(one: Array, others: Array) -> Array:
        total = one + others
        return np.asarray((1 - (np.abs(one - others) / np.where(total > 0, total, 1)).mean(axis=-1)) ** 2)

    return shares(np.sqrt(_sum_over_others(evidence.masses, squared_similarity)))


def cosine(evidence: Evidence) -> Array:
    return shares(_cosine_support(evidence.masses))


def cosine_entropy(evidence: Evidence) -> Array:
    return shares(_cosine_support(evidence.masses) * np.exp(_entropy(evidence.masses)))


def divergence(evidence: Evidence) -> Array:
    def jensen_shannon(one: Array, others: Array) -> Array:
        return np.asarray(np.maximum(_entropy((one + others) / 2) - (_entropy(one) + _entropy(others)) / 2, 0))

    sizes = np.array([focal.bit_count() for focal in evidence.sets], dtype=float)
    deng = _entropy(evidence.masses) + evidence.masses @ (sizes + np.log2(1 - 2**-sizes))
    # The floor is for identical sources, whose divergences are zero or rounding noise.
    apart = np.maximum(_sum_over_others(evidence.masses, jensen_shannon), 1e-14)
    return shares(np.exp(deng - deng.max(axis=-1, keepdims=True)) / apart)


def _cosine_support(masses: Array) -> Array:
    directions = masses / np.linalg.norm(masses, axis=-1, keepdims=True)
    return _sum_over_others(directions, lambda one, others: (one * others).sum(axis=-1))


def _entropy(masses: Array) -> Array:
    """Shannon entropy in bits."""
    return np.asarray(-(masses * log_of(np.where(masses > 0, masses, 1))).sum(axis=-1) / np.log(2))


def _sum_over_others(rows: Array, measure: Callable[[Array, Array], Array]) -> Array:
    sums = np.empty(rows.shape[:-1])
    for source in range(rows.shape[-2]):
        values = measure(rows[..., source : source + 1, :], rows)
        values[..., source] = 0
        sums[..., source] = values.sum(axis=-1)
    return sums
