"""A study's sources as one weighted prior."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from bayesver.core.arrays import log_of, shares
from bayesver.core.notices import Notice
from bayesver.families.beliefs import Belief
from bayesver.families.mixtures import BeliefMixture, ConjugateMixture
from bayesver.families.operating import RiskBasis
from bayesver.families.record import Record
from bayesver.families.sources import Fitted
from bayesver.priors.mixture import Mixture
from bayesver.priors.weights import FittedSources, Weighting, weigh, with_vague
from bayesver.studies.sources import VAGUE
from bayesver.studies.study import Study


@dataclass(frozen=True)
class Prior(FittedSources):
    """The components are the sources in the file's order, then the vague one, even at weight 0."""

    seed: int

    @classmethod
    def of(cls, study: Study, seed: int) -> Self:
        fits = tuple(source.fit(study.family, study.requirement.limit, seed) for source in study.sources)
        return cls(study, study.sources, fits, study.fusion, seed)

    def vague_for(self, record: Record | None) -> Fitted:
        """With no sources, the flat prior takes its place."""
        family = self.study.family
        if self.sources:
            return family.vague(self.study.requirement.limit)
        return Fitted(family.flat_for(record) if record else family.flat(), worth=0.0)

    @property
    def names(self) -> tuple[str, ...]:
        return (*(source.name for source in self.sources), VAGUE)

    @property
    def notices(self) -> list[Notice]:
        pairs = zip(self.sources, self.fits, strict=True)
        return [each.about(source=source.name) for source, fit in pairs for each in fit.notices]

    @property
    def weights_are_fixed(self) -> bool:
        """Whether the weights are the same for every outcome of the test."""
        return self.fusion.method != "features" or len(self.sources) < 2

    @cached_property
    def before_the_test(self) -> ConjugateMixture:
        return self.weighted(self._weighting_before, None)

    @cached_property
    def _weighting_before(self) -> Weighting:
        return self.weighting(None)

    def weighting(self, record: Record | None) -> Weighting:
        return weigh(self, record)

    def weighting_for_outcomes(self, record: Record | None) -> Weighting:
        """The same weights, without working them out again where they cannot have changed."""
        return self._weighting_before if self.weights_are_fixed else self.weighting(record)

    def weighted(self, weighting: Weighting, record: Record | None) -> ConjugateMixture:
        parts = tuple(fit.distribution for fit in (*self.fits, self.vague_for(record)))
        return ConjugateMixture(parts, log_of(with_vague(weighting.weights, self.fusion.vague_weight)))

    def after(self, record: Record | None) -> ConjugateMixture:
        """The posterior in closed form, or the prior if there is no test."""
        return (
            self.weighted(self.weighting_for_outcomes(record), record).update(record)
            if record
            else self.before_the_test
        )

    def risk_basis(self, *, test: Record | None = None, log_sd: float | None = None) -> RiskBasis:
        return RiskBasis(self.study.requirement.marks, self.after(test), self.seed, test, log_sd)

    def under_rule(self, rule: str) -> Self:
        return replace(self, fusion=self.fusion.model_copy(update={"rule": rule}))

    def without(self, position: int) -> Self:
        """The prior of the same study with one source left out."""
        kept = [other for other in range(len(self.sources)) if other != position]
        evidence = tuple(
            row.model_copy(update={"mass": tuple(shares(np.take(row.mass, kept)).tolist())})
            for row in self.fusion.evidence
            if kept and len(row.mass) == len(self.sources)
        )
        return replace(
            self,
            sources=tuple(self.sources[other] for other in kept),
            fits=tuple(self.fits[other] for other in kept),
            fusion=self.fusion.model_copy(update={"evidence": evidence}),
        )

    def published(self, belief: BeliefMixture[Belief]) -> Mixture:
        """What users see of these components: the vague one is left out if the study gives it no weight."""
        kept = slice(-1 if self.sources and self.fusion.vague_weight == 0 else None)
        visible = BeliefMixture(belief.parts[kept], belief.log_weights[kept])
        return Mixture(self.study.family, self.study.unit, self.names[kept], visible)
