"""Nodes where the file's own drawing has them, moved apart until our larger boxes fit."""

from collections.abc import Mapping

import numpy as np

from bayesver.core.arrays import Array
from bayesver.networks.layout.geometry import Box, Point, Size

_STRETCHES = np.geomspace(1 / 4, 4, 9)
"""The ratios of the scale across to the scale down that are tried."""


def spread_out(positions: Mapping[str, Point], sizes: Mapping[str, Size], gap: float) -> dict[str, Box]:
    """Most nodes are parted by scaling the drawing. The few that stood very close are pushed down."""
    centres, own = np.array(list(positions.values())), np.array([sizes[name] for name in positions])
    room = own + gap * np.array([1.2, 1.6])
    tried = [_closed_up(_pushed_apart(centres * _scales(centres, room, each), room), room) for each in _STRETCHES]
    best = min(tried, key=lambda found: float(((found + room / 2).max(axis=0) * [1, 1.3]).max()))
    corners = np.hstack([best - own / 2, best + own / 2])
    return {name: Box(*edges) for name, edges in zip(positions, corners.tolist(), strict=True)}


def _scales(centres: Array, room: Array, stretch: float) -> Array:
    needed = []
    with np.errstate(divide="ignore"):
        for centre, own in zip(centres, room, strict=True):
            to_part = ((room + own) / 2 / (abs(centres - centre) * [stretch, 1])).min(axis=1)
            needed.append(to_part[np.isfinite(to_part)].max(initial=0))
    return np.asarray(np.quantile(needed, 0.8) * np.array([stretch, 1]))


def _pushed_apart(centres: Array, room: Array) -> Array:
    order = np.lexsort(centres.T)
    for done, at in enumerate(order):
        earlier = order[:done]
        reach = (room[earlier] + room[at]) / 2
        in_line = abs(centres[earlier, 0] - centres[at, 0]) < reach[:, 0] * (1 - 1e-9)
        centres[at, 1] = (centres[earlier, 1] + reach[:, 1])[in_line].max(initial=centres[at, 1])
    return centres


def _closed_up(centres: Array, room: Array) -> Array:
    """Without the strips that no node reaches into."""
    for axis in (0, 1):
        starts, ends = centres[:, axis] - room[:, axis] / 2, centres[:, axis] + room[:, axis] / 2
        order = np.argsort(starts, kind="stable")
        empty = np.maximum(starts[order[1:]] - np.maximum.accumulate(ends[order])[:-1], 0)
        centres[order, axis] -= starts.min() + np.append(0, np.cumsum(empty))
    return centres
