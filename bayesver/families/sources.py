"""What the source forms of all families share."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, ClassVar

from bayesver.core.forms import Form
from bayesver.core.notices import Notice, notice
from bayesver.families.beliefs import Updatable
from bayesver.families.programmes.mixture import Programmes

_SPIKED_SHAPE = 0.5


@dataclass(frozen=True)
class Fitted:
    """What a source becomes: one conjugate distribution, or a mixture of several."""

    distribution: Updatable
    worth: float
    notices: tuple[Notice, ...] = ()
    programmes: tuple[Programmes, ...] = ()
    """The hierarchical models behind it."""


@dataclass(frozen=True)
class Terms:
    """What a source is fitted under."""

    limit: float
    max_worth: float
    seed: int


class SourceForm(Form):
    """One way to state a source."""

    mark: ClassVar[str]
    """The key that tells this form from the family's others."""

    @property
    def worth_follows_claim(self) -> bool:
        """Whether a bolder statement would earn more worth, with nothing to back it."""
        return False

    @classmethod
    def is_stated_by(cls, keys: Collection[str]) -> bool:
        return cls.mark in keys

    @property
    def assumed(self) -> dict[str, float]:
        """The keys whose values are judgements, so that a verdict is also given at others."""
        return {}

    @abstractmethod
    def fit(self, family: Any, terms: Terms) -> Fitted:
        """The source's distribution, flattened to `max_worth` if it is worth more."""


class UsableAsSource(ABC):
    """An object that Python users may pass where a source is wanted."""

    @abstractmethod
    def as_source(self, family: Any, unit: str | None) -> dict[str, Any]:
        """The keys that state it, in a study of this family and unit."""


def kept_share(worth: float, max_worth: float) -> float:
    return min(1.0, max_worth / worth)


def flattened(shape: float, kept: float) -> float:
    """A Beta's or Gamma's shape, once its density is raised to the power `kept`.

    Keeping the mean instead would make a failure-free history stronger.
    """
    return shape if kept == 1 else kept * (shape - 1) + 1


def spike_notices(smallest_shape: float) -> tuple[Notice, ...]:
    return () if smallest_shape >= _SPIKED_SHAPE else (notice("source_spiked", shape=float(smallest_shape)),)
