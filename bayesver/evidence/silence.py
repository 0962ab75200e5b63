"""Sources that say nothing, or next to nothing. In an average they would outvote those that do."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.evidence.mass import Combination, Evidence, membership

Mask = NDArray[np.bool_]
_NEARLY_EMPTY = 0.8
_FAR_WIDER = 5
_MOST_DISSENT = 1 - _NEARLY_EMPTY + 1e-9
"""A source that conflicts more than this with the others says something, however wide it is."""
_DILUTED = 1.2, 0.02
"""A result is diluted if its vagueness passes this multiple, plus this much, of what it would have been."""


def silent(evidence: Evidence) -> Mask:
    """The sources with all their mass on the frame, unless that is all of them."""
    if evidence.frame not in evidence.sets or evidence.masses.ndim > 2:
        return np.zeros(evidence.sources, dtype=bool)
    says_nothing = ~np.delete(evidence.masses, evidence.sets.index(evidence.frame), axis=1).any(axis=1)
    return np.asarray(says_nothing & ~says_nothing.all())


def without(evidence: Evidence, left_out: Mask) -> Evidence:
    masses = evidence.masses[~left_out]
    used = np.flatnonzero(masses.any(axis=0))
    return replace(
        evidence,
        sets=tuple(evidence.sets[column] for column in used),
        masses=masses[:, used],
        importance=None if evidence.importance is None else evidence.importance[~left_out],
    )


def diluting(evidence: Evidence, rule: Callable[[Evidence], Combination], combined: Combination) -> Mask:
    """The nearly empty sources, if they leave the rule's result plainly vaguer than the others alone would."""
    own = _vagueness(evidence, evidence.sets, evidence.masses)
    on_a_line = evidence.extents is not None
    suspects = (own >= _NEARLY_EMPTY) | (on_a_line & (own > max(_FAR_WIDER * own.min(), _DILUTED[1])))
    if suspects.all() or not (suspects & ~silent(evidence)).any():
        return np.zeros_like(suspects)
    alone = rule(without(evidence, suspects))
    if (dissents := _conflict_with(without(evidence, ~suspects), alone) > _MOST_DISSENT).any():
        suspects[np.flatnonzero(suspects)] = ~dissents
        alone = rule(without(evidence, suspects)) if suspects.any() else combined
    with_them, without_them = (_vagueness(evidence, each.sets, each.mass) for each in (combined, alone))
    return np.asarray(suspects & ~silent(evidence) & (with_them > _DILUTED[0] * without_them + _DILUTED[1]))


def still_counting(evidence: Evidence, rule: Callable[[Evidence], Combination], combined: Combination) -> Mask:
    """The silent sources, if the rule's result would be another without them."""
    if not (says_nothing := silent(evidence)).any():
        return says_nothing
    alone = rule(without(evidence, says_nothing))
    masses = [dict(zip(each.sets, each.mass.tolist(), strict=True)) for each in (combined, alone)]
    change = max(abs(masses[0].get(focal, 0) - masses[1].get(focal, 0)) for focal in (*combined.sets, *alone.sets))
    return np.asarray(says_nothing & (change > 1e-9))


def _conflict_with(evidence: Evidence, combined: Combination) -> Array:
    """For each source."""
    own, other = (membership(sets, evidence.hypotheses) for sets in (evidence.sets, combined.sets))
    return np.asarray(evidence.masses @ [combined.mass[other @ members == 0].sum() for members in own])


def _vagueness(evidence: Evidence, sets: tuple[int, ...], masses: Array) -> Array:
    """The mean size of the focal sets, from 0 for a single hypothesis or point to 1 for the frame."""
    members = membership(sets, evidence.hypotheses)
    if evidence.extents is None:
        return np.asarray(masses @ (members.sum(axis=1) - 1) / max(evidence.hypotheses - 1, 1))
    return np.asarray(masses @ (members @ evidence.extents) / evidence.extents.sum())
