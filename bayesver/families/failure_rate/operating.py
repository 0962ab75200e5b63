"""How often a rule accepts a test that runs until a set number of failures."""

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.families.failure_rate.model import Exposure
from bayesver.families.failure_rate.scales import RateScale
from bayesver.families.operating import Acceptance, Mask, OperatingCharacteristic, find_region

_TIMES = 400


def until_failure(
    rule: Acceptance, failures: int, scale: RateScale, marks: tuple[float, ...]
) -> OperatingCharacteristic:
    """The outcome is then the time, which is Gamma."""
    at_limit, best = scale.rate(marks[0]), scale.rate(marks[-1])
    shortest, longest = special.gammaincinv(failures, 1e-12), special.gammainccinv(failures, 1e-12)
    log_times = np.linspace(np.log(shortest / at_limit), np.log(longest / best), _TIMES)

    def accepts(_: object, points: Array) -> Mask:
        return rule.accepts(Exposure(np.exp(points), np.full(len(points), failures), ended_at_failure=True))

    region = find_region(accepts, log_times[None], 1e-11)

    def chance(values: Array) -> Array:
        rates = scale.rate(values)
        return np.asarray(region.chance(lambda _, edges: special.gammainc(failures, np.exp(edges) * rates))[0])

    needed = np.exp(region.edges.max()) if len(region.edges) else failures / at_limit
    low, high = sorted(scale.value(special.gammaincinv(failures, [0.997, 0.02]) / needed).tolist())
    return OperatingCharacteristic(chance, (low, high))
