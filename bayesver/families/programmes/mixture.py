"""A hierarchical source once it is fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bayesver.core.arrays import Array
from bayesver.families.beliefs import Updatable
from bayesver.families.laws import CountLaw, NaturalMixture
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.programmes.model import Hierarchy


@dataclass(frozen=True, eq=False)
class NewProgramme(ConjugateMixture):
    """The conjugate mixture that was fitted to a hierarchical model's prediction."""

    natural: NaturalMixture
    model: Hierarchy | None
    """None if it was flattened, and so no longer stands for that prediction."""

    @property
    def models(self) -> Sequence[tuple[float, Updatable]]:
        return [(1.0, self)] if self.model else super().models

    def update(self, record: Any) -> Any:
        return ConjugateMixture(self.parts, self.log_weights).update(record)

    def distance(self, record: Any) -> Array:
        """That of the whole: its components are narrower than it is, and each would seem far from the test."""
        law = self.natural.law
        assert isinstance(law, CountLaw)
        return self.natural.divergence(record.most_as_good + 1.0, record.size + law.flat_size)


@dataclass(frozen=True)
class Programmes:
    model: Hierarchy
    names: tuple[str, ...] | None
    prediction: NewProgramme
    """Before any `max_worth` flattened it."""
    fit_error: float
