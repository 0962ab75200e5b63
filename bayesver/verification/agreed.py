"""A verdict by an agreed plan. The posterior adds an estimate, and has no say."""

from dataclasses import replace

from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import notice
from bayesver.decisions.rule import Verdict
from bayesver.planning.result import Plan
from bayesver.verification.alone import measured_against_the_verdict
from bayesver.verification.alternatives import Alternative
from bayesver.verification.result import Verification

_OUTCOMES: dict[str | None, tuple[Verdict, str]] = {
    "accept": ("accept", "plan_accepts"),
    "reject": ("reject", "plan_rejects"),
    "continue": ("inconclusive", "plan_continues"),
    "inconclusive": ("inconclusive", "plan_cannot_decide"),
    None: ("inconclusive", "no_test"),
}
_OF_THE_POSTERIOR_VERDICT = ("accepted_though_measured_misses", "rejected_though_measured_meets", "rests_on_assumption")


def decided_by(plan: Plan, result: Verification) -> Verification:
    verdict, reason = _OUTCOMES[plan.status]

    def alike(each: Alternative) -> Alternative:
        return each if each.error else replace(each, verdict=verdict)

    kept = [
        each for each in result.notices if each != result.caveat_notice and each.code not in _OF_THE_POSTERIOR_VERDICT
    ]
    against = measured_against_the_verdict(result.study, result.measured, verdict)
    notices = [*(each for each in plan.notices if each not in kept), *kept]
    notices += [notice("plan_against_measured", **each.values) for each in against]
    notes = [
        notice("decided_by_the_plan"),
        *([notice("risks_simulated", error=plan.risks.error)] if plan.risks.error else []),
    ]
    return replace(
        result,
        verdict=verdict,
        reason=reason,
        plan=plan,
        risks=plan.risks,
        operating_curve=plan.operating_curve,
        without_prior=alike(result.without_prior),
        by_rule=FrozenMap({name: alike(each) for name, each in result.by_rule.items()}),
        without_source=FrozenMap({name: alike(each) for name, each in result.without_source.items()}),
        by_assumption=tuple(replace(each, verdict=None) for each in result.by_assumption),
        tipping_point=None,
        more_testing=None,
        clean_run=None,
        caveat_notice=None,
        notices=tuple(notices),
        note_notices=tuple(notes),
    )
