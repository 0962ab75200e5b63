"""Variable elimination in logarithms, for the questions that pgmpy cannot answer."""

import heapq
import math
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bayesver.core.arrays import Array, log_of

Variable = TypeVar("Variable", bound=Hashable)


class Factor(NamedTuple):
    scope: tuple[Any, ...]
    logs: Array


def aligned(values: Array, scope: Sequence[Any], onto: Sequence[Any]) -> Array:
    """`values`, whose last axes are `scope`, arranged to broadcast over the axes `onto`."""
    lead = values.ndim - len(scope)
    order = sorted(range(len(scope)), key=lambda axis: onto.index(scope[axis]))
    shape = [values.shape[lead + scope.index(variable)] if variable in scope else 1 for variable in onto]
    return values.transpose([*range(lead), *(lead + axis for axis in order)]).reshape([*values.shape[:lead], *shape])


def elimination_steps(
    scopes: Iterable[Sequence[Variable]], sizes: Mapping[Variable, int], keep: Collection[Variable] = ()
) -> Iterator[tuple[Variable, set[Variable]]]:
    """Each variable to sum out, with its neighbours at that time. Greedy: fewest new links first, weighted by size."""
    neighbours: dict[Variable, set[Variable]] = {}
    for scope in scopes:
        for variable in scope:
            neighbours.setdefault(variable, set()).update(other for other in scope if other != variable)
    rank = {variable: index for index, variable in enumerate(neighbours)}

    def cost(variable: Variable) -> tuple[float, int, int]:
        near = neighbours[variable]
        size = math.prod(sizes[other] for other in near) * sizes[variable]
        if len(near) > 40:  # far too large to be next, and slow to count
            return math.inf, size, rank[variable]
        links = sum(sizes[one] * sizes[other] for one in near for other in near - neighbours[one] if other != one)
        return links, size, rank[variable]

    costs = {variable: cost(variable) for variable in neighbours if variable not in keep}
    by_rank, queue = list(neighbours), sorted(costs.values())
    while costs:
        entry = heapq.heappop(queue)
        if costs.get(variable := by_rank[entry[2]]) != entry:
            continue
        del costs[variable]
        near = neighbours.pop(variable)
        yield variable, near
        for other in near:
            neighbours[other] = (neighbours[other] | near) - {other, variable}
        touched = near.union(*(neighbours[other] for other in near)) if entry[0] else near
        for other in touched & costs.keys():
            if (changed := cost(other)) != costs[other]:
                costs[other] = changed
                heapq.heappush(queue, changed)


def affordable_order(
    scopes: Iterable[Sequence[Variable]], sizes: Mapping[Variable, int], keep: Collection[Variable], most: int
) -> list[Variable] | None:
    """An order in which no table has more than `most` entries, if the greedy search finds one."""
    order = []
    for variable, near in elimination_steps(scopes, sizes, keep):
        if math.prod(sizes[other] for other in near) > most or len(near) > 50:
            return None
        order.append(variable)
    return order


def contract(factors: Iterable[Factor], order: Sequence[Any], keep: Sequence[Any]) -> Array:
    """The log of the factors' product, summed over `order`, with the axes `keep`."""
    pending = list(factors)
    for variable in order:
        touching = [factor for factor in pending if variable in factor.scope]
        pending = [factor for factor in pending if variable not in factor.scope]
        pending.append(_sum_out(touching, variable))
    return np.asarray(sum(aligned(factor.logs, factor.scope, keep) for factor in pending))


def log_sum(logs: Array, axis: int = -1) -> Array:
    top = logs.max(axis=axis, keepdims=True)
    top = np.where(top > -np.inf, top, 0)
    return np.asarray(log_of(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis))


def _sum_out(factors: Sequence[Factor], variable: Any) -> Factor:
    """One state at a time, so that memory holds only tables of the result's size."""
    scope = tuple(dict.fromkeys(other for factor in factors for other in factor.scope if other != variable))
    parts = sorted((aligned(factor.logs, factor.scope, (variable, *scope)) for factor in factors), key=np.size)

    def slices() -> Iterator[Array]:
        return (np.asarray(sum(part[state] for part in parts)) for state in range(len(parts[0])))

    top = np.full(np.broadcast_shapes(*(part.shape[1:] for part in parts)), -1e300)
    for piece in slices():
        np.maximum(top, piece, out=top)
    total = np.zeros_like(top)
    for piece in slices():
        total += np.exp(piece - top)
    return Factor(scope, log_of(total) + top)
