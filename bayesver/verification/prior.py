"""A study's sources as one weighted prior."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from bayesver.arrays import Array, frozen, log_of
from bayesver.errors import shown
from bayesver.families.base import Belief, Conjugate, Fitted, Record
from bayesver.families.mixture import Mixture
from bayesver.verification.inputs import VAGUE, Inputs
from bayesver.verification.weights import Weighting, weigh, with_vague


@dataclass(frozen=True)
class Prior:
    """The components: the sources in the file's order, then the vague one, even at weight 0."""

    inputs: Inputs
    fits: tuple[Fitted, ...]

    @classmethod
    def of(cls, inputs: Inputs, seed: int) -> Self:
        family = inputs.family
        vague = family.vague(inputs.requirement.limit) if inputs.sources else Fitted(family.flat(), worth=0.0)
        return cls(inputs, (*(source.fit(family, seed) for source in inputs.sources), vague))

    @property
    def names(self) -> tuple[str, ...]:
        return (*(source.name for source in self.inputs.sources), VAGUE)

    @property
    def distributions(self) -> list[Conjugate]:
        return [fit.distribution for fit in self.fits]

    @property
    def proper(self) -> bool:
        return all(each.proper for each in self.distributions)

    @property
    def warnings(self) -> list[str]:
        pairs = zip(self.names, self.fits, strict=True)
        return [f"Source {shown(name)}: {warning}" for name, fit in pairs for warning in fit.warnings]

    def weighting(self, record: Record | None) -> Weighting:
        return weigh(self.inputs, self.fits[:-1], record)

    def log_weights(self, weighting: Weighting) -> Array:
        return log_of(with_vague(weighting.weights, self.inputs.fusion.vague_weight))

    def mixture(self, beliefs: Sequence[Belief], log_weights: Array) -> Mixture:
        """What users see of these components: the vague one is left out if the study gives it no weight."""
        kept = slice(-1 if self.inputs.sources and self.inputs.fusion.vague_weight == 0 else None)
        return Mixture(self.inputs.family, self.names[kept], tuple(beliefs[kept]), frozen(log_weights[kept]))
