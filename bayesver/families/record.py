"""The outcome of a test."""

from abc import ABC, abstractmethod
from typing import Any, Self

from bayesver.core.arrays import Values


class Record(ABC):
    """Its figures may be arrays, so that one record stands for many outcomes of the same test."""

    @property
    @abstractmethod
    def size(self) -> Values:
        """The trials, time or repairs."""

    @property
    def censored(self) -> bool:
        """Whether some observations were cut short, which leaves no closed form."""
        return False

    @property
    def order_is_known(self) -> bool:
        """Whether it shows in what order things happened."""
        return False

    def first(self, size: int) -> Self | None:
        """The test as it stood at that size, if that can be told."""
        return None

    @abstractmethod
    def pooled(self, other: Self) -> Self:
        """This test, and then the other."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The record as the keys of a `[data]` table."""

    def as_source(self) -> dict[str, Any]:
        """The same, as the keys of a source."""
        return self.to_dict()

    def events(self) -> dict[str, Any]:
        """The further keys of a `[data]` table that give the order of events, if it is known."""
        return {}
