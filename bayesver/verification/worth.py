"""What the whole prior is worth."""

from dataclasses import dataclass

from bayesver.core.arrays import Values
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.operating import Mask
from bayesver.families.worth import Worth, worth_of
from bayesver.planning.search import least_accepted
from bayesver.priors.prior import Prior
from bayesver.studies.study import Study

_SURE = 1 - 1e-9


@dataclass(frozen=True)
class PriorWorth(Worth):
    as_clean_run: float | None
    """The further testing with no failure that would bring the test alone up to the same probability."""


def prior_worth(prior: Prior, before: ConjugateMixture, probability: float | None) -> PriorWorth | None:
    """None with no sources."""
    natural = prior.study.family.natural_form(before) if prior.sources else None
    if natural is None or probability is None:
        return None
    return PriorWorth(**vars(worth_of(natural)), as_clean_run=_as_clean_run(prior.study, probability))


def _as_clean_run(study: Study, probability: float) -> float | None:
    family, record, limit = study.family, study.record, study.requirement.limit
    if record is None or family.with_no_more_failures(record, 1) is None:
        return None
    if not family.chance_without_sources(record, limit) < probability < _SURE:
        return None

    def reaches(further: Values) -> Mask:
        belief = family.flat_for(record).update(family.with_no_more_failures(record, further))
        return belief.met_and_failed(family.metric, limit)[0] >= probability

    return least_accepted(reaches, family.sizes, 0, family.size_scale(limit))
