"""Madsen and Jensen's lazy propagation: a junction tree whose cliques are never multiplied out.

A message is a list of tables, and is made only when a posterior needs it. Large networks take this way.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bayesver.core.arrays import Array
from bayesver.networks.compiled.factors import Arithmetic, Table, joint, summed_onto
from bayesver.networks.model import Node
from bayesver.networks.ordering import Steps

_MOST_CHILDREN = 4
Link = tuple[int, int]
"""From one clique to a neighbour."""


class Evidence(NamedTuple):
    fixed: Mapping[str, int]
    cut: Collection[str]
    """The fixed nodes that are set from outside, so that their own tables count for nothing."""
    likelihood: Mapping[str, Array]


class LazyTree:
    """A clique for each step of the elimination. The last joins any separate parts of the network."""

    def __init__(self, nodes: Mapping[str, Node], steps: Steps[str]) -> None:
        place = {name: at for at, (name, _) in enumerate(steps)}
        self.nodes = nodes
        self.separators: list[set[str]] = [*(near for _, near in steps), set()]
        self.parents = [min(map(place.__getitem__, near), default=len(steps)) for _, near in steps]
        self.root = len(steps)
        self.parents.append(self.root)
        self.home = {
            name: min((place[each] for each in (*node.parents, name) if each in place), default=self.root)
            for name, node in nodes.items()
        }
        self._thin_out([*({name, *near} for name, near in steps), set()])
        self.neighbours: list[list[int]] = [[] for _ in self.parents]
        for clique, parent in enumerate(self.parents):
            if clique != self.root:
                self.neighbours[clique].append(parent)
                self.neighbours[parent].append(clique)
        self.families: dict[int, list[str]] = defaultdict(list)
        for name, clique in self.home.items():
            self.families[clique].append(name)
        entries = [math.prod(len(nodes[name].states) for name in each) for each in self.separators]
        largest_first = sorted(range(len(entries)), key=lambda clique: -entries[clique])
        self.narrowest = {name: clique for clique in largest_first for name in self.separators[clique]}
        """For each node, the clique with the smallest separator that holds it."""

    def separator(self, link: Link) -> set[str]:
        return self.separators[link[0] if self.parents[link[0]] == link[1] else link[1]]

    def _thin_out(self, members: Sequence[set[str]]) -> None:
        """Many children hang from copies of their clique, or each one's message would gather all the others anew."""
        children: dict[int, list[int]] = defaultdict(list)
        for clique, parent in enumerate(self.parents[: self.root]):
            children[parent].append(clique)
        for parent, below in children.items():
            while len(below) > _MOST_CHILDREN:
                for child in below[:_MOST_CHILDREN]:
                    self.parents[child] = len(self.parents)
                below[:] = [*below[_MOST_CHILDREN:], len(self.parents)]
                self.parents.append(parent)
                self.separators.append(members[parent])


@dataclass
class Propagation:
    """One set of evidence on a tree. Messages that it does not touch are shared through `resting`."""

    tree: LazyTree
    tables: Mapping[str, Table]
    evidence: Evidence
    arithmetic: Arithmetic
    resting: dict[Link, list[Table]]
    _messages: dict[Link, list[Table]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        tree, fixed = self.tree, self.evidence.fixed
        touched = [
            tree.home[name]
            for name, node in tree.nodes.items()
            if name in fixed or name in self.evidence.likelihood or not fixed.keys().isdisjoint(node.parents)
        ]
        self._touched = len(touched)
        self._touched_below = [0] * len(tree.parents)
        for clique in touched:
            while clique != tree.root:
                self._touched_below[clique] += 1
                clique = tree.parents[clique]

    def check_possible(self) -> None:
        if self._touched:
            summed_onto(self._gathered(self.tree.root), (), self.arithmetic)

    def posterior(self, name: str) -> Array:
        if name in self.evidence.fixed:
            return np.asarray(np.eye(len(self.tree.nodes[name].states))[self.evidence.fixed[name]])
        if (clique := self.tree.narrowest.get(name)) is None:
            return joint(self._gathered(self.tree.home[name]), [name], self.arithmetic)
        parent = self.tree.parents[clique]
        return joint([*self._message((clique, parent)), *self._message((parent, clique))], [name], self.arithmetic)

    def family(self, name: str) -> Array:
        """The node's joint posterior with its parents, shaped like its table."""
        scope, fixed = (*self.tree.nodes[name].parents, name), self.evidence.fixed
        free, found = [each for each in scope if each not in fixed], np.zeros(self.tables[name].values.shape)
        where = tuple(fixed.get(each, slice(None)) for each in scope)
        found[where] = joint(self._gathered(self.tree.home[name]), free, self.arithmetic) if free else 1
        return found

    def _gathered(self, clique: int, but_from: int | None = None) -> list[Table]:
        senders = [other for other in self.tree.neighbours[clique] if other != but_from]
        return [*self._own(clique), *(table for other in senders for table in self._message((other, clique)))]

    def _own(self, clique: int) -> Iterable[Table]:
        fixed, cut, likelihood = self.evidence
        for name in self.tree.families.get(clique, ()):
            if name in likelihood:
                yield self.arithmetic.of(Table.of((name,), likelihood[name], None))
            if name in cut:
                continue
            scope, values, heads, log_floor = table = self.tables[name]
            if not fixed.keys().isdisjoint(scope):
                rows = np.asarray(values[tuple(fixed.get(each, slice(None)) for each in scope)])
                free = tuple(each for each in scope if each not in fixed)
                table = Table(free, rows, None if name in fixed else heads, log_floor)
            yield self.arithmetic.of(table)

    def _store(self, link: Link) -> dict[Link, list[Table]]:
        sender, receiver = link
        upwards = self.tree.parents[sender] == receiver
        behind = self._touched_below[sender] if upwards else self._touched - self._touched_below[receiver]
        return self._messages if behind else self.resting

    def _message(self, wanted: Link) -> list[Table]:
        """With a stack of its own, since the tree can be thousands of cliques deep."""
        waiting = [wanted]
        while wanted not in self._store(wanted):
            sender, receiver = link = waiting[-1]
            inputs = [(other, sender) for other in self.tree.neighbours[sender] if other != receiver]
            if missing := [each for each in inputs if each not in self._store(each)]:
                waiting += missing
                continue
            tables = self._gathered(sender, receiver)
            self._store(link)[waiting.pop()] = summed_onto(tables, self.tree.separator(link), self.arithmetic)
        return self._store(wanted)[wanted]
