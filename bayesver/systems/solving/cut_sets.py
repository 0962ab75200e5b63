"""Minimal cut sets: how many there are, and the likeliest, without ever listing them all."""

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesver.systems.solving.decomposition import Decomposition
from bayesver.systems.solving.levels import FAILED_END, WORKING_END, Levels
from bayesver.systems.solving.modules import DependentGroup, Input, Module, Series, Vote

LEADING = 20
MOST_NODES = 3_000_000
_LEAST_CHANCE = 1e-300


class _Cut(NamedTuple):
    cost: float
    """Minus the logarithm of its probability."""
    units: tuple[str, ...]


class _Cuts(NamedTuple):
    number: int
    leading: Sequence[_Cut]


@dataclass(frozen=True)
class CutSet:
    units: tuple[str, ...]
    probability: float
    """That all of them fail."""


@dataclass(frozen=True)
class CutSets:
    count: int
    leading: tuple[CutSet, ...]


def cut_sets(structure: Decomposition, failures: Mapping[str, float]) -> CutSets | None:
    """Of a monotone structure. None if they pass the limit."""
    found: dict[Input, _Cuts] = {
        unit: _Cuts(1, [_Cut(-math.log(max(failure, _LEAST_CHANCE)), (unit,))]) for unit, failure in failures.items()
    }
    for module in structure.modules:
        if (cuts := _of_a_module(module, [found.pop(each) for each in module.inputs])) is None:
            return None
        found[module] = cuts
    count, leading = found[structure.modules[-1]]
    listed = [CutSet(tuple(sorted(cut.units)), math.prod(failures[unit] for unit in cut.units)) for cut in leading]
    listed.sort(key=lambda cut: (-float(f"{cut.probability:.12g}"), len(cut.units), cut.units))
    return CutSets(count, tuple(listed))


def _of_a_module(module: Module, inputs: Sequence[_Cuts]) -> _Cuts | None:
    if isinstance(module, Series):
        merged = heapq.merge(*(each.leading for each in inputs))
        return _Cuts(sum(each.number for each in inputs), list(itertools.islice(merged, LEADING)))
    if (paths := _paths(module)) is None:
        return None
    number = _count(paths, [each.number for each in inputs])
    return _Cuts(number, list(itertools.islice(_likeliest_first(paths, [each.leading for each in inputs]), LEADING)))


def _paths(module: Module) -> Levels | None:
    """A diagram with one path for each of its minimal cut sets. A vote's own diagram is that already."""
    if not isinstance(module, DependentGroup):
        return module.levels if isinstance(module, Vote) else Levels.of_a_vote(len(module.inputs), len(module.inputs))
    from bayesver.systems.solving.oxidd_adapter import minimal_cuts_of

    if len(module.levels) > MOST_NODES:
        return None
    limits = (min(40 * len(module.levels), 5 * MOST_NODES), 5 * MOST_NODES)  # room costs time to set up
    return next(filter(None, (minimal_cuts_of(module.levels, most) for most in dict.fromkeys(limits))), None)


def _count(paths: Levels, weights: Sequence[int]) -> int:
    """In Python's integers, since the count can pass any fixed width."""
    counts = np.zeros(len(paths), dtype=object)
    counts[FAILED_END] = 1
    for asked, nodes in paths.spans:
        counts[nodes] = counts[paths.if_failed[nodes]] * weights[asked] + counts[paths.if_working[nodes]]
    return int(counts[paths.root])


def _likeliest_first(paths: Levels, inputs: Sequence[Sequence[_Cut]]) -> Iterator[_Cut]:
    """Each round follows the best way on from one turning, and queues the turnings that it passes."""
    least = np.zeros(len(paths))
    least[WORKING_END] = math.inf
    for asked, nodes in paths.spans:
        own = inputs[asked][0].cost if inputs[asked] else math.inf
        least[nodes] = np.minimum(least[paths.if_failed[nodes]] + own, least[paths.if_working[nodes]])

    def turning(node: int, so_far: _Cut, choice: int) -> tuple[float, int, _Cut, int]:
        """At a node: its input's cut set of that rank, or with -1 the input working."""
        if choice < 0:
            return so_far.cost + least.item(paths.if_working.item(node)), node, so_far, choice
        options = inputs[paths.asks.item(node)]
        own = options[choice].cost if choice < len(options) else math.inf
        return so_far.cost + own + least.item(paths.if_failed.item(node)), node, so_far, choice

    if paths.root == FAILED_END:
        yield _Cut(0.0, ())
    queue = sorted(turning(paths.root, _Cut(0.0, ()), choice) for choice in (-1, 0) if paths.root > FAILED_END)
    while queue and queue[0][0] < math.inf:
        _, node, so_far, choice = heapq.heappop(queue)
        while True:
            if choice >= 0:
                heapq.heappush(queue, turning(node, so_far, choice + 1))
                taken = inputs[paths.asks.item(node)][choice]
                so_far = _Cut(so_far.cost + taken.cost, so_far.units + taken.units)
            node = (paths.if_working if choice < 0 else paths.if_failed).item(node)
            if node == FAILED_END:
                break
            best, other = sorted([turning(node, so_far, -1), turning(node, so_far, 0)])
            heapq.heappush(queue, other)
            choice = best[3]
        yield so_far
