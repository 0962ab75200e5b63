"""Units that failed, and units that were still running."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.core.forms import LARGEST, SMALLEST
from bayesver.families.failure_rate.model import Exposure


@dataclass(frozen=True)
class Wear:
    """Turns ages into equivalent units: one is a unit that has run for the `limit`."""

    limit: float
    shape: float

    def of(self, ages: Sequence[float] | Array, factor: float = 1.0) -> Any:
        with np.errstate(over="ignore"):
            return (np.asarray(ages, dtype=float) * factor / self.limit) ** self.shape

    def total(self, ages: Sequence[float], factor: float = 1.0) -> float:
        total = float(self.of(ages, factor).sum())
        if not SMALLEST <= total <= LARGEST:
            raise InputError(
                f"the longest time is {max(ages):g}, which at a shape of {self.shape:g} is out of all proportion to "
                f"the limit of {self.limit:g}. Give both in one unit."
            )
        return total

    def age(self, equivalent_units: float) -> float:
        """Of one unit that has had this much wear."""
        return float(self.limit * equivalent_units ** (1 / self.shape))


def _total_wear_at(moments: Array, own: Array) -> Array:
    """Of units that run side by side, each until its `own` wear, which is sorted."""
    younger = np.searchsorted(own, moments)
    return np.asarray(np.append(0, np.cumsum(own))[younger] + (len(own) - younger) * moments)


@dataclass(frozen=True, kw_only=True)
class Lives(Exposure):
    """`time` is in equivalent units. The ages are as they were given, before any factor."""

    times: tuple[float, ...]
    stopped: tuple[float, ...]
    wear: Wear

    @classmethod
    def of(cls, wear: Wear, times: Sequence[float], stopped: Sequence[float], factor: float, ended: bool) -> Self:
        """The failures are put in order as if all units had run side by side."""
        total = wear.total([*times, *stopped], factor)
        own, failed = np.sort(wear.of([*times, *stopped], factor)), np.sort(wear.of(times, factor))
        at_failures = tuple(np.minimum(_total_wear_at(failed, own), total).tolist())
        return cls(total, len(times), ended, at_failures, factor, times=tuple(times), stopped=tuple(stopped), wear=wear)

    @property
    def units(self) -> int:
        return len(self.times) + len(self.stopped)

    @property
    def ages_in_service(self) -> Array:
        """The failures first."""
        return np.multiply([*self.times, *self.stopped], self.factor, dtype=float)

    @property
    def looks_sorted_best_first(self) -> bool:
        """The order of the rows has no say."""
        return False

    def most_failures_by(self, size: float, side_by_side: int) -> int:
        """If only so many units ran at first. The ages do not show which, so take those that were the least worn."""
        own = np.sort(self.wear.of(self.ages_in_service))[:side_by_side]
        return int((_total_wear_at(self.wear.of(self.times, self.factor), own) <= size).sum())

    def pooled(self, other: Any) -> Any:
        """With further units. An outcome that is only imagined has no ages, and then neither has the whole."""
        if not isinstance(other, Lives):
            return replace(other, time=self.time + other.time, failures=self.failures + other.failures)
        if other.ended_at_failure and not math.isclose(max(other.times), max(*other.times, *self.times, *self.stopped)):
            raise InputError('ended is "failure", but an earlier unit ran longer. Leave it out.')
        times, stopped = self.times + other.times, self.stopped + other.stopped
        return self.of(self.wear, times, stopped, self.factor, other.ended_at_failure)

    def events(self) -> dict[str, Any]:
        return {}

    def as_source(self) -> dict[str, Any]:
        ages = {key: list(each) for key, each in (("times", self.times), ("stopped", self.stopped)) if each}
        return ages | ({} if self.factor == 1 else {"factor": self.factor})
