"""A model's compiled forms, made on first use and kept.

A small network's cliques are multiplied out, which is fastest. A large one is answered lazily.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.networks.compiled.large import LargeNetwork
from bayesver.networks.compiled.lazy import Evidence, Propagation
from bayesver.networks.compiled.propagation import Potentials
from bayesver.networks.compiled.tree import Tree, build_tree
from bayesver.networks.model import Model
from bayesver.networks.scenario import Scenario

MOST_FOR_ONE, MOST_FOR_MANY = 4_000_000, 20_000_000
"""The entries in a tree that is worth multiplying out. About 1 GB at the worst."""
_SMALL_FOR_ONE, _SMALL_FOR_MANY = 400, 16
_ENTRIES_AT_ONCE = 4_000_000
_MOST_SCENARIOS_AT_ONCE = 500
UNOBSERVED = -1

Posteriors = dict[int, Array]
"""All states end to end, by vertex, for those at which the evidence is possible."""


class Engine:
    """Its arrays have a place for every node's states, but only the targets' are sure to be filled."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._large = LargeNetwork(model.tabular)
        self._potentials = lru_cache(8)(lambda tree, vertex, cut: Potentials(tree, model.tabular, vertex, cut))
        self._baselines = lru_cache(4)(self._new_baselines)

    def __reduce__(self) -> tuple[type["Engine"], tuple[Model]]:
        return Engine, (self.model,)

    @property
    def is_small(self) -> bool:
        return self._for_one is not None

    @property
    def fills_every_node_of_a_batch(self) -> bool:
        return self._for_many is not None

    def baselines(self, targets: Sequence[str]) -> Posteriors:
        """With no evidence."""
        return self._baselines(() if self._for_one else tuple(targets))

    def posterior(self, scenario: Scenario, vertex: int, targets: Sequence[str]) -> Array | None:
        """None if the evidence is impossible."""
        if self._for_one is None:
            return self._lazily(scenario, vertex, targets)
        potentials = self._potentials(self._for_one, vertex, self._cut(scenario))
        found = potentials.posteriors(self._likelihoods(scenario), 1)[: self.model.state_count, 0]
        return found if found.any() else None

    def families(self, scenario: Scenario, vertex: int, names: Sequence[str]) -> dict[str, Array]:
        """Each node's joint posterior with its parents, shaped like its table. The evidence must be possible."""
        return self._large.read(Propagation.family, names, self._evidence(scenario), vertex) or {}

    def posteriors(
        self, observed: NDArray[np.int32], common: Scenario, vertex: int, targets: Sequence[str]
    ) -> Iterator[tuple[NDArray[np.intp] | slice, Array]]:
        """For `observed` (node, scenario) states: some scenarios at a time, with (state, scenario) posteriors."""
        if (tree := self._for_many) is None:
            yield from self._one_by_one(observed, common, vertex, targets)
            return
        names, shared = list(self.model.nodes), self._likelihoods(common)
        step = int(np.clip(_ENTRIES_AT_ONCE // tree.size, 1, _MOST_SCENARIOS_AT_ONCE))
        for forced, group in self._by_forced_roots(observed):
            potentials = self._potentials(tree, vertex, self._cut(common).union(forced))
            for start in range(0, observed.shape[1] if group is None else len(group), step):
                chosen = slice(start, start + step) if group is None else group[start : start + step]
                states = observed[:, chosen]
                likelihoods = dict(shared)
                for row in np.flatnonzero(states.max(axis=1) > UNOBSERVED).tolist():
                    likelihoods[names[row]] = self._choices[row].take(states[row], axis=1)
                yield chosen, potentials.posteriors(likelihoods, states.shape[1])[: self.model.state_count]

    def _one_by_one(
        self, observed: NDArray[np.int32], common: Scenario, vertex: int, targets: Sequence[str]
    ) -> Iterator[tuple[NDArray[np.intp], Array]]:
        names = list(self.model.nodes)
        ever_observed = [names[row] for row in np.flatnonzero((observed > UNOBSERVED).any(axis=1))]
        patterns, group = np.unique(observed, axis=1, return_inverse=True)
        for at, states in enumerate(patterns.T.tolist()):
            given = {name: state for name, state in zip(names, states, strict=True) if state != UNOBSERVED}
            found = self._lazily(common.also_given(given), vertex, targets, ever_observed)
            if found is not None:
                yield np.flatnonzero(group == at), found[:, None]

    def _lazily(
        self, scenario: Scenario, vertex: int, targets: Sequence[str], also: Sequence[str] = ()
    ) -> Array | None:
        by_name = self._large.read(Propagation.posterior, targets, self._evidence(scenario), vertex, also)
        if by_name is None:
            return None
        found = np.zeros(self.model.state_count)
        for name, values in by_name.items():
            found[self.model.spans[name]] = values
        return found

    def _new_baselines(self, targets: Sequence[str]) -> Posteriors:
        each = {vertex: self.posterior(Scenario(), vertex, targets) for vertex in self.model.vertices}
        return {vertex: found for vertex, found in each.items() if found is not None}

    @cached_property
    def _for_one(self) -> Tree | None:
        return build_tree(self.model.tabular, self._large.steps, _SMALL_FOR_ONE, MOST_FOR_ONE)

    @cached_property
    def _for_many(self) -> Tree | None:
        return build_tree(self.model.tabular, self._large.steps, _SMALL_FOR_MANY, MOST_FOR_MANY)

    @cached_property
    def _choices(self) -> list[Array]:
        """For each node, a likelihood column per observed state, and last the one for UNOBSERVED."""
        return [
            np.hstack([np.eye(len(node.states)), np.ones((len(node.states), 1))]) for node in self.model.nodes.values()
        ]

    def _by_forced_roots(self, observed: NDArray[np.int32]) -> list[tuple[Collection[str], NDArray[np.intp] | None]]:
        """A root given at probability zero needs its table cut, so such scenarios run apart from the rest."""
        zeros, rows = sorted(self.model.zero_roots), self.model.rows
        hits = np.array([observed[rows[name]] == state for name, state in zeros])
        if not hits.any():
            return [((), None)]
        patterns, group = np.unique(hits, axis=1, return_inverse=True)
        return [
            ([name for (name, _), hit in zip(zeros, pattern, strict=True) if hit], np.flatnonzero(group == at))
            for at, pattern in enumerate(patterns.T)
        ]

    def _cut(self, scenario: Scenario) -> frozenset[str]:
        at_zero = (name for name, state in scenario.given.items() if (name, state) in self.model.zero_roots)
        return frozenset([*scenario.do, *at_zero])

    def _evidence(self, scenario: Scenario) -> Evidence:
        return Evidence(scenario.fixed, self._cut(scenario), scenario.likelihood)

    def _likelihoods(self, scenario: Scenario) -> dict[str, Array]:
        rows = self.model.rows
        found = {name: self._choices[rows[name]][:, state : state + 1] for name, state in scenario.fixed.items()}
        return found | {name: weights[:, None] for name, weights in scenario.likelihood.items()}
