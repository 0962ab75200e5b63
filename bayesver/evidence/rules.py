"""The combination rules by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from bayesver.core.arrays import Array, shares
from bayesver.core.errors import InputError
from bayesver.evidence import credibility
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.mass import Combination, Evidence
from bayesver.evidence.mutual import negotiate
from bayesver.evidence.pcr6 import pcr6
from bayesver.evidence.reasoning import evidential_reasoning
from bayesver.evidence.silence import silent, without

DEFAULT_RULE = "cosine-entropy"


def dempster(evidence: Evidence) -> Combination:
    product = conjoin(evidence)
    if np.isneginf(product.log_survived).any():
        raise InputError(
            "the sources are in total conflict, so Dempster's rule has no answer. "
            f'Use a rule that can cope, such as "{DEFAULT_RULE}".'
        )
    return Combination(evidence.hypotheses, product.sets, product.mass, conflict=product.conflict)


def yager(evidence: Evidence) -> Combination:
    product = conjoin(evidence)
    sets = tuple(dict.fromkeys([*product.sets, evidence.frame]))
    mass = np.zeros((*product.mass.shape[:-1], len(sets)))
    mass[..., : len(product.sets)] = product.mass * np.exp(product.log_survived)[..., None]
    mass[..., sets.index(evidence.frame)] += product.conflict
    return Combination(evidence.hypotheses, sets, mass, conflict=product.conflict)


def er(evidence: Evidence) -> Combination:
    importance = np.ones(evidence.sources) if evidence.importance is None else evidence.importance
    weights = np.broadcast_to(shares(importance), evidence.masses.shape[:-1])
    partial_sets = [focal for focal in evidence.sets if focal != evidence.frame]
    if partial_sets and all(focal.bit_count() == 1 for focal in partial_sets):
        beliefs, unassigned = evidential_reasoning(evidence.masses[..., : len(partial_sets)], weights)
        unassigned *= evidence.frame in evidence.sets  # otherwise it is only rounding
        mass = np.concatenate([beliefs, unassigned[..., None]], axis=-1)
        return Combination(evidence.hypotheses, (*partial_sets, evidence.frame), mass, weights)
    # For any focal sets (Yang and Xu 2013): each source's missing weight goes to a set wider than the frame, which
    # meets every set without changing it, and what is left there at the end is dropped.
    masses = np.concatenate([weights[..., None] * evidence.masses, 1 - weights[..., None]], axis=-1)
    product = conjoin(Evidence(evidence.hypotheses + 1, (*evidence.sets, 2 * evidence.frame + 1), masses))
    kept = sum(focal <= evidence.frame for focal in product.sets)
    return Combination(evidence.hypotheses, product.sets[:kept], shares(product.mass[..., :kept]), weights)


def mutual(evidence: Evidence) -> Combination:
    negotiation = negotiate(evidence)
    return replace(dempster(negotiation.evidence), conflict=negotiation.conflict_before)


def _averaged(weigh: Callable[[Evidence], Array], evidence: Evidence) -> Combination:
    """Dempster's rule on as many copies of the weighted average as there are sources that say something."""
    if (left_out := silent(evidence)).any():
        combined, weights = _averaged(weigh, without(evidence, left_out)), np.zeros(evidence.sources)
        weights[~left_out] = combined.weights
        return replace(combined, weights=weights)
    weights = weigh(evidence)
    average = (weights[..., None] * evidence.masses).sum(axis=-2, keepdims=True)
    copies = replace(evidence, masses=np.broadcast_to(average, evidence.masses.shape))
    return replace(dempster(copies), weights=weights, conflict=None)


AVERAGING_RULES: dict[str, Callable[[Evidence], Array]] = {
    "murphy": credibility.murphy,
    "jousselme": credibility.jousselme,
    "lance": credibility.lance,
    "cosine": credibility.cosine,
    "cosine-entropy": credibility.cosine_entropy,
    "divergence": credibility.divergence,
}

RULES: dict[str, Callable[[Evidence], Combination]] = {
    "dempster": dempster,
    "yager": yager,
    "pcr6": pcr6,
    "er": er,
    "mutual": mutual,
    **{name: partial(_averaged, weigh) for name, weigh in AVERAGING_RULES.items()},
}
