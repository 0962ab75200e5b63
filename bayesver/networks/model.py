"""A validated network: its nodes, their tables and the graph."""

import graphlib
import itertools
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from bayesver.core.arrays import Array, shares
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.forms import require_unique
from bayesver.core.notices import Notice
from bayesver.core.snapshots import Snapshot
from bayesver.evidence.mass import ROUNDING
from bayesver.networks.experts import Panel

VERTICES = ("low", "middle", "high")
MOST_NODES = 5000
MOST_TABLE_ENTRIES = 5_000_000
MOST_PARENTS = 30
MOST_STATES = 1000
MOST_ENTRIES_IN_ALL = 20_000_000


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    states: tuple[str, ...]
    parents: tuple[str, ...]
    values: Array
    """The table as given, indexed by (vertex, *parents, state). A crisp table has one vertex."""
    title: str | None = None
    anchors: tuple[str, ...] = ()
    panel: Panel | None = None
    """How the experts' opinions became `values`, if they did."""
    stated_active: int | None = None
    """The state that a gate counts, or that the file names as active."""
    chain: tuple["Node", ...] = ()
    """A wide gate has no table of its own. These stand in for it; `values` and its name are the last one's."""
    position: tuple[float, float] | None = None
    """Of its centre in the file's own drawing, with y downwards."""

    @property
    def fuzzy(self) -> bool:
        return len(self.values) > 1 or any(link.fuzzy for link in self.chain)

    def table(self, vertex: int = 1) -> Array:
        """The ordinary table at a vertex, with its rows normalised."""
        return np.asarray(self._tables[vertex if self.fuzzy else 0])

    def ranges(self, alpha: float) -> tuple[Array, Array]:
        """The least and the greatest value of each entry."""
        middle = self.table()
        if not self.fuzzy:
            return middle, middle
        low = np.minimum(self.values.min(axis=0), middle)
        high = np.minimum(np.maximum(self.values.max(axis=0), middle), 1)
        return (1 - alpha) * low + alpha * middle, (1 - alpha) * high + alpha * middle

    def state_index(self, state: object) -> int:
        if str(state) not in self.states:
            raise InputError(f"node {shown(self.name)} has no state {shown(state)}. {suggestion(state, self.states)}")
        return self.states.index(str(state))

    @cached_property
    def _tables(self) -> Array:
        if len(self.values) == 1:
            return np.asarray(self.values / (self.values @ np.ones(len(self.states)))[..., None])
        return shares(np.where(self.values.any(axis=-1, keepdims=True), self.values, self.values[1]))


@dataclass(frozen=True)
class Therp:
    node: str
    basic_hep: float

    @property
    def error_probabilities(self) -> Array:
        """At zero, low, moderate, high and complete dependence."""
        basic = self.basic_hep
        return np.array([basic, (1 + 19 * basic) / 20, (1 + 6 * basic) / 7, (1 + basic) / 2, 1])


