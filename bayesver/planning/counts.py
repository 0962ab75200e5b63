"""Fixed plans for tests that count failures."""

from dataclasses import replace

import numpy as np

from bayesver.core.arrays import Values
from bayesver.core.errors import InputError, counted
from bayesver.core.notices import notice
from bayesver.decisions.conditions import holds
from bayesver.decisions.fixed import FixedRule
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.rule import Rule
from bayesver.families.counting import CountingFamily
from bayesver.families.operating import Mask
from bayesver.planning import classical
from bayesver.planning.classical import MOST_FAILURES, Request
from bayesver.planning.posterior_risks import PosteriorRisks
from bayesver.planning.registry import BOTH_RISKS, SIZE, planner
from bayesver.planning.result import ClassicalPlan, FixedPlan
from bayesver.planning.search import least_accepted, shortest_fixed

MOST_POSTERIOR_FAILURES = 500


@planner(CountingFamily, "confidence", takes=("max_failures",))
def shortest_accepted(request: Request) -> FixedPlan:
    family, asked = request.family, request.form.max_failures or 0
    size = _least_size_accepted(request, asked)
    rule = PosteriorRule(request.prior, size)
    accepted = family.most_accepted(rule, size, request.study.requirement.limit)
    can_fail = accepted < family.most_failures(size)
    beside = classical.at_the_confidence(request, accepted if can_fail else asked)
    found = fixed_plan(request, size, accepted, beside, risks_of=rule)
    notices = found.notices if can_fail else (notice("plan_cannot_fail"), *found.notices)
    return replace(found, max_failures=asked, notices=notices)


@planner(CountingFamily, "posterior", needs=BOTH_RISKS)
def within_posterior_risks(request: Request) -> FixedPlan:
    family, limit = request.family, request.study.requirement.limit
    if not request.prior.before_the_test.proper:
        raise InputError('posterior risks need a prior, but there are no sources. Add one, or use "classical".')
    risks, (consumer, producer) = _posterior_risks(request), request.form.risk_limits

    def protects(size: float, failures: int) -> bool:
        alone = family.test_alone(family.outcome(size, failures), limit)
        return (
            bool(holds(alone, request.study.requirement.consumer_risk)) and risks.consumer(size, failures) <= consumer
        )

    size, failures = shortest_fixed(
        protects,
        lambda size, failures: risks.producer(size, failures) <= producer,
        family,
        limit,
        MOST_POSTERIOR_FAILURES,
    )
    if family.sizes.is_negligible(size, family.size_scale(limit)):
        raise InputError(
            f"plan.consumer_risk is {consumer:g}, which the prior meets with no test at all, so no test is the "
            'shortest. Lower it, or use the criterion "classical".'
        )
    while failures + 1 < family.most_failures(size) and protects(size, failures + 1):
        failures += 1
    return fixed_plan(request, size, failures, classical.within_both_risks_if_any(request))


@planner(CountingFamily, "classical", needs=BOTH_RISKS)
def within_true_risks(request: Request) -> FixedPlan:
    found = classical.within_both_risks(request)
    return fixed_plan(request, found.size, found.max_failures or 0, found)


@planner(CountingFamily, "fixed", needs=(SIZE, "max_failures"))
def as_given(request: Request) -> FixedPlan:
    family = request.family
    size, failures = request.form[family.sizes.key], request.form["max_failures"]
    if failures >= family.most_failures(size):
        raise InputError(
            f"plan.max_failures is {failures}, so no test of {size} {family.sizes.key} could fail. Lower it."
        )
    return fixed_plan(request, size, failures, classical.at_the_confidence(request, failures))


def fixed_plan(
    request: Request, size: float, failures: int, beside: ClassicalPlan | None, risks_of: Rule | None = None
) -> FixedPlan:
    family, study = request.family, request.study
    found = FixedPlan.of(
        study,
        FixedRule(family, size, failures),
        size,
        risks_of=risks_of,
        classical=beside,
        max_failures=failures,
        accepted_failures=failures,
        notices=() if beside else (notice("classical_plan_too_large"),),
    )
    if not request.prior.before_the_test.proper or failures > MOST_FAILURES:
        return found
    posterior = _posterior_risks(request)
    has_producer = study.requirement.target and failures < family.most_failures(size)
    producer = posterior.producer(size, failures) if has_producer else None
    risks = replace(found.risks, posterior_consumer=posterior.consumer(size, failures), posterior_producer=producer)
    return replace(found, risks=risks)


def _posterior_risks(request: Request) -> PosteriorRisks:
    return PosteriorRisks(request.family, request.prior.before_the_test, request.study.requirement.marks)


def _least_size_accepted(request: Request, failures: int) -> float:
    family, rule = request.family, PosteriorRule(request.prior)
    scale = family.size_scale(request.study.requirement.limit)

    def accepts(sizes: Values) -> Mask:
        return rule.accepts(family.outcome(sizes, np.full(np.shape(sizes), float(failures))))

    size = least_accepted(accepts, family.sizes, family.least_size(failures), scale)
    if size is None:
        raise InputError(
            f"no test up to the limit of {family.sizes.range(scale)[1]:,.3g} is accepted with "
            f"{counted(failures, 'failure')}. Lower the confidence or plan.max_failures, or raise fusion.vague_weight."
        )
    if family.sizes.is_negligible(size, scale):
        raise InputError(
            f"the prior accepts {counted(failures, 'failure')} in any time at all, so no test is the shortest. "
            'State requirement.consumer_risk, raise plan.max_failures, or use the criterion "classical".'
        )
    return size
