"""One-dimensional searches that find their own brackets."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from bayesver.core.arrays import Array


def root_of_increasing(function: Callable[[float], float], reach: float = 1024) -> float:
    """Where the function crosses zero. Infinite if it does not within `reach` of 0, NaN if it cannot be evaluated."""
    direction = 1.0 if function(0.0) < 0 else -1.0
    near, far = 0.0, direction
    while (value := direction * function(far)) < 0:
        if abs(far) >= reach:
            return direction * math.inf
        near, far = far, 2 * far
    try:
        return math.nan if math.isnan(value) else float(optimize.brentq(function, near, far, xtol=1e-13, maxiter=200))
    except ValueError:  # NaN inside the bracket
        return math.nan


def maximum(function: Callable[[float], float], grid: Array) -> float:
    """Where the function is largest: the best point of the grid, refined between its neighbours."""

    def loss(point: float) -> float:
        with np.errstate(invalid="ignore"):
            value = function(point)
        return -value if math.isfinite(value) else 1e300

    best = int(np.argmin([loss(point) for point in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    with np.errstate(over="ignore", invalid="ignore"):
        return float(optimize.minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-9}).x)
