"""The conjunctive product of mass functions, in logarithms: the step under Dempster's rule and its relatives."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array, log_of
from bayesver.core.errors import InputError
from bayesver.evidence.mass import Evidence

MOST_RESULTING_SETS = 70_000
MOST_PAIRS = 2_000_000
"""The most intersections in one step. Their number can double with each source."""


@dataclass(frozen=True)
class Conjunction:
    """What survives the product: masses that sum to 1, and the logarithm of their sum before that scaling.

    Under total conflict `log_survived` is minus infinity and the masses are zero.
    """

    sets: tuple[int, ...]
    mass: Array
    log_survived: Array

    @property
    def conflict(self) -> Array:
        return np.asarray(np.where(self.log_survived < -1e-15, -np.expm1(self.log_survived), 0.0))


def conjoin(evidence: Evidence) -> Conjunction:
    logs = log_of(evidence.masses)
    batch = logs.shape[:-2]
    used = evidence.masses.reshape(-1, *logs.shape[-2:]).max(axis=0) > 0
    sets: tuple[int, ...] = (evidence.frame,)
    state = np.zeros((*batch, 1))
    log_survived = np.zeros(batch)
    for source in range(evidence.sources):
        columns = np.flatnonzero(used[source])
        sets, left, right, starts = _intersections(sets, tuple([evidence.sets[column] for column in columns]))
        if not sets:
            return Conjunction((), np.zeros((*batch, 0)), np.full(batch, -np.inf))
        state = np.logaddexp.reduceat(state[..., left] + logs[..., source, columns[right]], starts, axis=-1)
        # Dividing by the sum that survives, not by 1 - K, keeps every digit when K is nearly 1.
        survived = np.logaddexp.reduce(state, axis=-1)
        log_survived += survived
        state -= np.where(survived > -np.inf, survived, 0.0)[..., None]
    return Conjunction(sets, np.exp(state), log_survived)


Indices = NDArray[np.intp]


@lru_cache(maxsize=8)
def _intersections(held: tuple[int, ...], added: tuple[int, ...]) -> tuple[tuple[int, ...], Indices, Indices, Indices]:
    """The non-empty intersections, the pairs that make them in that order, and where each one's pairs start."""
    if len(held) * len(added) > MOST_PAIRS:
        raise InputError(
            f"combining these sources takes {len(held) * len(added):,} intersections of focal sets in one step, "
            f"more than the limit of {MOST_PAIRS:,}. Use fewer focal sets or a coarser frame."
        )
    kind = np.uint64 if max(*held, *added).bit_length() <= 64 else object
    meets = (np.array(held, dtype=kind)[:, None] & np.array(added, dtype=kind)).ravel()
    pairs = np.flatnonzero(meets)
    pairs = pairs[np.argsort(meets[pairs], kind="stable")]
    sets, starts = np.unique(meets[pairs], return_index=True)
    if len(sets) > MOST_RESULTING_SETS:
        raise InputError(
            f"combining these sources gives more focal sets than the limit of {MOST_RESULTING_SETS:,}. "
            "Use fewer focal sets or a coarser frame."
        )
    return tuple(sets.tolist()), pairs // len(added), pairs % len(added), starts
