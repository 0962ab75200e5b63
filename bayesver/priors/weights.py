"""The three ways to weight the sources. A record that holds many outcomes gives a row of weights for each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bayesver.core.arrays import Array, shares
from bayesver.core.errors import InputError, counted, listed, shown, within
from bayesver.core.notices import Notice, notice
from bayesver.evidence.mass import Combination, Evidence, rescaled
from bayesver.evidence.rules import AVERAGING_RULES, DEFAULT_RULE, RULES
from bayesver.families.record import Record
from bayesver.families.sources import Fitted
from bayesver.studies.forms import FusionForm
from bayesver.studies.sources import Source
from bayesver.studies.study import Study

REGIONS = ("target", "between", "fails")


@dataclass(frozen=True)
class FittedSources:
    """What is weighed. The sources and the fusion are the study's own, or a variation on them."""

    study: Study
    sources: tuple[Source, ...]
    fits: tuple[Fitted, ...]
    fusion: FusionForm


@dataclass(frozen=True)
class Weighting:
    """The sources' weights before the vague component takes its share, and how they came about."""

    weights: Array
    rule: str | None = None
    evidence: Sequence[tuple[str, Array]] = field(default_factory=tuple)
    credibility: Array | None = None
    regions: Array | None = None
    notices: tuple[Notice, ...] = ()


def weigh(fitted: FittedSources, record: Record | None) -> Weighting:
    if not fitted.fits:
        return Weighting(np.zeros(0))
    weighting = _METHODS[fitted.fusion.method](fitted, record)
    return replace(weighting, notices=(*_unused_keys(fitted, weighting), *weighting.notices))


def with_vague(weights: Array, vague_weight: float) -> Array:
    """The weights of all components, the vague one last."""
    vague = np.full((*weights.shape[:-1], 1), vague_weight if weights.shape[-1] else 1.0)
    return np.concatenate([weights * (1 - vague_weight), vague], axis=-1)


def _by_features(fitted: FittedSources, record: Record | None) -> Weighting:
    evidence = [("worth", shares([fit.worth for fit in fitted.fits]))]
    notices: tuple[Notice, ...] = ()
    if record is not None:
        distances = [distance for fit in fitted.fits if (distance := fit.distribution.distance(record)) is not None]
        if distances:
            evidence.append(("closeness", shares(1 / (1 + np.stack(distances, axis=-1)))))
        elif len(fitted.fits) > 1:
            notices = (notice("closeness_left_out"),)
    if any(source.header.scores for source in fitted.sources):
        evidence.append(("importance", shares(_summed_scores(fitted))))
    return replace(_fuse_over_sources(evidence, fitted.fusion.rule or DEFAULT_RULE), notices=notices)


def _by_agreement(fitted: FittedSources, record: Record | None) -> Weighting:
    metric, rule = fitted.study.family.metric, fitted.fusion.rule or "lance"
    limit, target = fitted.study.requirement.limit, fitted.study.requirement.target
    if target is None:
        raise InputError('requirement.target is missing, and fusion.method "agreement" needs it. Add the design goal.')
    if rule not in AVERAGING_RULES:
        raise InputError(
            f'fusion.rule is {shown(rule)}, which gives no credibilities for the method "agreement" to use as weights. '
            f"Choose from {listed(map(shown, AVERAGING_RULES), 'or')}."
        )
    masses = []
    for fit in fitted.fits:
        meets_target, misses_target = fit.distribution.met_and_failed(metric, target)
        meets_limit, fails = fit.distribution.met_and_failed(metric, limit)
        # The Lance distance compares even tiny masses by ratio, so subtract the smaller pair of tails.
        between = meets_limit - meets_target if meets_limit < misses_target else misses_target - fails
        masses.append(np.array([meets_target, max(float(between), 0.0), fails], dtype=float))
    fused = _combine(masses, rule)
    assert fused.weights is not None
    evidence = [(source.name, mass) for source, mass in zip(fitted.sources, masses, strict=True)]
    return Weighting(fused.weights, rule, evidence, fused.weights, fused.pignistic())


def _as_given(fitted: FittedSources, record: Record | None) -> Weighting:
    weights = [source.header.weight for source in fitted.sources]
    if fitted.fusion.evidence:
        if any(weight is not None for weight in weights):
            raise InputError("fusion.evidence and the sources' `weight` keys both set the weights. Keep one of them.")
        return _fuse_over_sources(_given_evidence(fitted), fitted.fusion.rule or DEFAULT_RULE)
    if None in weights:
        name = fitted.sources[weights.index(None)].name
        raise InputError(
            f'source {shown(name)}: weight is missing, and fusion.method "given" needs one for each source.'
        )
    if not any(weights):
        raise InputError("every source has weight 0. Give one a weight above 0, or remove them all.")
    return Weighting(shares(np.array(weights, dtype=float)))


_METHODS: dict[str, Callable[[FittedSources, Record | None], Weighting]] = {
    "features": _by_features,
    "agreement": _by_agreement,
    "given": _as_given,
}


def _fuse_over_sources(evidence: Sequence[tuple[str, Array]], rule: str) -> Weighting:
    if len(evidence) == 1:
        return Weighting(evidence[0][1], rule, evidence)
    fused = _combine([mass for _, mass in evidence], rule)
    return Weighting(fused.pignistic(), rule, evidence, fused.weights)


def _combine(masses: Sequence[Array], rule: str) -> Combination:
    with within(f"fusion.rule is {shown(rule)}"):
        return RULES[rule](Evidence.on_singletons(np.stack(np.broadcast_arrays(*masses), axis=-2)))


def _summed_scores(fitted: FittedSources) -> list[float]:
    rows = [source.header.scores or () for source in fitted.sources]
    experts = max(map(len, rows))
    for source, row in zip(fitted.sources, rows, strict=True):
        if len(row) < experts:
            raise InputError(
                f"source {shown(source.name)}: scores is {shown(row) if row else 'missing'}, but another source has "
                f"{counted(experts, 'score')}. Give every source one score per expert, or none at all."
            )
    return [sum(row) for row in rows]


def _given_evidence(fitted: FittedSources) -> list[tuple[str, Array]]:
    evidence = []
    for row in fitted.fusion.evidence:
        place = f"fusion.evidence {shown(row.name)}: mass"
        if len(row.mass) != len(fitted.sources):
            raise InputError(
                f"{place} is {shown(row.mass)}, but the study has {counted(len(fitted.sources), 'source')}. "
                "Give one mass per source, in the sources' order."
            )
        evidence.append((row.name, rescaled(row.mass, place)))
    return evidence


def _unused_keys(fitted: FittedSources, weighting: Weighting) -> Iterator[Notice]:
    method = fitted.fusion.method
    headers = [source.header for source in fitted.sources]
    keys = (
        ("weight", any(header.weight is not None for header in headers), "given"),
        ("scores", any(header.scores for header in headers), "features"),
        ("fusion.evidence", bool(fitted.fusion.evidence), "given"),
    )
    for key, present, needs in keys:
        if present and method != needs:
            yield notice("key_unused_by_method", key=key, method=method, needs=needs)
    if fitted.fusion.rule and not weighting.rule:
        yield notice("rule_unused")
