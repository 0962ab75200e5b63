"""The prices at which a plan comes closest to the best possible, where backward induction is exact."""

from typing import Any

import numpy as np
from scipy import optimize

from bayesver.core.arrays import Array
from bayesver.planning.tuning import Tuner

_MOST_CUTS = 40
_GAP = 1e-4


def best_prices(tuner: Tuner[Any], longest: float) -> Array:
    """Their logarithms. The priced minimum, less the price of the allowed risks, is concave, and greatest there.

    Each plan that was tried bounds that function from above by a plane. The next prices are those at which the planes
    leave most room (Kelley's cutting planes).
    """
    first = tuner.at(np.log(longest / (4 * tuner.limits)))
    highest, log_prices = -np.inf, first.log_prices
    for _ in range(_MOST_CUTS):
        room, shares = _top_of_the_planes(tuner, longest)
        found = tuner.at(np.log(np.maximum(shares, 1e-9 * longest) / tuner.limits))
        if (value := found.length + float(shares @ tuner.excess(found))) > highest:
            highest, log_prices = value, found.log_prices
        if room - highest < _GAP * room:
            break
    return log_prices


def _top_of_the_planes(tuner: Tuner[Any], longest: float) -> tuple[float, Array]:
    """Its height, and each price times its allowed risk."""
    planes = [[1, *-tuner.excess(each)] for each in tuner.tried]
    bounds = [(None, None), (0, 100 * longest), (0, 100 * longest)]
    top = optimize.linprog([-1, 0, 0], planes, [each.length for each in tuner.tried], bounds=bounds).x
    return float(top[0]), top[1:]
