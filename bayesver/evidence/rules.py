"""The combination rules by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from bayesver.arrays import Array
from bayesver.errors import InputError
from bayesver.evidence import credibility
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.mass import Combination, Evidence

DEFAULT_RULE = "cosine-entropy"


def dempster(evidence: Evidence) -> Combination:
    product = conjoin(evidence)
    if np.isneginf(product.log_survived).any():
        raise InputError(
            "the sources are in total conflict, so Dempster's rule has no answer. "
            f'Use a rule that can cope, such as "{DEFAULT_RULE}".'
        )
    return Combination(evidence.hypotheses, product.sets, product.mass)


def _averaged(weigh: Callable[[Evidence], Array], evidence: Evidence) -> Combination:
    """Dempster's rule on as many copies of the weighted average as there are sources."""
    weights = weigh(evidence)
    average = (weights[..., None] * evidence.masses).sum(axis=-2, keepdims=True)
    copies = replace(evidence, masses=np.broadcast_to(average, evidence.masses.shape))
    return replace(dempster(copies), weights=weights)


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
    **{name: partial(_averaged, weigh) for name, weigh in AVERAGING_RULES.items()},
}
