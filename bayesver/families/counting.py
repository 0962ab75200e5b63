"""What pass/fail and failure-rate tests share: a test has a size, and its outcome is a number of failures."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from bayesver.arrays import Array, Values
from bayesver.families.base import Family, Record


@dataclass(frozen=True)
class CountingFamily(Family):
    sizes_are_whole: ClassVar[bool]
    """True for trials, which also cap the failures; False for time."""

    @abstractmethod
    def outcome(self, size: Values, failures: Values) -> Record: ...

    @abstractmethod
    def failures_per_size(self, value: Values) -> Array:
        """The chance of failure per trial, or the rate per unit of time, when the metric has this value."""

    @abstractmethod
    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        """The chance of at most that many failures, when the metric has this value."""

    @abstractmethod
    def log_arrangements(self, size: Values, failures: Values) -> Array:
        """The term that turns a distribution's `log_evidence` into the outcome's log probability."""
