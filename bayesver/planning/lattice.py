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
        self._past_the_edge: list[Array] = []
        self._steps: list[Array] = []
        self._next_fails: list[Array] = []
        earlier = None
        for done in range(trials + 1):
            failures = np.arange(min(done, width + 1) + 1.0)
            paths = [failures * math.log(p) + (done - failures) * math.log1p(-p) for p in (at_limit, at_target)]
            logs = np.array([log_path(done, failures), *paths])
            scale = np.logaddexp.reduce(logs, axis=0)
            self._shares.append(np.exp(logs - scale)[:, : width + 1])
            self._past_the_edge.append(np.exp(logs[2, -1:] - scale[-1:]))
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
            failing = self._next_fails[done][first : first + len(going)]
            going, first = _one_trial_on(going, failing, first, accept, reject)
        return trials

    def least_cost(self, consumer_price: float, producer_price: float) -> float:
        """The priced minimum over all plans, including those whose rows are no pair of numbers."""
        cost = np.zeros(0)
        for done in range(self.trials, -1, -1):
            prior, at_limit, at_target = self._shares[done]
            best = np.minimum(consumer_price * at_limit, producer_price * at_target)
            if done < self.trials:
                passing, failing = self._steps[done]
                onward = prior + passing * cost[: len(prior)] + failing * cost[1 : len(prior) + 1]
                best = np.minimum(best, onward) if done else onward / prior
            cost = np.append(best, 0.0)
        return float(cost[0])

    def best(self, consumer_price: float, producer_price: float, *, free_edge: bool = False) -> Boundaries:
        """Backward induction on expected trials plus each risk times its price.

        With `free_edge`, rejecting past the lattice's edge costs nothing, as in version 0.1. Under a very sure prior
        the plan then runs for that edge, and rejects late.
        """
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
            edge = self._past_the_edge[done] * (0 if free_edge else producer_price)
            cost = np.concatenate([accepting[:low], onward[low:high], rejecting[high:], edge])
            accept[done - 1], reject[done - 1] = low - 1, high
        return Boundaries(accept, reject).tidied()


def expected_trials(plan: Boundaries, log_path: Callable[[int, Array], Array]) -> float:
    """For any plan, without laying out a lattice."""
    going, first, trials = np.ones(1), 0, 0.0
    for done, (accept, reject) in enumerate(zip(plan.accept.tolist(), plan.reject.tolist(), strict=True)):
        trials += float(going.sum())
        failures = first + np.arange(float(len(going)))
        failing = np.exp(log_path(done + 1, failures + 1) - log_path(done, failures))
        going, first = _one_trial_on(going, failing, first, accept, reject)
    return trials


def _one_trial_on(going: Array, failing: Array, first: int, accept: int, reject: int) -> tuple[Array, int]:
    """The chances of the counts of failures that still go on, and the least of those counts."""
    after = np.zeros(len(going) + 1)
    after[1:] = going * failing
    after[:-1] += going - after[1:]
    cut = max(accept + 1 - first, 0)
    return after[cut : max(reject - first, 0)], first + cut
