"""A decision diagram as arrays, evaluated one level at a time. Nothing is subtracted, so rare failures keep digits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array

Index = NDArray[np.intp]
WORKING_END, FAILED_END = 0, 1
_ENTRIES_AT_ONCE = 4_000_000
_FEWEST_AT_ONCE, _MOST_ENTRIES = 32, 64_000_000


class Solution(NamedTuple):
    """The chances of a whole, and what each of its inputs does to its failure probability."""

    failure: float
    reliability: float
    if_failed: Array
    if_working: Array
    birnbaum: Array
    """The difference of the last two, found in its own right."""


@dataclass(frozen=True, eq=False)
class Levels:
    """After the two ends come the nodes that ask about the last input, and so on up to the first."""

    widths: Index
    """The number of nodes that ask about each input."""
    if_failed: Index
    if_working: Index
    root: int

    @classmethod
    def of_a_vote(cls, fatal: int, inputs: int) -> Self:
        """A node stands for the number of further failures that would be fatal."""
        below = np.array([FAILED_END, *[WORKING_END] * fatal])
        widths, if_failed, if_working = [], [np.arange(2)], [np.arange(2)]
        made = 2
        for asked in reversed(range(inputs)):
            further = np.arange(max(fatal - asked, 1), min(fatal, inputs - asked) + 1)
            if_failed.append(below[further - 1])
            if_working.append(below[further])
            below[further] = made + np.arange(len(further))
            widths.append(len(further))
            made += len(further)
        return cls(np.array(widths[::-1]), np.concatenate(if_failed), np.concatenate(if_working), made - 1)

    def __len__(self) -> int:
        return len(self.if_failed)

    @cached_property
    def spans(self) -> list[tuple[int, slice]]:
        """Each input with its nodes, from the ends upwards."""
        edges = (2 + np.append(0, np.cumsum(self.widths[::-1]))).tolist()
        return [(len(self.widths) - 1 - at, slice(edges[at], edges[at + 1])) for at in range(len(self.widths))]

    @cached_property
    def asks(self) -> Index:
        """Each node's input. The ends come after the last."""
        return np.repeat(np.arange(len(self.widths) + 1), np.append(self.widths, 2))[::-1].copy()

    def failure(self, failures: Array) -> Array:
        """For the inputs' failure probabilities as (input, draw)."""
        step = max(_ENTRIES_AT_ONCE // len(self), min(_FEWEST_AT_ONCE, _MOST_ENTRIES // len(self)), 1)
        step = min(step, failures.shape[1])
        values = np.empty((len(self), step))
        values[WORKING_END], values[FAILED_END] = 0, 1
        found = np.empty(failures.shape[1])
        for start in range(0, len(found), step):
            start = min(start, len(found) - step)  # the last batch overlaps the one before
            batch = failures[:, start : start + step]
            self._fill(values, batch, 1 - batch)
            found[start : start + step] = values[self.root]
        return found

    def solve(self, failures: Array, reliabilities: Array) -> Solution:
        failing, working = np.zeros((2, len(self)))
        failing[FAILED_END] = working[WORKING_END] = 1
        self._fill(failing, failures, reliabilities)
        self._fill(working, failures, reliabilities)
        reached = self._chances_of_reaching(failures, reliabilities)

        # A path either passes through an input's level, or leaps over it and does not depend on that input.
        down_failed, down_working = reached * failing[self.if_failed], reached * failing[self.if_working]
        leaping = self._leaping(failing[self.root], down_failed, down_working, failures, reliabilities)
        gaps = np.where(
            failing < 0.5,
            down_failed - down_working,
            reached * (working[self.if_working] - working[self.if_failed]),
        )
        if_failed, if_working, birnbaum = (
            np.bincount(self.asks, each)[:-1].astype(float) for each in (down_failed, down_working, gaps)
        )
        return Solution(failing[self.root], working[self.root], if_failed + leaping, if_working + leaping, birnbaum)

    def _fill(self, values: Array, failures: Array, reliabilities: Array) -> None:
        for asked, nodes in self.spans:
            below, own = values[: nodes.start], values[nodes]
            below.take(self.if_failed[nodes], axis=0, out=own, mode="clip")  # the default mode would copy
            working = below.take(self.if_working[nodes], axis=0, mode="clip")
            own *= failures[asked]
            working *= reliabilities[asked]
            own += working

    def _chances_of_reaching(self, failures: Array, reliabilities: Array) -> Array:
        reached = np.zeros(len(self))
        reached[self.root] = 1
        for asked, nodes in reversed(self.spans):
            np.add.at(reached, self.if_failed[nodes], reached[nodes] * failures[asked])
            np.add.at(reached, self.if_working[nodes], reached[nodes] * reliabilities[asked])
        return reached

    def _leaping(
        self, failure: float, down_failed: Array, down_working: Array, failures: Array, reliabilities: Array
    ) -> Array:
        """For each input, the probability of the failing paths that never ask about it."""
        landing = np.zeros(len(self.widths) + 1)
        landing[self.asks[self.root]] = failure
        leaping = np.empty(len(self.widths))
        for asked, nodes in reversed(self.spans):
            leaping[asked] = landing[asked + 1 :].sum()
            np.add.at(landing, self.asks[self.if_failed[nodes]], down_failed[nodes] * failures[asked])
            np.add.at(landing, self.asks[self.if_working[nodes]], down_working[nodes] * reliabilities[asked])
        return leaping
