"""`fuse`: combine mass functions by one rule, or by all."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, overload

import numpy as np

from bayesver.errors import InputError, counted, within
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.credibility import summed_distances
from bayesver.evidence.mass import membership
from bayesver.evidence.rules import RULES
from bayesver.forms import check_argument, one_of
from bayesver.fusion.inputs import Inputs, read_file, read_inputs
from bayesver.fusion.result import Fusion, RuleComparison
from bayesver.holders import FilePath, Holder
from bayesver.results import FrozenMap

_TIE = 1e-9
_OUTLYING = 1.2
"""An outlier is this many times as far from the others as the median source is."""
_NEAR = 0.1
_HIGH_CONFLICT = 0.9
_MOST_SETS_WITH_BELIEF = 256


class MassFunctions(Holder[Inputs]):
    """Sources of evidence on one frame. Each source has the keys of a file's `[[source]]`."""

    def __init__(self, *, frame: Sequence[str], sources: Sequence[Mapping[str, Any]], title: str | None = None) -> None:
        self._hold(read_inputs({"frame": frame, "source": sources, "title": title}, None))

    def __repr__(self) -> str:
        return f"<Mass functions of {counted(len(self._held.sources), 'source')} on {', '.join(self._held.frame)}>"


@overload
def fuse(evidence: MassFunctions | FilePath, rule: str | None = None, *, compare: Literal[False] = False) -> Fusion: ...
@overload
def fuse(evidence: MassFunctions | FilePath, *, compare: Literal[True]) -> RuleComparison: ...
def fuse(
    evidence: MassFunctions | FilePath, rule: str | None = None, *, compare: bool = False
) -> Fusion | RuleComparison:
    """Combine mass functions, or those of a file, by `rule`; or with `compare`, by every rule."""
    if compare and rule:
        raise InputError("both a rule and a comparison of all rules were asked for. Choose one.")
    inputs = MassFunctions._open(evidence, read_file)
    if compare:
        return _compare(inputs)
    rule = check_argument("rule", rule or inputs.rule, one_of(RULES))
    with within(inputs.path):
        return _fuse(inputs, rule, None)


def _fuse(inputs: Inputs, rule: str, conflict: float | None) -> Fusion:
    combined = RULES[rule](inputs.evidence)
    if conflict is None:
        conflict = float(conjoin(inputs.evidence).conflict if combined.conflict is None else combined.conflict)
    masses = {focal: mass for focal, mass in zip(combined.sets, combined.mass.tolist(), strict=True) if mass > 0}
    ordered = sorted(masses, key=lambda focal: (focal.bit_count(), focal))
    heaviest = sorted(ordered, key=lambda focal: -masses[focal])[:_MOST_SETS_WITH_BELIEF]
    asked = sorted(
        {*(1 << bit for bit in range(len(inputs.frame))), *heaviest}, key=lambda focal: (focal.bit_count(), focal)
    )
    members = membership(combined.sets, len(inputs.frame))
    belief, plausibility = {}, {}
    for focal, row in zip(asked, membership(asked, len(inputs.frame)), strict=True):
        belief[inputs.label(focal)] = min(float(combined.mass @ (members @ (1 - row) == 0)), 1.0)
        plausibility[inputs.label(focal)] = min(float(combined.mass @ (members @ row > 0)), 1.0)
    pignistic = dict(zip(inputs.frame, combined.pignistic().tolist(), strict=True))
    top = max(pignistic.values())
    return Fusion(
        rule=rule,
        conflict=conflict,
        weights=None if combined.weights is None else tuple(combined.weights.tolist()),
        mass=FrozenMap({inputs.label(focal): masses[focal] for focal in ordered}),
        belief=FrozenMap(belief),
        plausibility=FrozenMap(plausibility),
        pignistic=FrozenMap(pignistic),
        leading=tuple(name for name, probability in pignistic.items() if probability > top - _TIE),
        warnings=tuple(_warnings(inputs, rule, conflict)),
        _inputs=inputs,
    )


def _warnings(inputs: Inputs, rule: str | None, conflict: float | None) -> list[str]:
    warnings = list(inputs.table.warnings if inputs.table else ())
    if inputs.evidence.importance is not None and rule != "er":
        warnings.append(
            'The sources\' `weight` counts only under the rule "er". `reliability` counts under every rule.'
        )
    if rule and conflict and conflict >= _HIGH_CONFLICT:
        warnings.append("The sources are in high conflict, so the answer may depend on the rule. Compare the rules.")
    return warnings


def _compare(inputs: Inputs) -> RuleComparison:
    answers: dict[str, Fusion] = {}
    refused, conflict = {}, None
    for rule in RULES:
        try:
            answers[rule] = _fuse(inputs, rule, conflict)
            conflict = answers[rule].conflict
        except InputError as error:
            refused[rule] = str(error)
    if not answers:
        with within(inputs.path):
            raise InputError(refused["murphy"])
    distances = summed_distances(inputs.evidence) / max(len(inputs.sources) - 1, 1)
    farthest = max(zip(distances.round(12), inputs.names, strict=True))
    stands_out = farthest[0] > max(_OUTLYING * np.median(distances), _NEAR)
    # A rule that leaves a tie does not disagree with one that breaks it.
    common = set.intersection(*(set(answer.leading) for answer in answers.values()))
    return RuleComparison(
        rules=FrozenMap(answers),
        refused=FrozenMap(refused),
        conflict=conflict,
        agree=bool(common),
        outlier=farthest[1] if stands_out else None,
        distances=FrozenMap(dict(zip(inputs.names, distances.tolist(), strict=True))),
        warnings=tuple(_warnings(inputs, None, conflict)),
        _inputs=inputs,
    )
