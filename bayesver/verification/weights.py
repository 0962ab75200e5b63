"""The three ways to weight the sources. A record that holds many outcomes gives a row of weights for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bayesver.arrays import Array, shares
from bayesver.errors import InputError, counted, listed, shown, within
from bayesver.evidence.mass import Combination, Evidence, rescaled
from bayesver.evidence.rules import AVERAGING_RULES, DEFAULT_RULE, RULES
from bayesver.families.base import Fitted, Record
from bayesver.families.mixture import met_and_failed
from bayesver.verification.inputs import Inputs

REGIONS = ("target", "between", "fails")


@dataclass(frozen=True)
class Weighting:
    """The sources' weights before the vague component takes its share, and how they came about."""

    weights: Array
    rule: str | None = None
    evidence: Sequence[tuple[str, Array]] = field(default_factory=tuple)
    credibility: Array | None = None
    regions: Array | None = None
    warnings: tuple[str, ...] = ()


def weigh(inputs: Inputs, fits: Sequence[Fitted], record: Record | None) -> Weighting:
    if not fits:
        return Weighting(np.zeros(0))
    weighting = _METHODS[inputs.fusion.method](inputs, fits, record)
    return replace(weighting, warnings=(*_unused_keys(inputs, weighting), *weighting.warnings))


def with_vague(weights: Array, vague_weight: float) -> Array:
    """The weights of all components, the vague one last."""
    vague = np.full((*weights.shape[:-1], 1), vague_weight if weights.shape[-1] else 1.0)
    return np.concatenate([weights * (1 - vague_weight), vague], axis=-1)


def _by_features(inputs: Inputs, fits: Sequence[Fitted], record: Record | None) -> Weighting:
    evidence = [("worth", shares([fit.worth for fit in fits]))]
    warnings: tuple[str, ...] = ()
    if record is not None:
        distances = [distance for fit in fits if (distance := fit.distribution.distance(record)) is not None]
        if distances:
            evidence.append(("closeness", shares(1 / (1 + np.stack(distances, axis=-1)))))
        elif len(fits) > 1:
            warnings = ("The test is too small to show each source's closeness to it, so the weights leave that out.",)
    if any(source.header.scores for source in inputs.sources):
        evidence.append(("importance", shares(_summed_scores(inputs))))
    return replace(_fuse_over_sources(evidence, inputs.fusion.rule or DEFAULT_RULE), warnings=warnings)


def _by_agreement(inputs: Inputs, fits: Sequence[Fitted], record: Record | None) -> Weighting:
    limit, target, rule = inputs.requirement.limit, inputs.requirement.target, inputs.fusion.rule or "lance"
    if target is None:
        raise InputError('requirement.target is missing, and fusion.method "agreement" needs it. Add the design goal.')
    if rule not in AVERAGING_RULES:
        raise InputError(
            f'fusion.rule is {shown(rule)}, which gives no credibilities for the method "agreement" to use as weights. '
            f"Choose from {listed(map(shown, AVERAGING_RULES), 'or')}."
        )
    masses = []
    for fit in fits:
        meets_target, misses_target = met_and_failed(inputs.family.metric, fit.distribution, target)
        meets_limit, fails = met_and_failed(inputs.family.metric, fit.distribution, limit)
        # The Lance distance compares even tiny masses by ratio, so subtract the smaller pair of tails.
        between = meets_limit - meets_target if meets_limit < misses_target else misses_target - fails
        masses.append(np.array([meets_target, max(float(between), 0.0), fails], dtype=float))
    fused = _combine(masses, rule)
    assert fused.weights is not None
    evidence = [(source.name, mass) for source, mass in zip(inputs.sources, masses, strict=True)]
    return Weighting(fused.weights, rule, evidence, fused.weights, fused.pignistic())


def _as_given(inputs: Inputs, fits: Sequence[Fitted], record: Record | None) -> Weighting:
    weights = [source.header.weight for source in inputs.sources]
    if inputs.fusion.evidence:
        if any(weight is not None for weight in weights):
            raise InputError("fusion.evidence and the sources' `weight` keys both set the weights. Keep one of them.")
        return _fuse_over_sources(_given_evidence(inputs), inputs.fusion.rule or DEFAULT_RULE)
    if None in weights:
        name = inputs.sources[weights.index(None)].name
        raise InputError(
            f'source {shown(name)}: weight is missing, and fusion.method "given" needs one for each source.'
        )
    if not any(weights):
        raise InputError("every source has weight 0. Give one a weight above 0, or remove them all.")
    return Weighting(shares(np.array(weights, dtype=float)))


_METHODS: dict[str, Callable[[Inputs, Sequence[Fitted], Record | None], Weighting]] = {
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


def _summed_scores(inputs: Inputs) -> list[float]:
    rows = [source.header.scores or () for source in inputs.sources]
    experts = max(map(len, rows))
    for source, row in zip(inputs.sources, rows, strict=True):
        if len(row) < experts:
            raise InputError(
                f"source {shown(source.name)}: scores is {shown(row) if row else 'missing'}, but another source has "
                f"{counted(experts, 'score')}. Give every source one score per expert, or none at all."
            )
    return [sum(row) for row in rows]


def _given_evidence(inputs: Inputs) -> list[tuple[str, Array]]:
    evidence = []
    for row in inputs.fusion.evidence:
        place = f"fusion.evidence {shown(row.name)}: mass"
        if len(row.mass) != len(inputs.sources):
            raise InputError(
                f"{place} is {shown(row.mass)}, but the study has {counted(len(inputs.sources), 'source')}. "
                "Give one mass per source, in the sources' order."
            )
        evidence.append((row.name, rescaled(row.mass, place)))
    return evidence


def _unused_keys(inputs: Inputs, weighting: Weighting) -> list[str]:
    method = inputs.fusion.method
    headers = [source.header for source in inputs.sources]
    keys = (
        ("The sources' `weight`", any(header.weight is not None for header in headers), "given"),
        ("The sources' `scores`", any(header.scores for header in headers), "features"),
        ("fusion.evidence", bool(inputs.fusion.evidence), "given"),
    )
    unused = [
        f'{key} had no effect, because fusion.method is "{method}". Set it to "{needs}" to use that.'
        for key, present, needs in keys
        if present and method != needs
    ]
    if inputs.fusion.rule and not weighting.rule:
        unused.append("fusion.rule had no effect, because the weights are given directly.")
    return unused
