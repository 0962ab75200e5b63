"""What the size of a test is measured in: whole trials, or a running time."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.forms import MOST_COUNT, positive, whole

_SPACED = 600
_EVERY_SIZE_UP_TO = 2000
_PRINTED = 1e-3
"""A time is printed rounded up, so a test that runs this share longer has still ended as planned."""


@dataclass(frozen=True)
class Sizes(ABC):
    """A `scale` is the family's `size_scale`."""

    key: str
    """The size's name in JSON and in a `[plan]`."""

    @abstractmethod
    def check(self, size: object) -> float: ...

    @abstractmethod
    def typical(self, scale: float) -> float:
        """A small test."""

    @abstractmethod
    def range(self, scale: float) -> tuple[float, float]:
        """The shortest and the longest test that a search tries."""

    @abstractmethod
    def candidates(self, first: float, scale: float) -> Array:
        """Sizes from `first` up, close enough together that a search by them misses nothing."""

    @abstractmethod
    def rounded_up(self, size: float) -> float: ...

    @abstractmethod
    def halfway(self, low: float, high: float) -> float | None:
        """None once a search has narrowed as far as it can."""

    @abstractmethod
    def first_step(self, start: float) -> float: ...

    @abstractmethod
    def is_negligible(self, size: float, scale: float) -> bool:
        """Whether the size is no test at all."""

    @abstractmethod
    def overrun(self, size: float, planned: float) -> float:
        """How far a test has run past its planned end. It is negative before the end."""


class WholeSizes(Sizes):
    def check(self, size: object) -> float:
        return whole(1)(size)

    def typical(self, scale: float) -> float:
        return 1

    def range(self, scale: float) -> tuple[float, float]:
        return 1, MOST_COUNT

    def candidates(self, first: float, scale: float) -> Array:
        first = max(first, 1)
        spaced = np.geomspace(first, MOST_COUNT, _SPACED).round()
        return np.union1d(np.arange(first, first + _EVERY_SIZE_UP_TO), spaced)

    def rounded_up(self, size: float) -> float:
        return math.ceil(size)

    def halfway(self, low: float, high: float) -> float | None:
        return math.floor((low + high) / 2) if high - low > 1 else None

    def first_step(self, start: float) -> float:
        return 1

    def is_negligible(self, size: float, scale: float) -> bool:
        return size < 1

    def overrun(self, size: float, planned: float) -> float:
        return size - planned


class ContinuousSizes(Sizes):
    def check(self, size: object) -> float:
        return positive(size)

    def typical(self, scale: float) -> float:
        return scale

    def range(self, scale: float) -> tuple[float, float]:
        return 1e-9 * self.typical(scale), 1e9 * self.typical(scale)

    def candidates(self, first: float, scale: float) -> Array:
        shortest, longest = self.range(scale)
        return np.asarray(np.geomspace(max(first, shortest), longest, _SPACED))

    def rounded_up(self, size: float) -> float:
        return size

    def halfway(self, low: float, high: float) -> float | None:
        return (low + high) / 2 if high - low > 1e-10 * high else None

    def first_step(self, start: float) -> float:
        return start

    def is_negligible(self, size: float, scale: float) -> bool:
        return size <= self.range(scale)[0]

    def overrun(self, size: float, planned: float) -> float:
        return 0 if 0 < size - planned < _PRINTED * planned else size - planned
