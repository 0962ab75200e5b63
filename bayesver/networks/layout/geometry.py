"""Boxes, and whether a line passes through one. y runs downwards."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array

Point = tuple[float, float]
Size = tuple[float, float]
Arc = tuple[str, str]
"""A parent and its child."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2


@dataclass(frozen=True)
class Layout:
    boxes: dict[str, Box]
    arcs: dict[Arc, list[Point]]
    """Each runs from its parent's edge to its child's."""
    size: Size
    is_saved: bool
    """Whether the nodes stand as in the file's own drawing."""


def crossed(starts: Array, ends: Array, boxes: Array) -> NDArray[np.bool_]:
    """Whether each line passes through the inside of each box, as (line, box)."""
    steps = (ends - starts)[:, None]
    steps = np.where(steps == 0, 1e-12, steps)
    first, second = ((corner - starts[:, None]) / steps for corner in (boxes[:, :2], boxes[:, 2:]))
    entering, leaving = np.minimum(first, second).max(axis=-1), np.maximum(first, second).min(axis=-1)
    return np.asarray(np.maximum(entering, 0) < np.minimum(leaving, 1))
