"""Probabilities for reading. A pair of ends is rounded outwards, and shown as one if equal."""

from bayesver.reports.numbers import Rounding, chance, significant
from bayesver.systems.result import Ends

_NEAR_ONE = 1e-9
_OPPOSITE: dict[Rounding, Rounding] = {"near": "near", "down": "up", "up": "down"}


def failure_span(ends: Ends) -> str:
    if ends[0] == ends[1]:
        return significant(ends[0])
    return f"{significant(ends[0], 4, 'down')} to {significant(ends[1], 4, 'up')}"


def reliability_span(ends: Ends, failures: Ends) -> str:
    if ends[0] == ends[1] and failures[0] == failures[1]:
        return _reliability(ends[0], failures[0], "near")
    return f"{_reliability(ends[0], failures[1], 'down')} to {_reliability(ends[1], failures[0], 'up')}"


def _reliability(value: float, failure: float, rounding: Rounding) -> str:
    return f"1 - {significant(failure, 4, _OPPOSITE[rounding])}" if 0 < failure < _NEAR_ONE else chance(value, rounding)
