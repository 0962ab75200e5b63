"""Guaranteed bounds on a posterior, over every network within the ranges."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.networks.bounds.corners import search_corners
from bayesver.networks.bounds.enclosure import interval_enclosure, relaxed_enclosure
from bayesver.networks.bounds.ranges import RangedNode, relevant_to


@dataclass(frozen=True)
class Bounds:
    lower: Array
    upper: Array
    exact: bool
    """Whether some network attains each bound. If not, they still enclose the true extremes."""


def bound(nodes: Mapping[str, RangedNode], target: str, scores: Array) -> Bounds:
    """The extremes of each row of `scores` (a value from 0 to 1 per state) in the mean, under the target's posterior.

    The evidence must be possible in some network, and the target must not be among it.
    """
    part = relevant_to(nodes, target)
    extremes, attained = search_corners(part, target, scores), True
    if extremes is None:
        extremes, attained = relaxed_enclosure(part, target, scores) or (
            interval_enclosure(part, target, scores),
            False,
        )
    lower, upper = np.clip(extremes, 0, 1) + 0.0  # adding zero turns -0.0 into 0.0
    return Bounds(lower, upper, attained)
