"""Which row each node stands in: below its parents, with no row too long."""

import graphlib
import heapq
import itertools
from collections import Counter
from collections.abc import Mapping, Sequence

Links = Mapping[str, Sequence[str]]


def rows_for(parents: Links, children: Links, across: int) -> dict[str, int]:
    """Of two ways, the one whose arcs pass fewer rows. Relatives are listed side by side."""

    def clutter(level: Mapping[str, int]) -> int:
        lanes = sum(max(map(level.__getitem__, own)) - level[name] - 1 for name, own in children.items() if own)
        return lanes + 2 * max(level.values())

    rank = _family_order(parents, children)
    level = min(
        _longest_lines_first(parents, children, rank, across), _by_families(parents, children, across), key=clutter
    )
    used = {row: at for at, row in enumerate(sorted(set(level.values())))}
    return {name: used[level[name]] for name in rank}


def _longest_lines_first(parents: Links, children: Links, rank: Mapping[str, int], across: int) -> dict[str, int]:
    """Rows are filled from the bottom, with the nodes that have the longest line of causes first."""
    order = list(graphlib.TopologicalSorter(parents).static_order())
    depth: dict[str, int] = {}
    for name in order:
        depth[name] = max((depth[parent] + 1 for parent in parents[name]), default=0)
    waiting = {name: len(own) for name, own in children.items()}
    ready = sorted((-depth[name], rank[name], name) for name in order if not waiting[name])
    rows: list[list[str]] = []
    while ready:
        rows.insert(0, [heapq.heappop(ready)[-1] for _ in range(min(across, len(ready)))])
        for parent in (parent for name in rows[0] for parent in parents[name]):
            waiting[parent] -= 1
            if not waiting[parent]:
                heapq.heappush(ready, (-depth[parent], rank[parent], parent))
    level, room = {name: at for at, row in enumerate(rows) for name in row}, [across - len(row) for row in rows]
    for name in order:  # an effect rises to its causes where there is room, which keeps the arcs short
        if len(parents[name]) > len(children[name]):
            highest = max(level[parent] for parent in parents[name]) + 1
            room[level[name]] += 1
            level[name] = next(at for at in range(highest, len(rows)) if room[at])
            room[level[name]] -= 1
    return level


def _by_families(parents: Links, children: Links, across: int) -> dict[str, int]:
    """From the top, with each node's root causes together just above it. That suits a fault tree."""
    level: dict[str, int] = {}
    filled: Counter[int] = Counter()

    def put(names: Sequence[str], highest: int) -> None:
        for start in range(0, len(names), max(across - 1, 1)):
            group = names[start : start + max(across - 1, 1)]
            row = next(row for row in itertools.count(highest) if filled[row] + len(group) <= across)
            filled[row] += len(group)
            level.update(dict.fromkeys(group, row))

    waiting = [name for name in reversed(list(parents)) if not children[name]]
    while waiting:
        name = waiting[-1]
        if missing := [parent for parent in parents[name] if parent not in level and parents[parent]]:
            waiting += reversed(missing)
        elif waiting.pop() not in level:
            below_the_others = max((level[parent] for parent in parents[name] if parent in level), default=0)
            put([parent for parent in parents[name] if parent not in level], below_the_others)
            put([name], max((level[parent] + 1 for parent in parents[name]), default=0))
    return level


def _family_order(parents: Links, children: Links) -> dict[str, int]:
    """Depth first along the arcs, so that relatives start side by side."""
    rank: dict[str, int] = {}
    waiting = sorted(parents, key=lambda name: not children[name])
    while waiting:
        if (name := waiting.pop()) not in rank:
            rank[name] = len(rank)
            waiting += [*children[name], *reversed(parents[name])]
    return rank
