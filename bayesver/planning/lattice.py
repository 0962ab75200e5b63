"""The lattice of (trials, failures): the best stop-early boundaries for given prices, and their length."""

import math
from collections.abc import Callable

import numpy as np

from bayesver.core.arrays import Array
from bayesver.decisions.sequential import Boundaries


class Lattice:
    """For each cell, one path's chance under the prior, at the limit and at the target, scaled to sum to 1.

    Failures far above what the limit would give are left out: there the test always rejects.
    """

    def __init__(self, trials: int, at_limit: float, at_target: float, log_path: Callable[[int, Array], Array]) -> None:
        self.trials = trials
        width = min(math.ceil(trials * at_limit + 6 * math.sqrt(trials * at_limit) + 5), trials)
        self._shares: list[Array] = []
        self._steps: list[Array] = []
        self._next_fails: list[Array] = []
        earlier = None
        for done in range(trials + 1):
            failures = np.arange(min(done, width + 1) + 1.0)
            paths = [failures * math.log(p) + (done - failures) * math.log1p(-p) for p in (at_limit, at_target)]
            logs = np.array([log_path(done, failures), *paths])
            scale = np.logaddexp.reduce(logs, axis=0)
            self._shares.append(np.exp(logs - scale)[:, : width + 1])
            if earlier is not None:
                cells = min(done, width + 1)
                self._steps.append(
                    np.exp([scale[:cells] - earlier[1][:cells], scale[1 : cells + 1] - earlier[1][:cells]])
                )
                self._next_fails.append(np.exp(logs[0, 1 : cells + 1] - earlier[0][:cells]))
            earlier = logs[0], scale

    def expected_trials(self, plan: Boundaries) -> float:
        """Under the prior, by following its predicted chance of each next failure."""
        going, first, trials = np.ones(1), 0, 0.0
        for done, (accept, reject) in enumerate(zip(plan.accept.tolist(), plan.reject.tolist(), strict=True)):
            trials += float(going.sum())
            after = np.zeros(len(going) + 1)
            after[1:] = going * self._next_fails[done][first : first + len(going)]
            after[:-1] += going - after[1:]
            cut = max(accept + 1 - first, 0)
            going, first = after[cut : max(reject - first, 0)], first + cut
        return trials

    def best(self, consumer_price: float, producer_price: float) -> Boundaries:
        """Backward induction on expected trials plus each risk times its price."""
        accept, reject = np.empty(self.trials, np.intp), np.empty(self.trials, np.intp)
        cost = np.zeros(0)
        for done in range(self.trials, 0, -1):
            prior, at_limit, at_target = self._shares[done]
            accepting, rejecting = consumer_price * at_limit, producer_price * at_target
            if done == self.trials:
                onward = np.full(len(prior), np.inf)
            else:
                passing, failing = self._steps[done]
                onward = prior + passing * cost[: len(prior)] + failing * cost[1 : len(prior) + 1]
            # Only the runs at the two ends stop, so that each row is a pair of numbers that a crew can follow.
            accepts = np.append(accepting <= np.minimum(onward, rejecting), False)
            low = int(accepts.argmin())
            goes_on = np.flatnonzero(rejecting[low:] > onward[low:])
            high = low + (int(goes_on[-1]) + 1 if len(goes_on) else 0)
            cost = np.concatenate([accepting[:low], onward[low:high], rejecting[high:], [0.0]])
            accept[done - 1], reject[done - 1] = low - 1, high
        return Boundaries(accept, reject).tidied()
