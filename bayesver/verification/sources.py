"""How each source fared: its weight, how that came about, and whether the test contradicts it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.families.beliefs import Side
from bayesver.families.counting import CountingFamily
from bayesver.families.record import Record
from bayesver.families.sources import Fitted
from bayesver.priors.mixture import Mixture
from bayesver.priors.prior import Prior
from bayesver.priors.weights import REGIONS, Weighting
from bayesver.verification.programmes import ProgrammesResult, programmes_result

_CONTRADICTION = 0.025
"""A source is contradicted when the test falls outside the central 95% of what it predicts."""


@dataclass(frozen=True)
class SourceResult:
    name: str
    parameters: Mapping[str, float]
    worth: float
    prior_weight: float
    posterior_weight: float
    contradicted: bool
    components: tuple[Mapping[str, float], ...]
    """For a source that is a mixture: the `weight` and the parameters of each part."""
    hierarchies: tuple[ProgrammesResult, ...]
    """For a source of past programmes. Only a source of several `components` can have more than one."""


@dataclass(frozen=True)
class EvidenceRow:
    name: str
    mass: tuple[float, ...]
    credibility: float | None


@dataclass(frozen=True)
class FusionResult:
    method: str
    rule: str | None
    vague_weight: float
    evidence: tuple[EvidenceRow, ...]
    regions: Mapping[str, float] | None


def source_results(prior: Prior, before: Mixture, after: Mixture) -> tuple[SourceResult, ...]:
    contradicted = [_contradiction(fit, prior.study.record) is not None for fit in prior.fits]
    rows = zip(before.names, (*prior.fits, prior.vague_for(prior.study.record)), [*contradicted, False], strict=False)
    earlier, later = before.weights, after.weights
    return tuple(
        SourceResult(
            name=name,
            parameters=FrozenMap(fit.distribution.parameters()),
            worth=float(fit.worth),
            prior_weight=earlier[name],
            posterior_weight=later[name],
            contradicted=against,
            components=_components(fit),
            hierarchies=_hierarchies(prior, fit),
        )
        for name, fit, against in rows
    )


def fusion_result(prior: Prior, weighting: Weighting) -> FusionResult:
    credibility = [None] * len(weighting.evidence) if weighting.credibility is None else weighting.credibility.tolist()
    pairs = zip(weighting.evidence, credibility, strict=True)
    evidence = tuple(EvidenceRow(name, tuple(mass.tolist()), weight) for (name, mass), weight in pairs)
    regions = None
    if weighting.regions is not None:
        regions = FrozenMap(dict(zip(REGIONS, weighting.regions.tolist(), strict=True)))
    return FusionResult(prior.fusion.method, weighting.rule, prior.fusion.vague_weight, evidence, regions)


def contradictions(prior: Prior, sources: Sequence[SourceResult]) -> Iterator[Notice]:
    for source, fit in zip(sources, prior.fits, strict=False):
        if source.contradicted and (found := _contradiction(fit, prior.study.record)):
            side, chance = found
            yield notice(
                "source_contradicted", source=source.name, side=side, chance=chance, weight=source.posterior_weight
            )
    if all(source.contradicted for source in sources):
        yield notice("test_cannot_overrule")


def _contradiction(fit: Fitted, record: Record | None) -> tuple[Side, float] | None:
    tails = fit.distribution.predictive_tails(record) if record else {}
    rare = [(side, chance) for side, chance in tails.items() if chance < _CONTRADICTION]
    return min(rare, key=lambda pair: pair[1], default=None)


def _components(fit: Fitted) -> tuple[Mapping[str, float], ...]:
    parts = fit.distribution.components
    return tuple(FrozenMap({"weight": weight, **each.parameters()}) for weight, each in parts) if len(parts) > 1 else ()


def _hierarchies(prior: Prior, fit: Fitted) -> tuple[ProgrammesResult, ...]:
    family = prior.study.family
    return tuple(programmes_result(family, each) for each in fit.programmes if isinstance(family, CountingFamily))
