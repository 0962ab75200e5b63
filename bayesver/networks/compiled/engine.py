"""A model's compiled forms, made on first use and kept."""

from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.networks.compiled.propagation import Potentials
from bayesver.networks.compiled.tree import MOST_ENTRIES, Tree, build_tree
from bayesver.networks.model import Model
from bayesver.networks.scenario import Scenario

_SMALL_FOR_ONE, _SMALL_FOR_MANY = 400, 16
_ENTRIES_AT_ONCE = 4_000_000
_MOST_SCENARIOS_AT_ONCE = 500
UNOBSERVED = -1


class Engine:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._tree = lru_cache(None)(lambda small: build_tree(model, small))
        self._potentials = lru_cache(8)(self._new_potentials)

    def __reduce__(self) -> tuple[type["Engine"], tuple[Model]]:
        return Engine, (self.model,)

    @property
    def fits(self) -> bool:
        return self._tree(_SMALL_FOR_ONE) is not None

    @cached_property
    def baselines(self) -> dict[int, Array]:
        """By vertex, with no evidence."""
        none: frozenset[str] = frozenset()
        return {at: self._potentials(_SMALL_FOR_ONE, at, none).posteriors({}, 1)[:, 0] for at in self.model.vertices}

    def posterior(self, scenario: Scenario, vertex: int, cliques: list[Array] | None = None) -> Array | None:
        """All states' probabilities, or None if the evidence is impossible."""
        cut = frozenset(
            [*scenario.do, *(name for name, state in scenario.given.items() if (name, state) in self.model.zero_roots)]
        )
        found = self._potentials(_SMALL_FOR_ONE, vertex, cut).posteriors(self._likelihoods(scenario), 1, cliques)[:, 0]
        return found if found.any() else None

    def families(self, scenario: Scenario, vertex: int) -> dict[str, Array]:
        """Each node's joint posterior with its parents, shaped like its table."""
        beliefs: list[Array] = []
        self.posterior(scenario, vertex, beliefs)
        found: dict[str, Any] = {}
        for clique, belief in zip(self._require(_SMALL_FOR_ONE).cliques, reversed(beliefs), strict=True):
            for node in map(self.model.nodes.__getitem__, clique.families):
                entries = clique.entries_of((*node.parents, node.name))
                found[node.name] = np.bincount(entries, belief[:, 0]).reshape(node.table().shape)
        return found

    def posteriors(
        self, observed: NDArray[np.int32], common: Scenario, vertex: int
    ) -> Iterator[tuple[NDArray[np.intp] | slice, Array]]:
        """For `observed` (node, scenario) states: some scenarios at a time, with (state, scenario) posteriors."""
        names, shared = list(self.model.nodes), self._likelihoods(common)
        step = int(np.clip(_ENTRIES_AT_ONCE // self._require(_SMALL_FOR_MANY).size, 1, _MOST_SCENARIOS_AT_ONCE))
        cut = {*common.do, *(name for name, state in common.given.items() if (name, state) in self.model.zero_roots)}
        for forced, group in self._by_forced_roots(observed):
            potentials = self._potentials(_SMALL_FOR_MANY, vertex, frozenset({*cut, *forced}))
            for start in range(0, observed.shape[1] if group is None else len(group), step):
                chosen = slice(start, start + step) if group is None else group[start : start + step]
                states = observed[:, chosen]
                likelihoods = dict(shared)
                for row in np.flatnonzero(states.max(axis=1) > UNOBSERVED).tolist():
                    likelihoods[names[row]] = self._choices[row].take(states[row], axis=1)
                yield chosen, potentials.posteriors(likelihoods, states.shape[1])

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

    def _likelihoods(self, scenario: Scenario) -> dict[str, Array]:
        rows = self.model.rows
        found = {name: self._choices[rows[name]][:, state : state + 1] for name, state in scenario.fixed.items()}
        return found | {name: weights[:, None] for name, weights in scenario.likelihood.items()}

    def _new_potentials(self, small: int, vertex: int, cut: frozenset[str]) -> Potentials:
        return Potentials(self._require(small), self.model, vertex, cut)

    def _require(self, small: int) -> Tree:
        if (tree := self._tree(small)) is None:
            raise InputError(
                "the network is too densely linked to compile: its junction tree would pass the limit of "
                f'{MOST_ENTRIES:,} entries. Ask single questions with the engine "pgmpy", naming their targets.'
            )
        return tree