@dataclass(frozen=True, eq=False)
class Model:
    nodes: Mapping[str, Node]
    """In the order in which they were given."""
    title: str | None = None
    therp: Therp | None = None
    notices: tuple[Notice, ...] = ()
    snapshots: tuple[Snapshot, ...] = ()
    """The file that it was read from, then any that the file extends."""

    @property
    def path(self) -> Path | None:
        return self.snapshots[0].path if self.snapshots else None

    @cached_property
    def fuzzy(self) -> bool:
        return any(node.fuzzy for node in self.nodes.values())

    @property
    def vertices(self) -> tuple[int, ...]:
        return (0, 1, 2) if self.fuzzy else (1,)

    @cached_property
    def tabular(self) -> "Model":
        """The same with a table for every node. The hidden nodes of wide gates come last, so no other one moves."""
        if not any(node.chain for node in self.nodes.values()):
            return self
        nodes = {name: node.chain[-1] if node.chain else node for name, node in self.nodes.items()}
        hidden = {link.name: link for node in self.nodes.values() for link in node.chain[:-1]}
        return replace(self, nodes=nodes | hidden)

    @cached_property
    def rows(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.nodes)}

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Where each node's states lie when all nodes' states are laid end to end."""
        ends = itertools.accumulate((len(node.states) for node in self.nodes.values()), initial=0)
        return dict(zip(self.nodes, itertools.starmap(slice, itertools.pairwise(ends)), strict=True))

    @cached_property
    def state_count(self) -> int:
        return sum(len(node.states) for node in self.nodes.values())

    @cached_property
    def codes(self) -> dict[tuple[str, str], int]:
        """For each node and state: the state's index times the number of nodes, plus the node's row."""
        return {
            (name, state): at * len(self.nodes) + self.rows[name]
            for name, node in self.nodes.items()
            for at, state in enumerate(node.states)
        }

    @cached_property
    def zero_roots(self) -> frozenset[tuple[str, int]]:
        """The roots' states that have probability zero at some vertex."""
        roots = [node for node in self.nodes.values() if not node.parents]
        return frozenset(
            (node.name, int(state))
            for node in roots
            for vertex in self.vertices
            for state in np.flatnonzero(node.table(vertex) == 0)
        )

    @cached_property
    def children(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self.nodes}
        for name, node in self.nodes.items():
            for parent in node.parents:
                found[parent].append(name)
        return found

    def with_ancestors(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset(reach(names, lambda name: self.nodes[name].parents))

    def with_therp(self, targets: Sequence[str]) -> Sequence[str]:
        """The error probability needs THERP's node, even if it was not asked about."""
        return [*targets, self.therp.node] if self.therp and self.therp.node not in targets else targets

    def nearest(self, start: Sequence[str], most: int) -> list[str]:
        """Up to `most` nodes, found outwards from these along the links, in the model's order."""
        if len(self.nodes) <= most:
            return list(self.nodes)
        near = list(dict.fromkeys(start))
        for name in near:
            if len(near) < most:
                near += [other for other in (*self.nodes[name].parents, *self.children[name]) if other not in near]
        return sorted(near[:most], key=self.rows.__getitem__)

    def leading_node(self, targets: Sequence[str], fixed: Collection[str]) -> str:
        """What a result leads with: THERP's node if asked for, else the first one named, else the last effect."""
        free = [name for name in targets if name not in fixed] or list(targets)
        if self.therp and self.therp.node in free:
            return self.therp.node
        if len(targets) < len(self.nodes):
            return free[0]
        causes = {parent for name in free for parent in self.nodes[name].parents}
        return [name for name in free if name not in causes][-1]

    def node(self, name: object) -> Node:
        if not isinstance(name, str) or name not in self.nodes:
            raise InputError(f"there is no node {shown(name)}. {suggestion(name, self.nodes)}")
        return self.nodes[name]


def reach(starts: Iterable[str], links: Callable[[str], Iterable[str]]) -> set[str]:
    seen, waiting = set(), list(starts)
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            waiting.extend(links(name))
    return seen


def check_structure(nodes: Sequence[tuple[str, Sequence[str], Sequence[str]]], chained: Collection[str] = ()) -> None:
    """Check each node's (name, states, parents), before any table is built on them. The `chained` will have none."""
    if not 0 < len(nodes) <= MOST_NODES:
        raise InputError(f"the network has {len(nodes):,} nodes, but must have from 1 to the limit of {MOST_NODES:,}.")
    require_unique([name for name, _, _ in nodes], "node")
    sizes = {name: len(states) for name, states, _ in nodes}
    total = 0
    for name, states, parents in nodes:
        place = f"node {shown(name)}"
        if not 0 < len(states) <= MOST_STATES:
            raise InputError(f"{place} has {len(states):,} states. List from 1 to the limit of {MOST_STATES:,}.")
        for noun, names in (("state", states), ("parent", parents)):
            if len(set(names)) < len(names):
                twice = next(each for index, each in enumerate(names) if each in names[:index])
                raise InputError(f"{place} has the {noun} {shown(twice)} twice. List each {noun} once.")
        for parent in parents:
            if parent not in sizes:
                raise InputError(
                    f"{place} has the parent {shown(parent)}, which is no node. {suggestion(parent, sizes)}"
                )
        if name in chained:
            continue
        entries = math.prod(sizes[each] for each in (*parents, name))
        if entries > MOST_TABLE_ENTRIES or len(parents) > MOST_PARENTS:
            raise InputError(
                f"{place} has {len(parents)} parents, and its table would pass the limit of {MOST_PARENTS} parents or "
                f"{MOST_TABLE_ENTRIES:,} entries. Make it a gate, or group some parents under another node."
            )
        if (total := total + entries) > MOST_ENTRIES_IN_ALL:
            raise InputError(f"the tables pass the limit of {MOST_ENTRIES_IN_ALL:,} entries in all. Use fewer parents.")
    try:
        graphlib.TopologicalSorter({name: parents for name, _, parents in nodes}).prepare()
    except graphlib.CycleError as error:
        raise InputError(
            f"the parents form a cycle: {' -> '.join(error.args[1])}. Remove one of those links."
        ) from None


def row_label(parents: Sequence[tuple[str, Sequence[str]]], index: Iterable[int]) -> str:
    """` for A=yes, B=no`, from each parent's (name, states); nothing for a root."""
    settings = [f"{name}={states[state]}" for (name, states), state in zip(parents, index, strict=False)]
    return f" for {', '.join(settings)}" if settings else ""


def check_rows(values: Array, parents: Sequence[tuple[str, Sequence[str]]], tolerance: float = ROUNDING) -> None:
    """Every row of a crisp table must sum to 1, and every fuzzy row must be able to."""
    if not (np.isfinite(values).all() and values.min() >= 0):
        index = np.argwhere(~np.isfinite(values) | (values < 0))[0]
        raise InputError(f"the row{row_label(parents, index[1:])} has {values[tuple(index)]:g}. Give probabilities.")
    least, most = values.min(axis=0).sum(axis=-1), values.max(axis=0).sum(axis=-1)
    wrong = (least > 1 + tolerance + 1e-12) | (most < 1 - tolerance - 1e-12) | ~values[len(values) // 2].any(axis=-1)
    if wrong.any():
        at = tuple(np.argwhere(wrong)[0])
        sums = ", ".join(dict.fromkeys(f"{vertex[at].sum():.6g}" for vertex in values))
        raise InputError(f"the row{row_label(parents, at)} sums to {sums}, but must sum to 1. Correct its values.")
