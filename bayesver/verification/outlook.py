"""How much more testing would probably settle an inconclusive verdict."""

import math
from dataclasses import dataclass

import numpy as np

from bayesver.arrays import log_shares
from bayesver.families.base import Record
from bayesver.families.mixture import log_evidences
from bayesver.verification.procedure import Procedure

PROBABLY = 0.75
_FUTURES = 400
_MOST_GROWTH = 4**7


@dataclass(frozen=True)
class MoreTesting:
    """After `amount` more, in `unit`, the simulated chances of each verdict."""

    amount: float
    unit: str
    accept: float
    reject: float
    consumer_risk: float | None = None
    """The true one, of the whole test at its new size."""


def more_testing(procedure: Procedure, record: Record | None, seed: int) -> MoreTesting | None:
    """Futures are drawn from the posterior. None if no amount within reach gives a verdict three times in four."""
    prior, family = procedure.prior, procedure.prior.inputs.family
    beliefs, log_weights = prior.distributions, prior.log_weights(prior.weighting(record))
    if record:
        log_weights = log_shares(log_weights + log_evidences(beliefs, record))
        beliefs = [each.update(record) for each in beliefs]
    counts = np.diff(np.round(np.cumsum(np.exp(log_weights)) * _FUTURES).astype(int), prepend=0)
    whole = family.size_key != "time"

    def outlook(size: float) -> MoreTesting:
        amount, rng = float(f"{size:.2g}"), np.random.default_rng(seed)
        amount = math.ceil(amount) if whole else amount
        futures = [each.predict(rng, amount, count) for each, count in zip(beliefs, counts, strict=True) if count]
        met = np.concatenate([procedure.probability(record.pooled(each) if record else each) for each in futures])
        accept, reject = (float(np.mean(procedure.rule.accepts(side))) for side in (met, 1 - met))
        return MoreTesting(amount, family.size_key, accept, reject)

    start = (record.size if record else 1 if whole else prior.inputs.requirement.limit) / 16
    low, high = start / 4, max(start, 1) if whole else start
    while (found := outlook(high)).accept + found.reject < PROBABLY:
        low, high = high, 4 * high
        if high > 16 * start * _MOST_GROWTH or (whole and high > 1e9):
            return None
    for _ in range(3):
        middle = outlook(math.sqrt(low * high))
        if middle.accept + middle.reject >= PROBABLY:
            found, high = middle, math.sqrt(low * high)
        else:
            low = math.sqrt(low * high)
    return found
