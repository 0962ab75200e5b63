"""Bounds that are guaranteed to enclose the extremes, for networks with too many corners to try.

The relaxed network lets each node choose its row anew for every state of the nodes before it. It includes every real
network, so its extremes enclose theirs, and they are found in one sweep from the leaves to the roots. They are often
attained, as in a fault tree; a second sweep builds a real network to see whether they are.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from bayesver.core.arrays import Array, log_of
from bayesver.networks.bounds.ranges import MOST_ENTRIES, RangedNode, handed_out, reachable, sizes_of
from bayesver.networks.elimination import aligned, contract, log_sum
from bayesver.networks.ordering import affordable_order

_MOST_SWEEP_ENTRIES = 4_000_000
_STEP = 1e-11
_MOST_SWEEPS = 100


def relaxed_enclosure(nodes: Sequence[RangedNode], target: str, scores: Array) -> tuple[Array, bool] | None:
    """The lower and upper bounds as two rows, and whether all are attained. None if the sweep is too large."""
    both = np.concatenate([scores, -scores])  # a maximum is the minimum of the negative
    room = _MOST_SWEEP_ENTRIES // len(both)
    order = _leaves_first(nodes, target, room, greedy=True) or _leaves_first(nodes, target, room, greedy=False)
    if order is None:
        return None
    # Dinkelbach's method: a posterior mean below `level` exists exactly if E[evidence × (score - level)] can be
    # negative. Each level is just under the best mean so far, so that even a very unlikely better network shows.
    least = both.max(axis=1)
    level = least + 1
    for _ in range(_MOST_SWEEPS):
        found = _sweep(order, target, both, level, relaxed=True)
        if not (found < level).any():
            break
        least = np.minimum(least, found)
        level = least - _STEP * abs(least)
    else:
        return None
    witness = _sweep(order, target, both, least + 1e-9 * abs(least) + 1e-14, relaxed=False)
    attained = bool(np.all(witness - least <= 1e-8 * abs(least) + 1e-13))
    return least.reshape(2, -1) * [[1], [-1]], attained


def interval_enclosure(nodes: Sequence[RangedNode], target: str, scores: Array) -> Array:
    """Wider still: every entry at its lowest, then at its highest, as if rows need not sum to 1."""
    order = affordable_order([node.scope for node in nodes], sizes_of(nodes), [target], MOST_ENTRIES)
    if order is None:
        return np.array([scores.min(axis=1), scores.max(axis=1)])
    low, high = (contract([node.factor(reachable(node)[end]) for node in nodes], order, [target]) for end in (0, 1))
    # The extreme mean gives its most weight to the states on one side of some score, and its least to the others.
    extremes = []
    for row in scores:
        means = []
        for heavy in (mask for cut in np.unique(row) for mask in (row <= cut, row >= cut)):
            logs = np.where(heavy, high, low)
            if logs.max() > -np.inf:
                means.append(np.average(row, weights=np.exp(logs - logs.max())))
        extremes.append((min(means), max(means)))
    return np.array(extremes).T


def _leaves_first(nodes: Sequence[RangedNode], target: str, room: int, *, greedy: bool) -> list[RangedNode] | None:
    """Children before parents, with few nodes open at once: by the least growth at each step, or else depth first."""
    sizes, by_name = sizes_of(nodes), {node.name: node for node in nodes}
    children = Counter(parent for node in nodes for parent in node.parents)
    ready = [node for node in nodes if not children[node.name]]
    open_nodes, order = {target}, []

    def growth(node: RangedNode) -> float:
        return math.prod(sizes[name] for name in node.scope if name not in open_nodes) / sizes[node.name]

    while ready:
        # Among equals the newest goes first, which finishes one branch of a tree before opening another.
        node = min(reversed(ready), key=growth) if greedy else ready[-1]
        ready.remove(node)
        open_nodes.update(node.scope)
        if (room := room - math.prod(sizes[name] for name in open_nodes)) < 0 or len(open_nodes) > 50:
            return None
        open_nodes.remove(node.name)
        order.append(node)
        children.subtract(node.parents)
        ready.extend(by_name[parent] for parent in node.parents if not children[parent])
    return order


def _sweep(order: Sequence[RangedNode], target: str, scores: Array, level: Array, *, relaxed: bool) -> Array:
    """The posterior mean of each row of scores, in the network that makes E[evidence × (score - level)] least.

    For each state of the open nodes it carries the log chance of the evidence below them, and the mean score given it.
    """
    scope: tuple[str, ...] = (target,)
    log_chance, mean = np.zeros_like(scores), scores
    for node in order:
        context = tuple(name for name in scope if name not in node.scope)
        onto = (*context, *node.scope)
        log_chance = aligned(log_chance, scope, onto) + log_of(node.likelihood if node.likelihood is not None else 1)
        mean = aligned(mean, scope, onto)
        table = node.low
        if (node.high > node.low).any():
            top = np.maximum(log_chance.max(axis=-1, keepdims=True), -1e300)
            cost = np.exp(log_chance - top) * (mean - level.reshape(-1, *[1] * len(onto)))
            if not relaxed:
                cost = cost.sum(axis=tuple(range(1, 1 + len(context))), keepdims=True)
            table = _cheapest_rows(node, cost)
        joint = log_chance + log_of(table)
        log_chance = log_sum(joint)
        mean = (np.exp(joint - np.maximum(log_chance, -1e300)[..., None]) * mean).sum(axis=-1)
        scope = onto[:-1]
    return np.where(log_chance > -np.inf, mean, np.inf)


def _cheapest_rows(node: RangedNode, cost: Array) -> Array:
    """Hand each row's free probability to its states, the cheapest first."""
    cost, width = np.broadcast_arrays(cost, node.high - node.low)
    ranking = np.argsort(cost, axis=-1, kind="stable")
    width = np.take_along_axis(width, ranking, axis=-1)
    free = 1 - node.low.sum(axis=-1, keepdims=True) - (np.cumsum(width, axis=-1) - width)
    extra = np.empty(cost.shape)
    np.put_along_axis(extra, ranking, handed_out(free, width), axis=-1)
    return node.low + extra
