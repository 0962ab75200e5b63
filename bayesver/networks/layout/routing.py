"""Arcs between boxes that stand anywhere: straight if the way is clear, or else the shortest way round."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from bayesver.core.arrays import Array
from bayesver.networks.layout.geometry import Arc, Box, Point, crossed

_OUTWARDS = np.array([-1, -1, 1, 1])
_CLEARANCES = (0.25, 0.35, 0.45, 0.55)
"""In gaps. Arcs that round one corner take them in turn, so that they stay apart."""


def routes(arcs: Sequence[Arc], boxes: Mapping[str, Box], gap: float) -> dict[Arc, list[Point]]:
    rows, edges = {name: at for at, name in enumerate(boxes)}, np.array(list(boxes.values()))
    found = {}
    for arc, clearance in zip(arcs, itertools.cycle(_CLEARANCES), strict=False):
        others = np.delete(edges, [rows[name] for name in arc], axis=0)
        ends = np.array([boxes[name].centre for name in arc])
        points = _way_round(ends, others + _OUTWARDS * clearance * gap)
        points = _from_the_edge(_from_the_edge(points, boxes[arc[0]])[::-1], boxes[arc[1]])[::-1]
        found[arc] = [(x, y) for x, y in points.tolist()]
    return found


def _way_round(ends: Array, obstacles: Array) -> Array:
    """Only the boxes that a tried way runs into are taken into the search."""
    inside = obstacles - _OUTWARDS * 1e-6 * (obstacles[:, 2:3] - obstacles[:, :1])
    points, in_the_way = ends, np.zeros(len(obstacles), dtype=bool)
    while (hit := crossed(points[:-1], points[1:], inside).any(axis=0) & ~in_the_way).any():
        in_the_way |= hit
        corners = obstacles[in_the_way][:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
        points = _shortest(np.vstack([ends, corners]), inside[in_the_way])
    return points


def _shortest(points: Array, obstacles: Array) -> Array:
    """From the first point to the second, by A* over those that can see each other."""
    so_far, left = np.full(len(points), np.inf), np.hypot(*(points - points[1]).T)
    so_far[0] = 0
    came_from, is_open = np.zeros(len(points), dtype=int), np.ones(len(points), dtype=bool)
    while (here := int(np.where(is_open, so_far + left, np.inf).argmin())) != 1 and is_open[here]:
        is_open[here] = False
        lengths = so_far[here] + np.hypot(*(points - points[here]).T)
        better = (lengths < so_far) & ~crossed(points[[here]], points, obstacles).any(axis=1)
        so_far[better], came_from[better] = lengths[better], here
    path = [1]
    while path[-1]:
        path.append(int(came_from[path[-1]]))
    return points[path[::-1]]


def _from_the_edge(points: Array, box: Box) -> Array:
    """The first point is the box's centre, and the second is outside it."""
    step = points[1] - points[0]
    with np.errstate(divide="ignore"):
        share = (np.array([box.right - box.left, box.bottom - box.top]) / 2 / abs(step)).min()
    return np.vstack([points[0] + share * step, points[1:]])
