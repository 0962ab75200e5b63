"""What a verdict rests on: its true risks, the answers without the prior, and how near it is to changing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bayesver.families.base import Record
from bayesver.families.counting import CountingFamily
from bayesver.families.repair_time import RepairTime
from bayesver.families.repair_time.model import UnknownSpread
from bayesver.families.repair_time.record import Repairs
from bayesver.results import FrozenMap
from bayesver.verification.decision import Verdict
from bayesver.verification.inputs import Inputs
from bayesver.verification.outlook import MoreTesting, more_testing
from bayesver.verification.procedure import Procedure
from bayesver.verification.risks import Curve, Risks, count_risks, repair_risks
from bayesver.verification.sensitivity import Alternative, Sensitivity
from bayesver.verification.weights import Weighting

WELL_ABOVE = 1.5
"""A true consumer's risk this many times 1 - confidence is pointed out."""


@dataclass(frozen=True)
class Classical:
    bound: float | None
    accept: bool | None


@dataclass(frozen=True, repr=False, eq=False)
class Scrutiny:
    """These are the result's own fields. `notes` says which of them are approximate or do not apply."""

    caveat: str | None
    risks: Risks
    operating_curve: Curve | None
    without_prior: Alternative
    classical: Classical
    by_rule: Mapping[str, Alternative]
    without_source: Mapping[str, Alternative]
    tipping_point: float | None
    more_testing: MoreTesting | None
    notes: tuple[str, ...]


def scrutinise(sensitivity: Sensitivity, weighting: Weighting, verdict: Verdict, proper: bool, seed: int) -> Scrutiny:
    inputs, procedure = sensitivity.prior.inputs, Procedure(sensitivity.prior)
    family, record, requirement = inputs.family, inputs.record, inputs.requirement
    notes: list[str] = []
    finished = family.as_finished(record) if record and proper else None
    risks, curve = _risks(procedure, finished, seed, notes) if finished else (Risks(), None)
    without_prior = sensitivity.alternative(family.chance_without_sources(record, requirement.limit))
    bound, note = family.classical_bound(record, requirement.confidence) if record else (None, None)
    notes += filter(None, [note])
    outlook = None
    if verdict == "inconclusive" and proper and (finished or not record):
        outlook = more_testing(procedure, finished, seed)
        if outlook:
            longer = _risks_at(procedure, finished, (record.size if record else 0) + outlook.amount, seed)[0]
            outlook = replace(outlook, consumer_risk=longer.consumer)
        notes += ["No practical amount of further testing is likely to settle the verdict."] * (outlook is None)
    if not finished:
        notes.append("There are no true risks, because the test is " + ("too small." if record else "not yet made."))
    by_rule = sensitivity.by_rule(weighting)
    if inputs.sources and not by_rule:
        notes.append("No fusion rule had a part in these weights, so there are no other rules to try.")
    meets = (
        None
        if bound is None
        else bound == requirement.limit or (bound > requirement.limit) == family.metric.higher_is_better
    )
    return Scrutiny(
        caveat=_caveat(inputs, verdict, without_prior, risks),
        risks=risks,
        operating_curve=curve,
        without_prior=without_prior,
        classical=Classical(bound, meets),
        by_rule=FrozenMap(by_rule),
        without_source=FrozenMap(sensitivity.without_each_source(without_prior)),
        tipping_point=sensitivity.tipping_point(weighting),
        more_testing=outlook,
        notes=tuple(notes),
    )


def _risks(procedure: Procedure, finished: Record, seed: int, notes: list[str]) -> tuple[Risks, Curve]:
    inputs = procedure.prior.inputs
    record = inputs.record or finished
    risks, curve = _risks_at(procedure, finished, record.size, seed)
    if inputs.requirement.target is None:
        notes.append("There is no producer's risk, because the requirement has no target.")
    if risks.method == "searched":
        notes.append("The test is too long to judge every outcome, so its risks come from a search among them.")
    if isinstance(inputs.family, RepairTime) and not inputs.family.known_log_sd:
        origin = "the test" if isinstance(finished, Repairs) and finished.squares else "the sources"
        error = f" They are simulated, with a standard error of {max(risks.error, 1e-4):.1g}."
        notes.append(f"The true risks take the log spread to be {risks.log_sd:.3g}, as in {origin}.")
        notes[-1] += error * (risks.method == "simulated")
    if record.censored:
        notes.append(
            "With stopped repairs, the true risks are those of a test in which every repair was finished. The answer "
            "without sources and any further testing are approximate, and the other alternatives are sampled."
        )
    return risks, curve


def _risks_at(procedure: Procedure, test: Record | None, size: float, seed: int) -> tuple[Risks, Curve]:
    family = procedure.prior.inputs.family
    if isinstance(family, CountingFamily):
        return count_risks(procedure, family, size)[:2]
    assert isinstance(family, RepairTime)
    return repair_risks(procedure, family, int(size), family.known_log_sd or _true_spread(procedure, test), seed)


def _true_spread(procedure: Procedure, test: Record | None) -> float:
    if isinstance(test, Repairs) and test.squares:
        return math.sqrt(test.squares / (test.count - 1))
    distributions = procedure.prior.distributions
    spreads = [math.sqrt(each.scale / each.shape) for each in distributions if isinstance(each, UnknownSpread)]
    return float(np.exp(procedure.log_weights_before) @ spreads)


def _caveat(inputs: Inputs, verdict: Verdict, without_prior: Alternative, risks: Risks) -> str | None:
    clauses, nominal = [], 1 - inputs.requirement.confidence
    if verdict not in ("inconclusive", without_prior.verdict):
        alone = "be inconclusive" if without_prior.verdict == "inconclusive" else without_prior.verdict
        clauses.append(f"this verdict rests on the prior: the test alone would {alone}")
    if risks.consumer is not None and risks.consumer > WELL_ABOVE * nominal:
        how_often = f"{100 * risks.consumer:.2g}%" if risks.consumer < 0.995 else "over 99%"
        clauses.append(
            f"a test of this size, judged this way, accepts equipment that is exactly at the limit {how_often} of the "
            f"time, not the {100 * nominal:.6g}% that the confidence suggests"
        )
    sentence = ", and ".join(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}." if clauses else None
