"""Plans for tests that time repairs."""

import math
from dataclasses import replace
from functools import cache

from scipy import special

from bayesver.core.errors import InputError
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import notice
from bayesver.decisions.fixed import FixedPosteriorRule
from bayesver.decisions.handbook import ExactRepairRule, HandbookRule
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.risks import Risks, true_risks
from bayesver.families.repair_time.classical import HANDBOOK_SAMPLE
from bayesver.families.repair_time.family import MEAN, RepairTime
from bayesver.families.repair_time.record import Repairs
from bayesver.planning.registry import BOTH_RISKS, SIZE, PlanRequest, planner
from bayesver.planning.result import AssumedOutcomePlan, ClassicalPlan, ThresholdPlan, WidenedPlan
from bayesver.planning.search import least

MOST_REPAIRS = 10_000
_SCANNED_REPAIRS = 60

Request = PlanRequest[RepairTime]


@planner(RepairTime, "confidence", needs=("assumed",), takes=("log_sd", "repairs"))
def fewest_accepted(request: Request) -> AssumedOutcomePlan:
    study, assumed = request.study, request.form["assumed"]
    posterior = PosteriorRule(request.prior, log_sd=planned_log_sd(request))
    if assumed >= study.requirement.limit:
        raise InputError(
            f"plan.assumed is {assumed:g}, no better than the limit ({study.requirement.limit:g}), so a test could not "
            "show that the limit is met. Give the value that you expect to measure."
        )
    count = request.form["repairs"] or _least_count_accepted(request, posterior, assumed)
    found = AssumedOutcomePlan.of(study, FixedPosteriorRule(study, count, posterior), count, assumed=assumed)
    risk = 1 - study.requirement.confidence
    handbook = _handbook_rule(request, risk, risk, study.requirement.target or assumed)
    if handbook.size > MOST_REPAIRS:
        return replace(found, notices=(notice("classical_plan_too_large"),))
    risks = true_risks(study, handbook.operating_characteristic())
    return replace(found, classical=_beside(handbook.size, risks, "handbook"))


@planner(RepairTime, "classical", needs=BOTH_RISKS, takes=("log_sd",))
def by_the_handbook(request: Request) -> ThresholdPlan:
    consumer, producer = request.form.risk_limits
    rule = _handbook_rule(request, consumer, producer, request.study.requirement.marks[1])
    if rule.size > MOST_REPAIRS:
        raise _too_long("Allow larger risks, or move the target further from the limit.")
    found = _by_a_threshold(request, rule)
    if isinstance(found, WidenedPlan):
        return found
    risks = found.risks
    promised = (
        ("handbook_consumer_risk", risks.consumer, consumer),
        ("handbook_producer_risk", risks.producer, producer),
    )
    notices = tuple(
        notice(code, risk=true, asked=asked)
        for code, true, asked in promised
        if true and true > asked + 2 * risks.error
    )
    return replace(found, classical=_beside(rule.size, risks, "risks"), notices=notices)


@planner(RepairTime, "fixed", needs=(SIZE, "threshold", "consumer_risk"), takes=("log_sd",))
def as_given(request: Request) -> ThresholdPlan:
    """`consumer_risk` is that of the exact test, which decides if the times prove wider than planned."""
    form, basis = request.form, request.prior.risk_basis()
    if not 2 <= form["repairs"] <= MOST_REPAIRS:
        raise InputError(f"plan.repairs is {form['repairs']:,}, but must be from 2 to {MOST_REPAIRS:,}. Change it.")
    settings = form["threshold"], form["consumer_risk"], planned_log_sd(request)
    return _by_a_threshold(request, HandbookRule(request.study, form["repairs"], request.family, *settings, basis))


def _by_a_threshold(request: Request, rule: HandbookRule) -> ThresholdPlan:
    planned = FrozenMap({"log_sd": rule.log_sd, "consumer_risk": rule.risk})
    found = ThresholdPlan.of(request.study, rule, rule.size, threshold=rule.threshold, planned=planned)
    record = request.study.record and rule.counted(request.study.record)
    if isinstance(record, Repairs) and (exact := rule.for_test(record)) is not rule:
        wider = notice("wider_than_planned", log_sd=record.log_sd, planned=rule.log_sd, risk=rule.risk)
        beside = _beside(rule.size, found.risks, "risks")
        return WidenedPlan.of(
            request.study,
            exact,
            rule.size,
            threshold=rule.threshold,
            planned=planned,
            consumer_risk=rule.risk,
            classical=beside,
            notices=(wider,),
        )
    return found


