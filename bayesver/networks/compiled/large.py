"""Questions on a large network, each put to the part of it that the question needs."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, lru_cache

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown
from bayesver.networks.compiled import factors
from bayesver.networks.compiled.factors import Arithmetic, Impossible, InLogarithms, Table, TooLarge, Underflow
from bayesver.networks.compiled.lazy import Evidence, LazyTree, Link, Propagation
from bayesver.networks.model import Model
from bayesver.networks.ordering import Steps, best_steps

Reading = Callable[[Propagation, str], Array]


class LargeNetwork:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._tree = lru_cache(4)(self._new_tree)
        self._tables = lru_cache(None)(self._new_tables)
        self._resting: Callable[[LazyTree, int], dict[Link, list[Table]]] = lru_cache(6)(lambda tree, vertex: {})

    @cached_property
    def steps(self) -> Steps[str]:
        """For the whole network."""
        return self._steps_for(self.model.nodes, ())

    def read(
        self, reading: Reading, names: Sequence[str], evidence: Evidence, vertex: int, also: Iterable[str] = ()
    ) -> dict[str, Array] | None:
        """None if the evidence is impossible. Nodes that like questions will `also` need let them share a tree."""
        observed = [*evidence.fixed, *evidence.likelihood]
        try:
            try:
                tree = self._tree(self.model.with_ancestors([*names, *observed, *also]))
                return self._read(reading, names, tree, evidence, vertex)
            except TooLarge:
                return {name: self._read_alone(reading, name, evidence, vertex) for name in names}
        except Impossible:
            return None

    def _read_alone(self, reading: Reading, name: str, evidence: Evidence, vertex: int) -> Array:
        """On a tree for just this node and this evidence."""
        tree = self._new_tree(self.model.with_ancestors([name, *evidence.fixed, *evidence.likelihood]), evidence.fixed)
        try:
            return self._read(reading, [name], tree, evidence, vertex)[name]
        except TooLarge:
            raise InputError(
                f"the network is too densely linked: node {shown(name)} needs a table of more than "
                f"{factors.MOST_ENTRIES:,} entries, which is the limit. Name other targets, or give less evidence."
            ) from None

    def _read(
        self, reading: Reading, names: Sequence[str], tree: LazyTree, evidence: Evidence, vertex: int
    ) -> dict[str, Array]:
        def by(arithmetic: Arithmetic, resting: dict[Link, list[Table]]) -> dict[str, Array]:
            propagation = Propagation(tree, self._tables(vertex), evidence, arithmetic, resting)
            propagation.check_possible()
            return {name: reading(propagation, name) for name in names}

        try:
            return by(Arithmetic(), self._resting(tree, vertex))
        except Underflow:
            return by(InLogarithms(), {})

    def _new_tree(self, names: frozenset[str], fixed: Collection[str] = ()) -> LazyTree:
        nodes = {name: node for name, node in self.model.nodes.items() if name in names}
        is_whole = len(nodes) == len(self.model.nodes) and not fixed
        return LazyTree(nodes, self.steps if is_whole else self._steps_for(nodes, fixed))

    def _steps_for(self, names: Collection[str], fixed: Collection[str]) -> Steps[str]:
        nodes = self.model.nodes
        scopes = [[each for each in (*nodes[name].parents, name) if each not in fixed] for name in names]
        return best_steps(scopes, {name: len(nodes[name].states) for name in names})

    def _new_tables(self, vertex: int) -> dict[str, Table]:
        return {
            name: Table.of((*node.parents, name), node.table(vertex), frozenset([name]))
            for name, node in self.model.nodes.items()
        }
