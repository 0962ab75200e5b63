"""Causes above effects, in rows of limited length.

Arcs that span several rows run down a lane of their parent's, which has its own place in each row that it passes. They
turn only between rows, so none can pass behind a node.
"""

import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from bayesver.networks.layout.geometry import Arc, Box, Layout, Point, Size
from bayesver.networks.layout.rows import Links, rows_for

Place = tuple[str, int]
"""A node, or its lane, in a row."""

_SWEEPS = 12
_CURVE = [(step / 8, (3 - 2 * step / 8) * (step / 8) ** 2) for step in range(1, 9)]
"""The shares of the way down and across."""


def layered(parents: Links, sizes: Mapping[str, Size], gap: float, across: int) -> Layout:
    children: dict[str, list[str]] = {name: [] for name in parents}
    for name, own in parents.items():
        for parent in own:
            children[parent].append(name)
    level = rows_for(parents, children, across)
    grid = _Grid(parents, children, level)
    grid.untangle()
    widths = {place: sizes[place[0]][0] + gap if level[place[0]] == place[1] else gap / 2 for place in grid.above}
    x = grid.positions(widths)
    bands = _bands(grid, x, {place: sizes[place[0]][1] for place in level.items()}, gap)
    boxes = {}
    for name, row in level.items():
        half, top = sizes[name][0] / 2, bands[row][0]
        boxes[name] = Box(x[name, row] - half, top, x[name, row] + half, top + sizes[name][1])
    arcs: dict[Arc, list[Point]] = {}
    for name, own in parents.items():
        box, row = boxes[name], level[name]
        for at, parent in enumerate(sorted(own, key=lambda parent: x[parent, row - 1]), 1):
            stops = [x[parent, passed] for passed in range(level[parent], row)]
            port = box.left + (box.right - box.left) * at / (len(own) + 1)
            arcs[parent, name] = _route(boxes[parent].bottom, [*stops, port], bands[level[parent] : row + 1], gap)
    return Layout(boxes, arcs, (max(x[place] + widths[place] / 2 for place in x), bands[-1][1] + gap / 2), False)


class _Grid:
    def __init__(self, parents: Links, children: Links, level: Mapping[str, int]) -> None:
        self.rows: list[list[Place]] = [[] for _ in range(max(level.values()) + 1)]
        self.above: dict[Place, list[Place]] = {}
        self.below: dict[Place, list[Place]] = defaultdict(list)
        for name, first in level.items():
            for row in range(first, max((level[child] for child in children[name]), default=first + 1)):
                self.rows[row].append((name, row))
                self.above[name, row] = [(each, row - 1) for each in (parents[name] if row == first else [name])]
        for place, others in self.above.items():
            for other in others:
                self.below[other].append(place)

    def untangle(self) -> None:
        """Each row is sorted by where its neighbours stand, down and up in turn. The best sweep is kept."""
        best, fewest = self.rows, self._crossings()
        for sweep in range(_SWEEPS):
            self.rows, neighbours = [list(row) for row in self.rows], self.below if sweep % 2 else self.above
            share = {place: (at + 0.5) / len(row) for row in self.rows for at, place in enumerate(row)}
            for row in reversed(self.rows) if sweep % 2 else self.rows:
                row.sort(key=lambda place: _mean([share[other] for other in neighbours[place]] or [share[place]]))
                share.update({place: (at + 0.5) / len(row) for at, place in enumerate(row)})
            if (crossings := self._crossings()) < fewest:
                best, fewest = self.rows, crossings
        self.rows = best

    def _crossings(self) -> int:
        index = {place: at for row in self.rows for at, place in enumerate(row)}
        count = 0
        for row in self.rows:
            seen: list[int] = []
            for place in row:
                for start in sorted(index[other] for other in self.above[place]):
                    count += len(seen) - bisect.bisect(seen, start)
                    bisect.insort(seen, start)
        return count

    def positions(self, widths: Mapping[Place, float]) -> dict[Place, float]:
        """Each row in turn moves as near to its neighbours as its order allows, within the width of the widest."""
        total = max(sum(map(widths.__getitem__, row)) for row in self.rows)
        x: dict[Place, float] = {}
        for row in self.rows:
            x.update(
                zip(row, _nearest_in_order([total / 2] * len(row), [widths[each] for each in row], total), strict=True)
            )
        for sweep in range(_SWEEPS):
            for row in reversed(self.rows) if sweep % 2 else self.rows:
                wanted = [
                    _mean([x[other] for other in (*self.above[each], *self.below[each])] or [x[each]]) for each in row
                ]
                x.update(zip(row, _nearest_in_order(wanted, [widths[each] for each in row], total), strict=True))
        return x


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values)


def _nearest_in_order(wanted: Sequence[float], widths: Sequence[float], total: float) -> list[float]:
    """The centres nearest to those wanted that do not overlap, by pooling adjacent violators."""
    packed = [end - width / 2 for end, width in zip(accumulate(widths), widths, strict=True)]
    pools: list[tuple[float, int]] = []
    for centre, least in zip(wanted, packed, strict=True):
        shift, count = centre - least, 1
        while pools and pools[-1][0] > shift:
            earlier, more = pools.pop()
            shift, count = (shift * count + earlier * more) / (count + more), count + more
        pools.append((shift, count))
    shifts = [min(max(shift, 0), total - sum(widths)) for shift, count in pools for _ in range(count)]
    return [least + shift for least, shift in zip(packed, shifts, strict=True)]


def _bands(grid: _Grid, x: Mapping[Place, float], heights: Mapping[Place, float], gap: float) -> list[Point]:
    """Each row's top and bottom. Arcs that go far sideways get more room, or they would run together."""
    bands: list[Point] = []
    for row in grid.rows:
        sideways = max((abs(x[place] - x[other]) for place in row for other in grid.above[place]), default=0)
        top = bands[-1][1] + min(1.5 * gap + sideways / 14, 6 * gap) if bands else gap / 2
        bands.append((top, top + max(heights.get(place, 0) for place in row)))
    return bands


def _route(start: float, stops: Sequence[float], bands: Sequence[Point], gap: float) -> list[Point]:
    """Straight down through each row, and curving between them. The last stretch is straight, for the arrowhead."""
    points = [(stops[0], start)]
    for (left, right), ((_, top), (bottom, _)) in zip(pairwise(stops), pairwise(bands), strict=True):
        if abs(right - left) > gap / 100:
            height = bottom - gap / 2 - top
            points += [(left, top), *((left + (right - left) * aside, top + height * down) for down, aside in _CURVE)]
    return list(dict.fromkeys([*points, (stops[-1], bands[-1][0])]))
