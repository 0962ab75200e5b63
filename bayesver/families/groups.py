"""The source that lists past programmes, in any family that counts failures."""

from abc import abstractmethod
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from bayesver.core.arrays import log_of
from bayesver.core.errors import InputError, counted
from bayesver.core.forms import Name, OneOf, Refusal, between
from bayesver.core.notices import Notice, notice
from bayesver.families.counting import CountingFamily
from bayesver.families.laws import NaturalMixture
from bayesver.families.programmes.fitting import fit_mixture
from bayesver.families.programmes.mixture import NewProgramme, Programmes
from bayesver.families.programmes.model import Hierarchy
from bayesver.families.programmes.posterior import posterior_of
from bayesver.families.sources import Fitted, SourceForm, Terms, kept_share
from bayesver.families.worth import worth_of

MOST_PROGRAMMES = 2000
MOST_FIT_ERROR = 0.005
_BETWEEN_SD = 1.0
_MOST_UNLIKE_IN_SIZE = 4


class PastProgrammes(SourceForm):
    mark = "groups"

    groups: tuple[tuple[Any, int], ...]
    group_names: tuple[Name, ...] | None = None
    fit_by: Annotated[str, OneOf(("hierarchical", "moments"))] | None = Field(None, alias="fit")
    between_sd: Annotated[float, BeforeValidator(between(1e-4, 10))] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.group_names is not None and len(self.group_names) != len(self.groups):
            raise Refusal(f"but groups has {counted(len(self.groups), 'item')}. Give each one name.", "group_names")
        if self.fit_by == "moments" and self.between_sd:
            raise Refusal('but fit is "moments", which has no use for it. Remove one of them.', "between_sd")
        if self.fit_by == "moments" and len(self.groups) < 2:
            raise Refusal('but one group shows no scatter. Write "hierarchical", or add a group.', "fit")
        return self

    @property
    def counted_groups(self) -> tuple[tuple[float, int], ...]:
        """With each size as the test's would count."""
        return self.groups

    @property
    def suits_moments(self) -> bool:
        """That fit takes no notice of the groups' sizes."""
        sizes = [size for size, _ in self.groups]
        return len(sizes) > 1 and max(sizes) <= _MOST_UNLIKE_IN_SIZE * min(sizes)

    @property
    def default_fit(self) -> str:
        return "hierarchical"

    @property
    def is_hierarchical(self) -> bool:
        return bool(self.between_sd) or (self.fit_by or self.default_fit) == "hierarchical"

    @property
    def assumed(self) -> dict[str, float]:
        return {"between_sd": self.between_sd or _BETWEEN_SD} if self.is_hierarchical else {}

    @abstractmethod
    def by_moments(self, family: Any, terms: Terms) -> Fitted: ...

    def fit(self, family: CountingFamily, terms: Terms) -> Fitted:
        if self.is_hierarchical:
            return self._by_the_hierarchy(family, terms)
        fitted = self.by_moments(family, terms)
        doubts = () if self.suits_moments else (notice("moments_ignore_sizes"),)
        return Fitted(fitted.distribution, fitted.worth, (*doubts, *fitted.notices))

    def _by_the_hierarchy(self, family: CountingFamily, terms: Terms) -> Fitted:
        if len(self.groups) > MOST_PROGRAMMES:
            raise InputError(f"it has {len(self.groups):,} groups, over the limit of {MOST_PROGRAMMES:,}. Pool some.")
        model = Hierarchy(family.law, self.counted_groups, family.natural(terms.limit), self.assumed["between_sd"])
        with np.errstate(all="ignore"):
            mixture, error = fit_mixture(family.law, *posterior_of(model).new_programme())
        if not error < 10 * MOST_FIT_ERROR:
            raise InputError(
                "its groups are too unlike each other, or the limit, for any mixture to follow their prediction. Check "
                "their figures and units, lower between_sd, or give them as separate sources."
            )
        notices: list[Notice] = [notice("fit_is_rough", error=error)] if error > MOST_FIT_ERROR else []
        whole, found = _as_distribution(family, mixture, model), worth_of(mixture)
        worth = found.elir if found.elir is not None and found.elir > 0 else found.moment
        programmes = (Programmes(model, self.group_names, whole, error),)
        if worth <= terms.max_worth:
            return Fitted(whole, worth, tuple(notices), programmes)
        capped = _as_distribution(family, _flattened(family, mixture, kept_share(worth, terms.max_worth)), None)
        return Fitted(capped, terms.max_worth, (*notices, notice("hierarchy_capped")), programmes)


def _as_distribution(family: CountingFamily, mixture: NaturalMixture, model: Hierarchy | None) -> NewProgramme:
    parts = tuple(map(family.conjugate, mixture.counts.tolist(), mixture.sizes.tolist()))
    return NewProgramme(parts, log_of(mixture.weights), mixture, model)


def _flattened(family: CountingFamily, mixture: NaturalMixture, kept: float) -> NaturalMixture:
    """Each component is moved towards the flat prior, as any other source would be."""
    flat_size = family.law.flat_size
    counts, sizes = 1 + kept * (mixture.counts - 1), flat_size + kept * (mixture.sizes - flat_size)
    return NaturalMixture(mixture.law, mixture.weights, counts, sizes)
