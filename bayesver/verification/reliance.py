"""How far a verdict can be relied on: its true risks, the classical answer, and the caveat that goes beside it."""

from dataclasses import dataclass

from bayesver.core.notices import Notice, notice
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.risks import WELL_ABOVE, Curve, Risks, operating_curve, true_risks
from bayesver.decisions.rule import Verdict
from bayesver.studies.study import Study


@dataclass(frozen=True)
class Classical:
    bound: float | None
    accept: bool | None


def risks_of_the_test(rule: PosteriorRule) -> tuple[Risks, Curve | None, list[Notice]]:
    """Also the notes on how they were found."""
    study = rule.prior.study
    if study.record is None or rule.test is None:
        return Risks(), None, [notice("no_risks_for_small_test" if study.record else "no_risks_without_test")]
    characteristic = rule.operating_characteristic()
    notes = [] if study.requirement.target else [notice("no_producer_risk")]
    notes += characteristic.notes
    if study.record.censored:
        notes.append(notice("risks_as_if_finished"))
    return true_risks(study, characteristic), operating_curve(study, characteristic), notes


def classical_answer(study: Study) -> tuple[Classical, tuple[Notice, ...]]:
    if study.record is None:
        return Classical(None, None), ()
    bound = study.family.classical_bound(study.record, study.requirement.confidence)
    meets = None if bound.value is None else study.family.metric.meets(bound.value, study.requirement.limit)
    return Classical(bound.value, meets), bound.notes


def caveat(study: Study, verdict: Verdict, alone: Verdict | None, risks: Risks) -> Notice | None:
    """`alone` is the verdict with no prior."""
    nominal = 1 - study.requirement.confidence
    rests_on_prior = verdict not in ("inconclusive", alone)
    risky = study.requirement.consumer_risk is None and (risks.consumer or 0) > WELL_ABOVE * nominal
    if rests_on_prior and risky:
        return notice("rests_on_prior_at_high_risk", alone=alone, risk=risks.consumer, nominal=nominal)
    if risky:
        return notice("true_risk_high", risk=risks.consumer, nominal=nominal)
    return notice("rests_on_prior", alone=alone) if rests_on_prior else None
