"""Evidence through a junction tree. Scenarios are the last axis of every array."""

from collections.abc import Collection, Mapping

import numpy as np

from bayesver.core.arrays import Array, log_of
from bayesver.networks.compiled.tree import Tree
from bayesver.networks.elimination import aligned, log_sum
from bayesver.networks.model import Model

_LEAST = np.finfo(float).smallest_normal

Placed = dict[int, list[tuple[int, int, Array]]]
"""Evidence by clique: the entries before and after a node's axis, and its likelihood."""


class Potentials:
    """One vertex's tables on a tree. Nodes in `cut` are set from outside, so their own tables count for nothing."""

    def __init__(self, tree: Tree, model: Model, vertex: int, cut: Collection[str]) -> None:
        self.tree = tree
        self._logs = []
        for clique in tree.cliques:
            logs = np.zeros(clique.shape)
            for node in (model.nodes[name] for name in clique.families if name not in cut):
                logs += aligned(log_of(node.table(vertex)), (*node.parents, node.name), clique.names)
            self._logs.append(logs.reshape(-1, 1))
        self._plain: list[Array] | None = None
        self._resting: tuple[list[Array], list[Array]] = [], []
        try:
            with np.errstate(under="raise"):
                self._plain = [np.exp(logs) for logs in self._logs]
                self._resting = self._collect(self._plain, {}, 1, range(len(self._logs)))
        except FloatingPointError:
            self._plain = None

    def posteriors(self, likelihoods: Mapping[str, Array], scenarios: int) -> Array:
        """All states' posteriors in the model's order, as (state, scenario); all zero where the evidence is impossible.

        A node's likelihood is (state, scenario).
        """
        beliefs, messages = self._collected(likelihoods, scenarios)
        tree = self.tree
        found, arriving = np.empty((len(tree.to_model_order), scenarios)), {len(beliefs) - 1: np.ones((1, 1))}
        for at in range(len(beliefs) - 1, -1, -1):
            clique, belief = tree.cliques[at], beliefs.pop()
            # Where a message is zero so is what comes back, and the floor only avoids 0/0.
            ratio = arriving.pop(at) / np.maximum(messages[at], _LEAST)
            belief = (belief.reshape(clique.shared, -1, belief.shape[1]) * ratio[:, None]).reshape(len(belief), -1)
            sums = clique.summing @ belief
            found[clique.states] = sums[: clique.states.stop - clique.states.start]
            for child, _, rows in clique.children:
                arriving[child] = sums[rows]
        return found.take(tree.to_model_order, axis=0)

    def _collected(self, likelihoods: Mapping[str, Array], scenarios: int) -> tuple[list[Array], list[Array]]:
        """Plain products are fastest. If any of them underflows, the pass is made again in logarithms."""
        evidence: Placed = {}
        for name, weights in likelihoods.items():
            at, before, after = self.tree.home[name]
            evidence.setdefault(at, []).append((before, after, weights))
        if self._plain is not None:
            stale = set()
            for at in evidence:
                while at not in stale:
                    stale.add(at)
                    at = self.tree.cliques[at].parent
            try:
                with np.errstate(under="raise"):
                    return self._collect(self._plain, evidence, scenarios, sorted(stale))
            except FloatingPointError:
                pass
        return self._collect_in_logs(evidence, scenarios)

    def _collect(
        self, plain: list[Array], evidence: Placed, scenarios: int, stale: Collection[int]
    ) -> tuple[list[Array], list[Array]]:
        """Only cliques with evidence at or below them change; the rest keep their resting values."""
        beliefs, messages = (list(kept or plain) for kept in self._resting)
        for at in stale:
            clique = self.tree.cliques[at]
            belief = plain[at].repeat(scenarios, axis=1)
            for child, entries, _ in clique.children:
                belief *= messages[child].take(entries, axis=0)
            for before, after, weights in evidence.get(at, ()):
                view = belief.reshape(before, -1, after, scenarios)
                view *= weights[:, None]
            beliefs[at] = belief
            messages[at] = np.add.reduce(belief.reshape(clique.shared, -1, scenarios), axis=1)
        return beliefs, messages

    def _collect_in_logs(self, evidence: Placed, scenarios: int) -> tuple[list[Array], list[Array]]:
        """Each clique comes back rescaled by its own message, which is then 1."""
        beliefs: list[Array] = []
        log_messages: list[Array] = []
        for at, clique in enumerate(self.tree.cliques):
            logs = self._logs[at].repeat(scenarios, axis=1)
            for child, entries, _ in clique.children:
                logs += log_messages[child].take(entries, axis=0)
            for before, after, weights in evidence.get(at, ()):
                view = logs.reshape(before, -1, after, scenarios)
                view += log_of(weights)[:, None]
            logs = logs.reshape(clique.shared, -1, scenarios)
            log_messages.append(log_sum(logs, axis=1))
            beliefs.append(np.exp(logs - np.maximum(log_messages[at], -1e300)[:, None]).reshape(-1, scenarios))
        return beliefs, [np.ones((1, 1))] * len(beliefs)