def handbook_beside(request: Request) -> ClassicalPlan:
    rule = _handbook_rule(request, *request.form.risk_limits, request.study.requirement.marks[1])
    return _beside(rule.size, true_risks(request.study, rule.operating_characteristic()), "risks")


def roughly_needed(request: Request) -> int:
    """The fixed test's size, by the normal approximation."""
    (limit, target), family, log_sd = request.study.requirement.marks, request.family, planned_log_sd(request)
    slope = 0 if family.known_log_sd else family.statistic.linear + 2 * family.statistic.quadratic * log_sd
    scores = special.ndtri(request.form.risk_limits).sum()
    return max(math.ceil((1 + slope**2 / 2) * (scores * log_sd / math.log(limit / target)) ** 2), 2)


def exact_fixed_test(request: Request) -> ClassicalPlan:
    """The fewest repairs with which the exact test holds both risks."""
    consumer, producer = request.form.risk_limits
    basis = request.prior.risk_basis(log_sd=planned_log_sd(request))

    @cache
    def risks(size: int) -> Risks:
        rule = ExactRepairRule(request.study, size, request.family, consumer, basis)
        return true_risks(request.study, rule.operating_characteristic())

    size = roughly_needed(request)
    for _ in range(2):  # the power's normal score grows about as the root of the size
        reached = special.ndtri([consumer, min(max(risks(size).producer or 0, 1e-6), 0.49)]).sum()
        size = max(round(size * (special.ndtri([consumer, producer]).sum() / reached) ** 2), 2)
    while (risks(size).producer or 0) > producer:
        size += 1
    while size > 2 and (risks(size - 1).producer or 0) <= producer:
        size -= 1
    return _beside(size, risks(size), "exact")


def planned_log_sd(request: Request) -> float:
    known, stated = request.family.known_log_sd, request.form.log_sd
    if known and stated and known != stated:
        raise InputError(f"plan.log_sd is {stated:g}, but data.known_log_sd is {known:g}. Keep one of them.")
    if not (spread := known or stated):
        raise InputError("plan.log_sd is missing. Add the standard deviation of ln(time) that you expect.")
    return spread


def _least_count_accepted(request: Request, rule: PosteriorRule, assumed: float) -> int:
    log_sd = planned_log_sd(request)
    log_mean = math.log(assumed) - request.family.statistic.offset(log_sd)

    def accepted(count: float) -> bool:
        return rule.judge(Repairs(int(count), log_mean, (count - 1) * log_sd**2)).outcome == "accept"

    early = next(filter(accepted, range(1, _SCANNED_REPAIRS)), None)
    count = early or least(accepted, request.family.sizes, _SCANNED_REPAIRS, MOST_REPAIRS)
    if count is None:
        raise _too_long("Lower the confidence or plan.assumed.")
    return int(count)


def _handbook_rule(request: Request, consumer: float, producer: float, target: float) -> HandbookRule:
    """MIL-HDBK-470A, methods 1A and 2."""
    family, limit, log_sd = request.family, request.study.requirement.limit, planned_log_sd(request)
    z_consumer, z_producer = (-float(special.ndtri(risk)) for risk in (consumer, producer))
    if family.metric == MEAN:
        variation = math.expm1(log_sd**2)
        needed = (z_producer * target + z_consumer * limit) ** 2 * variation / (limit - target) ** 2
        size = max(math.ceil(needed), HANDBOOK_SAMPLE)
        threshold = target * (1 + z_producer * math.sqrt(variation / size))
    else:
        inflation = 1 + family.statistic.linear**2 / 2
        size = max(math.ceil(inflation * (log_sd * (z_consumer + z_producer) / math.log(limit / target)) ** 2), 2)
        threshold = target * math.exp(z_producer * log_sd * math.sqrt(inflation / size))
    return HandbookRule(request.study, size, family, threshold, consumer, log_sd, request.prior.risk_basis())


def _beside(size: int, risks: Risks, basis: str) -> ClassicalPlan:
    return ClassicalPlan(size, None, risks.consumer or 0.0, risks.producer, basis)


def _too_long(remedy: str) -> InputError:
    return InputError(f"the plan needs more than the limit of {MOST_REPAIRS:,} repairs. {remedy}")
