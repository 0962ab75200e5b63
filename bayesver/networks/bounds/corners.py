"""Exact bounds, by trying every combination of the rows' corners in one contraction."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from bayesver.core.arrays import Array
from bayesver.networks.bounds.ranges import SLACK, RangedNode, sizes_of
from bayesver.networks.elimination import contract
from bayesver.networks.ordering import affordable_order

MOST_ENTRIES = 5_000_000
"""The largest table in the search: the combinations of corners, times the target's states."""
_MOST_FUZZY_ENTRIES_IN_A_ROW = 12


def search_corners(nodes: Sequence[RangedNode], target: str, scores: Array) -> Array | None:
    """The lower and the upper bounds as two rows, or None if the search is too large."""
    sizes = sizes_of(nodes)
    room, corners, axes = MOST_ENTRIES // sizes[target], [], []
    for node in nodes:
        rows = _corners_by_row(node, min(room, MOST_ENTRIES // node.low.size))
        if rows is None:
            return None
        sizes["corner", node.name] = count = math.prod(map(len, rows.values()))
        corners.append(rows)
        axes.append((("corner", node.name),) if count > 1 else ())
        room //= count
    keep = [*itertools.chain(*axes), target]
    scopes = [(*axis, *node.scope) for axis, node in zip(axes, nodes, strict=True)]
    order = affordable_order(scopes, sizes, keep, MOST_ENTRIES)
    if order is None:
        return None
    factors = [
        node.factor(_all_tables(node, rows)[slice(None) if axis else 0], axis)
        for node, rows, axis in zip(nodes, corners, axes, strict=True)
    ]
    joint = contract(factors, order, keep).reshape(-1, sizes[target]).T
    top = joint.max(axis=0)
    joint = np.exp(joint[:, top > -np.inf] - top[top > -np.inf])  # corners that rule the evidence out do not count
    means = scores @ joint / joint.sum(axis=0)
    return np.array([means.min(axis=1), means.max(axis=1)])


def row_corners(low: Array, high: Array) -> Array:
    """The extreme points of {low ≤ p ≤ high, Σp = 1}: some entries at their top, and at most one part of the way."""
    width, free = high - low, 1 - low.sum()
    movable = np.flatnonzero(width)
    corners = []
    for raised in itertools.product((False, True), repeat=len(movable)):
        corner = low.copy()
        corner[movable] = np.where(raised, high[movable], low[movable])
        left = free - width[movable] @ raised
        if abs(left) <= SLACK:
            corners.append(corner)
        elif left > 0:
            partial = [
                entry for entry, up in zip(movable, raised, strict=True) if not up and width[entry] > left + SLACK
            ]
            corners.extend(corner + left * (np.arange(len(low)) == entry) for entry in partial)
    return np.array(corners)


def _corners_by_row(node: RangedNode, room: int) -> dict[int, Array] | None:
    """The corners of each row that has a range, or None if they make more than `room` tables."""
    low, high = (table.reshape(-1, table.shape[-1]) for table in (node.low, node.high))
    movable = (high > low).sum(axis=1)
    if movable.max() > _MOST_FUZZY_ENTRIES_IN_A_ROW:
        return None
    rows, count = {}, 1
    for row in np.flatnonzero(movable):
        rows[int(row)] = row_corners(low[row], high[row])
        if (count := count * len(rows[int(row)])) > room:
            return None
    return rows


def _all_tables(node: RangedNode, rows: dict[int, Array]) -> Array:
    count = math.prod(map(len, rows.values()))
    tables = np.tile(node.low.reshape(1, -1, node.low.shape[-1]), (count, 1, 1))
    choice = np.arange(count)
    for row, corners in rows.items():
        choice, picked = np.divmod(choice, len(corners))
        tables[:, row] = corners[picked]
    return tables.reshape(count, *node.low.shape)
