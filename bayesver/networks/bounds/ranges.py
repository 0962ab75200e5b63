"""A network whose table entries are ranges, with the evidence worked into it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesver.core.arrays import Array, log_of
from bayesver.core.errors import InputError
from bayesver.networks.elimination import Factor, contract
from bayesver.networks.model import Node, reach
from bayesver.networks.ordering import affordable_order
from bayesver.networks.scenario import Scenario

SLACK = 4e-15
"""Rounding in a row's sum. Probability left over by less than this is none, so that zeros stay zeros."""
MOST_ENTRIES = 20_000_000


@dataclass(frozen=True, eq=False)
class RangedNode:
    name: str
    parents: tuple[str, ...]
    low: Array
    high: Array
    likelihood: Array | None
    """The weight that the evidence gives each state, if there is any on this node."""

    @property
    def scope(self) -> tuple[str, ...]:
        return (*self.parents, self.name)

    def factor(self, table: Array, leading: tuple[object, ...] = ()) -> Factor:
        return Factor((*leading, *self.scope), log_of(table if self.likelihood is None else table * self.likelihood))


def with_evidence(
    nodes: Mapping[str, Node], scenario: Scenario, *, alpha: float = 0.0, vertex: int | None = None
) -> dict[str, RangedNode]:
    """The ranges at `alpha`, or the single tables at `vertex`.

    Children keep only the rows that the observations leave. An observed node has two states left, "as observed" and
    "anything else", which spares the search every corner that differs only among the others.
    """
    fixed, ranged = scenario.fixed, {}
    for name, node in nodes.items():
        rows = tuple(fixed.get(parent, slice(None)) for parent in node.parents)
        low, high = (table[rows] for table in (node.ranges(alpha) if vertex is None else (node.table(vertex),) * 2))
        likelihood = scenario.likelihood.get(name)
        if name in fixed:
            low, high = (_one_against_the_rest(table, fixed[name]) for table in (low, high))
            likelihood = np.array([1.0, 0.0])
        parents = tuple(parent for parent in node.parents if parent not in fixed)
        ranged[name] = RangedNode(name, parents, low, high, likelihood)
    return ranged


def sizes_of(nodes: Iterable[RangedNode]) -> dict[object, int]:
    return {node.name: node.low.shape[-1] for node in nodes}


def relevant_to(nodes: Mapping[str, RangedNode], target: str) -> list[RangedNode]:
    """The nodes that can move the target's posterior: ancestors of it or of the evidence that are joined to it."""
    ancestors = _ancestors(nodes, [target])
    links: dict[str, list[str]] = {name: list(nodes[name].parents) for name in ancestors}
    for name in ancestors:
        for parent in nodes[name].parents:
            links[parent].append(name)
    joined = reach([target], links.__getitem__)
    return [node for name, node in nodes.items() if name in joined]


def log_chance_of_evidence(nodes: Mapping[str, RangedNode]) -> float:
    """Exact for single tables. For ranges it is minus infinity only if every network rules the evidence out."""
    ancestors = _ancestors(nodes, [])
    part = [node for name, node in nodes.items() if name in ancestors]
    return float(contract([node.factor(reachable(node)[1]) for node in part], order_within_limit(part, ()), ()))


def order_within_limit(nodes: Sequence[RangedNode], keep: Sequence[str]) -> list[Any]:
    order = affordable_order([node.scope for node in nodes], sizes_of(nodes), keep, MOST_ENTRIES)
    if order is None:
        raise InputError(
            f"the network is too densely linked: inference needs a table of more than {MOST_ENTRIES:,} entries, "
            "which is the limit. Remove some links, or merge states."
        )
    return order


def reachable(node: RangedNode) -> tuple[Array, Array]:
    """The ranges without the values that a row summing to 1 cannot take."""
    width = node.high - node.low
    free = 1 - node.low.sum(axis=-1, keepdims=True)
    forced = free - (width.sum(axis=-1, keepdims=True) - width)
    return node.low + np.where(forced > SLACK, forced, 0), node.low + handed_out(free, width)


def handed_out(free: Array, width: Array) -> Array:
    """How much of the `free` probability an entry of this width takes when it has first call on it."""
    return np.where(free >= width - SLACK, width, np.where(free > SLACK, free, 0))


def _one_against_the_rest(table: Array, state: int) -> Array:
    return np.stack([table[..., state], np.delete(table, state, axis=-1).sum(axis=-1)], axis=-1)


def _ancestors(nodes: Mapping[str, RangedNode], targets: list[str]) -> set[str]:
    """Of the targets and of the evidence, themselves included."""
    starts = [*targets, *(name for name, node in nodes.items() if node.likelihood is not None)]
    return reach(starts, lambda name: nodes[name].parents)
