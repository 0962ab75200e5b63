"""Proportional conflict redistribution, rule 6."""

import math

import numpy as np

from bayesver.core.errors import InputError
from bayesver.evidence.mass import Combination, Evidence

MOST_PRODUCTS = 2_000_000
_ENTRIES_AT_ONCE = 2_000_000


def pcr6(evidence: Evidence) -> Combination:
    """Every choice of one focal set per source is visited, so the work is exponential in the sources."""
    masses = evidence.masses.reshape(-1, *evidence.masses.shape[-2:])
    columns = [np.flatnonzero(used) for used in masses.max(axis=0) > 0]
    products = math.prod(map(len, columns))
    if products > MOST_PRODUCTS or products * evidence.sources > 25 * MOST_PRODUCTS:
        raise InputError(
            f"PCR6 would need about 10^{math.log10(products):.0f} products of {evidence.sources} masses, more than the "
            f'limit of {MOST_PRODUCTS:,} products of 25. Use fewer sources, or a rule such as "cosine-entropy".'
        )
    sets = np.array(evidence.sets, dtype=np.uint64 if evidence.hypotheses <= 64 else object)
    totals: dict[int, np.ndarray] = {}
    step = max(1, _ENTRIES_AT_ONCE // (evidence.sources * len(masses)))
    for start in range(0, products, step):
        choice, picks = np.arange(start, min(start + step, products)), []
        for options in columns:
            choice, pick = np.divmod(choice, len(options))
            picks.append(options[pick])
        chosen = np.array(picks)
        factors = masses[:, np.arange(evidence.sources)[:, None], chosen]
        meets = np.bitwise_and.reduce(sets[chosen], axis=0)
        # A product is split by its sources' masses: to their own sets if these conflict, else to where they meet.
        parts = factors * (factors.prod(axis=1) / np.maximum(factors.sum(axis=1), 1e-300))[:, None]
        receivers, positions = np.unique(np.where(meets == 0, sets[chosen], meets).ravel(), return_inverse=True)
        sums = np.array([np.bincount(positions, part.ravel()) for part in parts])
        for focal, column in zip(receivers.tolist(), sums.T, strict=True):
            totals[focal] = totals.get(focal, 0) + column
    ordered = tuple(sorted(totals))
    mass = np.stack([totals[focal] for focal in ordered], axis=-1)
    return Combination(evidence.hypotheses, ordered, mass.reshape(*evidence.masses.shape[:-2], -1))
