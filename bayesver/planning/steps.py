"""A pass/fail plan as the trials at which its boundaries step up."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from bayesver.core.arrays import Array
from bayesver.decisions.sequential import Boundaries

_USUAL_RISKS = (0.05, 0.1, 0.15, 0.2, 0.3)


def steps_of(plan: Boundaries, trials: int) -> Array:
    """For each count of failures: the first trial at which it accepts, and the last at which it rejects.

    One more count is added, which no test reaches unless its step is moved.
    """
    counts, done = np.arange(plan.accept[-1] + 1)[:, None], np.arange(1, len(plan.accept) + 1)
    accept = np.where(plan.accept >= counts, done, trials).min(axis=1, initial=trials)
    reject = np.where(plan.reject <= counts, done, counts - 1).max(axis=1, initial=0)
    return np.array([*accept, trials, *reject, len(done)], dtype=float)


def from_steps(steps: Array, trials: int) -> Boundaries:
    done = np.arange(1, trials + 1)
    accept_at, reject_by = (np.maximum.accumulate(each) for each in np.split(steps.clip(0, trials), 2))
    reject = np.minimum(np.searchsorted(reject_by, done), done + 1)
    accept = np.minimum(np.searchsorted(accept_at, done, side="right"), np.minimum(reject, done)) - 1
    reject[-1] = accept[-1] + 1
    return Boundaries(accept, reject).tidied()


def walds_plans(chances: Array, trials: int, failures: int) -> Iterator[Boundaries]:
    """The textbook's straight lines for the usual nominal risks, cut off near the fixed plan's failures.

    In a very short test, one of them can fit the risks better than any that the prices give.
    """
    per_pass = math.log1p(-chances[1]) - math.log1p(-chances[0])
    per_failure = math.log(chances[0] / chances[1]) + per_pass
    for consumer, producer, most in itertools.product(_USUAL_RISKS, _USUAL_RISKS, (failures, failures + 1)):
        offsets = per_failure * np.arange(most + 1)
        accept_at = np.ceil((offsets + math.log((1 - producer) / consumer)) / per_pass)
        reject_by = np.floor((offsets + math.log(producer / (1 - consumer))) / per_pass)
        yield from_steps(np.concatenate([accept_at, reject_by]), trials)
