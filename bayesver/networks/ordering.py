"""The order in which variables are summed out. It decides the size of every table on the way."""

import heapq
import math
import random
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, TypeVar

Variable = TypeVar("Variable", bound=Hashable)
Steps = list[tuple[Variable, set[Variable]]]
Criterion = Literal["weighted links", "links", "size"]

_CRITERIA: tuple[Criterion, ...] = ("weighted links", "links", "size")
_MOST_ATTEMPTS = 15
_ENTRIES_PER_STEP = 20_000
"""Summing this many entries takes about as long as choosing one variable."""


def best_steps(scopes: Sequence[Sequence[Variable]], sizes: Mapping[Variable, int]) -> Steps[Variable]:
    """The best of several greedy searches. They go on only while another could still pay for itself."""
    rng, best, least = random.Random(0), [], math.inf
    for attempt in range(_MOST_ATTEMPTS):
        jitter = {variable: 1 + rng.random() for variable in sizes} if attempt >= len(_CRITERIA) else None
        steps = list(elimination_steps(scopes, sizes, (), _CRITERIA[attempt % len(_CRITERIA)], jitter))
        entries = sum(math.prod(map(sizes.__getitem__, near)) * sizes[variable] for variable, near in steps)
        if entries < least:
            best, least = steps, entries
        hopeless = attempt >= len(_CRITERIA) and least > 10**12
        if hopeless or least < (attempt + 1) * len(steps) * _ENTRIES_PER_STEP:
            break
    return best


def elimination_steps(
    scopes: Iterable[Sequence[Variable]],
    sizes: Mapping[Variable, int],
    keep: Collection[Variable] = (),
    criterion: Criterion = "weighted links",
    jitter: Mapping[Variable, float] | None = None,
) -> Iterator[tuple[Variable, set[Variable]]]:
    """Each variable to sum out, with its neighbours at that time. The next is the one that adds least."""
    neighbours: dict[Variable, set[Variable]] = {}
    for scope in scopes:
        for variable in scope:
            neighbours.setdefault(variable, set()).update(other for other in scope if other != variable)
    rank, size_of = {variable: index for index, variable in enumerate(neighbours)}, sizes.__getitem__

    def cost(variable: Variable) -> tuple[float, int, int]:
        near = neighbours[variable]
        if len(near) > 40:  # far too large to be next, and slow to count
            return math.inf, len(near), rank[variable]
        added = size = math.prod(map(size_of, near)) * sizes[variable]
        if criterion == "links":
            added = sum(len(near - neighbours[one]) - 1 for one in near)
        if criterion == "weighted links":
            added = sum(sizes[one] * (sum(map(size_of, near - neighbours[one])) - sizes[one]) for one in near)
        return added * jitter[variable] if jitter else added, size, rank[variable]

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
            neighbours[other] |= near
            neighbours[other] -= {other, variable}
        beyond = set().union(*map(neighbours.__getitem__, near)) - near if entry[0] and criterion != "size" else ()
        for other in (near | {each for each in beyond if len(neighbours[each] & near) > 1}) & costs.keys():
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
