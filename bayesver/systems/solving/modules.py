"""The kinds of module. Each has inputs that are independent of one another, and fails by a rule of its own."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesver.core.arrays import Array, log_of
from bayesver.systems.solving.levels import Levels, Solution

_ENTRIES_IN_CACHE = 32_000


@dataclass(frozen=True, eq=False, repr=False)
class Module(ABC):
    inputs: tuple["Module | str", ...]

    @property
    def steps(self) -> int:
        """The work of one evaluation."""
        return len(self.inputs)

    @abstractmethod
    def failure(self, failures: Array) -> Array:
        """For the inputs' failure probabilities as (input, draw)."""

    @abstractmethod
    def solve(self, failures: Array, reliabilities: Array) -> Solution:
        """For one value of each input."""


Input = Module | str


class Series(Module):
    def failure(self, failures: Array) -> Array:
        total = failures[0].copy()
        for failure in failures[1:]:
            total += failure * (1 - total)
        return np.asarray(total)

    def solve(self, failures: Array, reliabilities: Array) -> Solution:
        logs = np.where(failures < 0.5, np.log1p(-failures.clip(max=0.5)), log_of(reliabilities))
        failure = abs(np.expm1(logs.sum())) if len(logs) > 1 else failures[0]
        another_fails, others_work = (
            abs(np.expm1(_of_the_others(np.add, logs))),
            _of_the_others(np.multiply, reliabilities),
        )
        return Solution(
            failure, float(reliabilities.prod()), np.ones(len(logs)), np.asarray(another_fails), others_work
        )


class Parallel(Module):
    def failure(self, failures: Array) -> Array:
        return np.asarray(failures.prod(axis=0))

    def solve(self, failures: Array, reliabilities: Array) -> Solution:
        others = _of_the_others(np.multiply, failures)
        first_to_work = reliabilities * np.append(1, np.cumprod(failures)[:-1])
        return Solution(float(failures.prod()), float(first_to_work.sum()), others, np.zeros(len(others)), others)


def _of_the_others(operation: np.ufunc, values: Array) -> Array:
    """For each value, the sum or product of all the rest."""
    before, after = (operation.accumulate(np.append(operation.identity, each[:-1])) for each in (values, values[::-1]))
    return np.asarray(operation(before, after[::-1]))


@dataclass(frozen=True, eq=False, repr=False)
class Vote(Module):
    """Fails with `fatal` of its inputs. It counts failures or successes, whichever decides sooner."""

    fatal: int

    @property
    def deciding(self) -> int:
        return min(self.fatal, len(self.inputs) - self.fatal + 1)

    @property
    def counts_failures(self) -> bool:
        return self.deciding == self.fatal

    @property
    def steps(self) -> int:
        return self.deciding * (len(self.inputs) - self.deciding + 1)

    @cached_property
    def levels(self) -> Levels:
        return Levels.of_a_vote(self.fatal, len(self.inputs))

    def with_no_input(self, draws: int) -> Array:
        """Row j is the chance of failure if a count of j were to decide."""
        tally = np.full((self.deciding + 1, draws), 0.0 if self.counts_failures else 1.0)
        tally[0] = 1 - tally[0]
        return tally

    def with_one_more(self, tally: Array, failure: Array) -> Array:
        """Its rows but the first, after one more input."""
        counted, passed_over = (failure, 1 - failure) if self.counts_failures else (1 - failure, failure)
        after = tally[1:] * passed_over
        after += tally[:-1] * counted
        return np.asarray(after)

    def failure(self, failures: Array) -> Array:
        step = max(_ENTRIES_IN_CACHE // self.deciding, 64)
        batches = (failures[:, start : start + step] for start in range(0, failures.shape[1], step))
        return np.concatenate([self._failure_in_a_batch(batch) for batch in batches])

    def _failure_in_a_batch(self, failures: Array) -> Array:
        tally = self.with_no_input(failures.shape[1])
        for done, failure in enumerate(failures, 1):
            still_open = tally[max(self.deciding - len(failures) + done, 1) - 1 : done + 1]
            still_open[1:] = self.with_one_more(still_open, failure)
        return np.asarray(tally[-1])

    def solve(self, failures: Array, reliabilities: Array) -> Solution:
        return self.levels.solve(failures, reliabilities)


@dataclass(frozen=True, eq=False, repr=False)
class DependentGroup(Module):
    """Gates among which inputs recur, or are negated."""

    levels: Levels

    @property
    def steps(self) -> int:
        return len(self.levels)

    def failure(self, failures: Array) -> Array:
        return self.levels.failure(failures)

    def solve(self, failures: Array, reliabilities: Array) -> Solution:
        return self.levels.solve(failures, reliabilities)
