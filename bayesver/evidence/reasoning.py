"""Evidential reasoning: the weighted combination that `fuse --rule er` and the belief rule bases share."""

import numpy as np

from bayesver.core.arrays import Array


def evidential_reasoning(beliefs: Array, weights: Array) -> tuple[Array, Array]:
    """Combine rows of beliefs, (..., row, grade), that may sum to less than 1. The weights are used as they are.

    Returns the belief in each grade and the belief left unassigned. Both are zero if nothing survives.
    """
    assigned = np.minimum(beliefs.sum(axis=-1), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Logarithms of three products: for each grade or no opinion, for no opinion, and for no weight at all.
        against = np.clip(assigned[..., None] - beliefs, 0, 1)
        allowing = np.log1p(-weights[..., None] * against).sum(axis=-2)
        silent = np.log1p(-weights * assigned).sum(axis=-1, keepdims=True)
        weightless = np.log1p(-weights).sum(axis=-1, keepdims=True)
        top = allowing.max(axis=-1, keepdims=True)
        masses = np.fmax(np.exp(allowing - top) * -np.expm1(silent - allowing), 0)  # fmax also turns NaN into 0
        unassigned = np.fmax(np.exp(silent - top) * -np.expm1(weightless - silent), 0)
    total = masses.sum(axis=-1, keepdims=True) + unassigned
    total[total == 0] = 1
    return masses / total + 0.0, (unassigned / total)[..., 0] + 0.0  # adding zero turns -0.0 into 0.0
