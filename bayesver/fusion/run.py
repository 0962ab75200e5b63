"""`fuse`: combine mass functions by one rule, or by all."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, Literal, overload

import numpy as np

from bayesver.core.arguments import FilePath, check_argument, check_switch, given_word
from bayesver.core.arraylike import Converter, labelled, names_in, rows_of
from bayesver.core.checked import CheckedInput
from bayesver.core.errors import InputError, counted, within
from bayesver.core.forms import one_of
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.credibility import summed_distances
from bayesver.evidence.mass import Combination, membership
from bayesver.evidence.rules import AVERAGING_RULES, RULES
from bayesver.evidence.silence import diluting, silent, still_counting
from bayesver.files.documents import Document
from bayesver.fusion.inputs import MassForm, NamedEvidence, read_evidence, read_file
from bayesver.fusion.result import Fusion, RuleComparison

_TIE = 1e-9
_OUTLYING = 1.2
"""An outlier is this many times as far from the others as the median source is."""
_NEAR = 0.1
_HIGH_CONFLICT = 0.9
_MOST_SETS_WITH_BELIEF = 256


class MassFunctions(CheckedInput[NamedEvidence]):
    """Sources of evidence on one frame.

    Parameters
    ----------
    frame : list of str
        The hypotheses, of which exactly one is true.
    sources : list of dict, or DataFrame
        Each has the keys of a file's `[[source]]`: a `name`, and a `mass` by set.
    title : str, optional

    Examples
    --------
    >>> bayesver.MassFunctions(frame=["bearing", "seal"], sources=[{"name": "ear", "mass": {"seal": 0.6, "*": 0.4}}])
    <Mass functions of 1 source on bearing, seal>
    """

    def __init__(self, *, frame: Sequence[str], sources: Sequence[Mapping[str, Any]], title: str | None = None) -> None:
        rows = rows_of(sources, "source")
        if isinstance(rows, list):
            rows = [_with_masses_by_set(row) for row in rows]
        tables = {"frame": names_in(frame, "frame"), "source": rows, "title": title}
        self._keep(read_evidence(Document(Converter().value(tables, ""))))

    def __repr__(self) -> str:
        return (
            f"<Mass functions of {counted(len(self._checked.sources), 'source')} on {', '.join(self._checked.frame)}>"
        )


def _with_masses_by_set(source: Any) -> Any:
    """A frame's row has a column for each set, as a table's does."""
    if not isinstance(source, Mapping):
        return source
    if "mass" in source:
        return {**source, "mass": labelled(source["mass"])}
    own = {key: value for key, value in source.items() if key in MassForm.model_fields}
    masses = {key: value for key, value in source.items() if key not in own}
    return {**own, "mass": masses} if masses and all(isinstance(each, Real) for each in masses.values()) else source


@overload
def fuse(evidence: MassFunctions | FilePath, rule: str | None = None, *, compare: Literal[False] = False) -> Fusion: ...
@overload
def fuse(evidence: MassFunctions | FilePath, *, compare: Literal[True]) -> RuleComparison: ...
def fuse(
    evidence: MassFunctions | FilePath, rule: str | None = None, *, compare: bool = False
) -> Fusion | RuleComparison:
    """Combine mass functions.

    Parameters
    ----------
    evidence : MassFunctions, or the path of a file
    rule : str, optional
        The combination rule. By default the file's, or "cosine-entropy".
    compare : bool
        Try every rule instead.

    Returns
    -------
    Fusion, or RuleComparison if `compare` is set

    Examples
    --------
    >>> bayesver.fuse("fault-diagnosis.toml", "murphy").leading
    ('bearing',)
    """
    if check_switch("compare", compare) and given_word(rule):
        raise InputError("both a rule and a comparison of all rules were asked for. Choose one.")
    inputs = MassFunctions._open(evidence, read_file)
    if compare:
        return _compare(inputs)
    rule = check_argument("rule", rule if given_word(rule) else inputs.rule, one_of(RULES))
    with within(inputs.path):
        return _fuse(inputs, rule, None)


def _fuse(inputs: NamedEvidence, rule: str, conflict: float | None) -> Fusion:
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
        notices=(*_notices(inputs, rule, conflict), *_about_empty_sources(inputs, rule, combined)),
        evidence=inputs,
    )


def _notices(inputs: NamedEvidence, rule: str | None, conflict: float | None) -> Iterator[Notice]:
    yield from inputs.table.notices if inputs.table else ()
    if inputs.evidence.importance is not None and rule != "er":
        yield notice("weights_need_er")
    if rule and conflict and conflict >= _HIGH_CONFLICT:
        yield notice("high_conflict", conflict=conflict)


def _about_empty_sources(inputs: NamedEvidence, rule: str, combined: Combination) -> Iterator[Notice]:
    evidence = inputs.evidence
    if rule in AVERAGING_RULES:
        found = {"sources_silent": silent(evidence), "sources_dilute": diluting(evidence, RULES[rule], combined)}
    else:
        found = {"sources_still_count": still_counting(evidence, RULES[rule], combined)}
    for code, which in found.items():
        if which.any():
            yield notice(code, sources=list(itertools.compress(inputs.names, which)))


def _compare(inputs: NamedEvidence) -> RuleComparison:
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
    said = [each for answer in answers.values() for each in answer.notices]
    about_empty_sources = {each.code: each for each in said if each.code in ("sources_silent", "sources_dilute")}
    return RuleComparison(
        rules=FrozenMap(answers),
        refused=FrozenMap(refused),
        conflict=conflict,
        agree=bool(common),
        outlier=farthest[1] if stands_out else None,
        distances=FrozenMap(dict(zip(inputs.names, distances.tolist(), strict=True))),
        notices=(*_notices(inputs, None, conflict), *about_empty_sources.values()),
        evidence=inputs,
    )
