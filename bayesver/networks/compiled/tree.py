"""The junction tree's shape. A clique's table is flat, so that every step is one gather, sum or matrix product."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayesver.networks.elimination import aligned
from bayesver.networks.model import Model
from bayesver.networks.ordering import Steps

_DENSE_ENTRIES = 16_384

Indices = NDArray[np.intp]


@dataclass(eq=False)
class Clique:
    names: tuple[str, ...]
    """Those shared with the parent come first."""
    shape: tuple[int, ...]
    shared: int
    """The entries in the separator towards the parent."""
    parent: int
    children: list[tuple[int, Indices, slice]] = field(default_factory=list)
    """Each child, its separator's entry for each entry here, and its rows in `summing`."""
    families: list[str] = field(default_factory=list)
    """The nodes whose tables are multiplied in here."""
    homes: list[str] = field(default_factory=list)
    """The nodes whose evidence enters here, and whose posteriors are read here."""
    summing: Any = None
    """A matrix of ones that sums the clique onto each home node's states, then onto each child's separator."""
    states: slice = field(default_factory=lambda: slice(0))
    """Where the home nodes' states lie in the tree's own order."""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def entries_of(self, names: Sequence[str]) -> Indices:
        shape = [self.shape[self.names.index(name)] for name in names]
        numbered: Any = np.arange(math.prod(shape)).reshape(shape)
        return np.broadcast_to(aligned(numbered, names, self.names), self.shape).astype(np.intp).ravel()


@dataclass(frozen=True, eq=False)
class Tree:
    cliques: list[Clique]
    """Children before parents. The last is the root, which joins any separate parts of the network."""
    home: dict[str, tuple[int, int, int]]
    """For each node: its clique, and the entries before and after its axis there."""
    to_model_order: Indices

    @property
    def size(self) -> int:
        return sum(clique.size for clique in self.cliques)


def build_tree(model: Model, steps: Steps[str], small: int, most: int) -> Tree | None:
    """Neighbours merge up to `small` entries, where calls cost more than arithmetic.

    None if it would have more than the `most` entries, counting a clique once for every neighbour and node it serves.
    """
    sizes = {name: len(node.states) for name, node in model.nodes.items()}
    if any(len(near) > 50 or math.prod(map(sizes.__getitem__, near)) * sizes[name] > most for name, near in steps):
        return None
    cliques, holder = _merged_cliques(dict(steps), sizes, small)
    for name, node in model.nodes.items():
        cliques[min(holder[each] for each in (name, *node.parents))].families.append(name)
    smallest = {
        name: at for at in sorted(range(len(cliques)), key=lambda at: -cliques[at].size) for name in cliques[at].names
    }
    for name in model.nodes:
        cliques[smallest[name]].homes.append(name)
    links = sum(cliques[clique.parent].size for clique in cliques[:-1])
    if links + sum(clique.size * (1 + len(clique.homes)) for clique in cliques) > most:
        return None
    return _wired(model, cliques, sizes)


def _merged_cliques(
    separators: Mapping[str, set[str]], sizes: Mapping[str, int], small: int
) -> tuple[list[Clique], dict[str, int]]:
    """The cliques, and for each node the one in which it is summed out."""

    def entries(names: set[str]) -> int:
        return math.prod(sizes[name] for name in names)

    order = {name: at for at, name in enumerate(separators)}
    last = next(reversed(order))
    members = {name: {name, *near} for name, near in separators.items()}
    above = {name: min(near, key=order.__getitem__, default=last) for name, near in separators.items()}
    owner = {}
    for name in list(order)[:-1]:
        union = members[name] | members[above[name]]
        if entries(union) <= max(small, entries(members[name]) + entries(members[above[name]])) and len(union) <= 50:
            members[above[name]], owner[name] = union, above[name]
            del members[name]
    holder = {name: at for at, name in enumerate(members)}
    for name in reversed(owner):
        holder[name] = holder[owner[name]]
    cliques = []
    for name, own in members.items():
        names = (
            *sorted(separators[name], key=order.__getitem__),
            *sorted(own - separators[name], key=order.__getitem__),
        )
        cliques.append(
            Clique(names, tuple(sizes[each] for each in names), entries(separators[name]), holder[above[name]])
        )
    return cliques, holder


def _wired(model: Model, cliques: list[Clique], sizes: Mapping[str, int]) -> Tree:
    below: list[list[int]] = [[] for _ in cliques]
    for at, clique in enumerate(cliques[:-1]):
        below[clique.parent].append(at)
    home = {}
    order: list[int] = []
    for at, clique in enumerate(cliques):
        targets, rows = [], 0
        for name in clique.homes:
            axis = clique.names.index(name)
            home[name] = at, math.prod(clique.shape[:axis]), math.prod(clique.shape[axis + 1 :])
            targets.append(rows + clique.entries_of([name]))
            rows += sizes[name]
        clique.states = slice(len(order), len(order) + rows)
        order += [index for name in clique.homes for index in range(model.spans[name].start, model.spans[name].stop)]
        for child in below[at]:
            entries = clique.entries_of([name for name in cliques[child].names if name in clique.names])
            clique.children.append((child, entries, slice(rows, rows + cliques[child].shared)))
            targets.append(rows + entries)
            rows += cliques[child].shared
        clique.summing = _summing_matrix(np.array(targets, dtype=np.intp).reshape(-1, clique.size), rows)
    return Tree(cliques, home, np.argsort(order))


def _summing_matrix(targets: Indices, rows: int) -> Any:
    count, size = targets.shape
    if rows * size <= _DENSE_ENTRIES:
        matrix = np.zeros((rows, size))
        matrix[targets, np.arange(size)] = 1
        return matrix
    from scipy import sparse

    return sparse.csc_array((np.ones(targets.size), targets.T.ravel(), np.arange(size + 1) * count), shape=(rows, size))
