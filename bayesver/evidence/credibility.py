"""How far each source is to be believed, by its agreement with the others: the weights of the averaging rules."""

from collections.abc import Callable

import numpy as np

from bayesver.arrays import Array, log_of, shares
from bayesver.evidence.mass import Evidence, membership


def murphy(evidence: Evidence) -> Array:
    return shares(np.ones(evidence.masses.shape[:-1]))


def jousselme(evidence: Evidence) -> Array:
    members = membership(evidence.sets, evidence.hypotheses)
    common = members @ members.T
    sizes = members.sum(axis=1)
    overlap = common / (sizes[:, None] + sizes - common)

    def similarity(one: Array, others: Array) -> Array:
        gap = one - others
        return np.asarray(1 - np.sqrt(np.clip(((gap @ overlap) * gap).sum(axis=-1) / 2, 0, 1)))

    return shares(_sum_over_others(evidence.masses, similarity))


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
