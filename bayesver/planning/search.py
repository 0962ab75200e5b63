"""Searches for the shortest test."""

from collections.abc import Callable

import numpy as np

from bayesver.core.arrays import Values
from bayesver.core.errors import InputError
from bayesver.families.counting import CountingFamily
from bayesver.families.operating import Mask
from bayesver.families.sizes import Sizes, WholeSizes

_FAILURES = WholeSizes("failures")


def least(holds: Callable[[float], bool], sizes: Sizes, start: float, most: float) -> float | None:
    """The smallest size from `start` up at which `holds`, given that it then goes on holding. None if past `most`."""
    low, high, step = start, start, sizes.first_step(start)
    while not holds(high):
        if high >= most:
            return None
        low, high, step = high, min(high + step, most), 2 * step
    while (middle := sizes.halfway(low, high)) is not None:
        low, high = (low, middle) if holds(middle) else (middle, high)
    return sizes.rounded_up(high)


def least_accepted(accepts: Callable[[Values], Mask], sizes: Sizes, first: float, scale: float) -> float | None:
    """Every early size is tried: weights that follow the data could accept one test and not a longer one."""
    candidates = sizes.candidates(first, scale)
    accepted = accepts(candidates)
    if not accepted.any():
        return None
    at = int(np.argmax(accepted))
    low, high = float(candidates[max(at - 1, 0)]), float(candidates[at])
    return least(lambda size: bool(accepts(size)), sizes, low, high) or high


def shortest_fixed(
    consumer_safe: Callable[[float, int], bool],
    producer_safe: Callable[[float, int], bool],
    family: CountingFamily,
    limit: float,
    most_failures: int,
) -> tuple[float, int]:
    """The least size, and the failures to allow, at which both hold.

    The consumer needs a longer test for each failure allowed, and the producer needs more failures allowed in a longer
    test. Taking turns to meet each need never overshoots the shortest plan.
    """
    size, longest = family.sizes.range(family.size_scale(limit))
    allowed = 0

    def protects(length: float) -> bool:
        return consumer_safe(length, allowed)

    def fair(failures: float) -> bool:
        return failures >= family.most_failures(size) or producer_safe(size, int(failures))

    while (longer := least(protects, family.sizes, max(size, family.least_size(allowed + 1)), longest)) is not None:
        size = longer
        if (needed := least(fair, _FAILURES, allowed, most_failures)) is None:
            break
        if needed == allowed:
            return size, allowed
        allowed = int(needed)
    raise InputError(
        f"no plan within the limits ({most_failures:,} failures, a size of {longest:,.3g}) holds both risks. "
        "Allow larger risks, or move the target further from the limit."
    )
