"""Searches for the shortest test."""

import math
from collections.abc import Callable

from bayesver.errors import InputError

MOST_TRIALS = 10**9


def least(holds: Callable[[float], bool], start: float, most: float, *, whole: bool) -> float | None:
    """The smallest value from `start` up at which `holds`, given that it then goes on holding. None if past `most`."""
    low, high, step = start, start, 1.0 if whole else start
    while not holds(high):
        if high >= most:
            return None
        low, high, step = high, min(high + step, most), 2 * step
    while high - low > (1 if whole else 1e-10 * high):
        middle = math.floor((low + high) / 2) if whole else (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return int(high) if whole else high


def shortest_fixed(
    consumer_safe: Callable[[float, int], bool],
    producer_safe: Callable[[float, int], bool],
    sizes: tuple[float, float],
    most_failures: int,
    *,
    whole: bool,
) -> tuple[float, int]:
    """The least size, and the failures to allow, at which both hold.

    The consumer needs a longer test for each failure allowed, and the producer needs more failures allowed in a longer
    test. Taking turns to meet each need never overshoots the shortest plan.
    """
    size, allowed = sizes[0], 0

    def protects(length: float) -> bool:
        return consumer_safe(length, allowed)

    def fair(failures: float) -> bool:
        return (whole and failures >= size) or producer_safe(size, int(failures))

    while (longer := least(protects, max(size, allowed + 1) if whole else size, sizes[1], whole=whole)) is not None:
        size = longer
        if (needed := least(fair, allowed, most_failures, whole=True)) is None:
            break
        if needed == allowed:
            return size, allowed
        allowed = int(needed)
    raise InputError(
        f"no plan within the limits ({most_failures:,} failures, a size of {sizes[1]:,.3g}) holds both risks. "
        "Allow larger risks, or move the target further from the limit."
    )
