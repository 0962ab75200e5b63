"""Fixed plans that count failures and use no prior. Every other plan shows one beside itself."""

import numpy as np

from bayesver.core.errors import InputError
from bayesver.families.counting import CountingFamily
from bayesver.planning.registry import PlanRequest
from bayesver.planning.result import ClassicalPlan
from bayesver.planning.search import least, shortest_fixed

MOST_FAILURES = 100_000
_ROUNDING = 1 + 1e-12

Request = PlanRequest[CountingFamily]


def within_both_risks(request: Request) -> ClassicalPlan:
    family, (limit, target) = request.family, request.study.requirement.marks
    consumer, producer = request.form.risk_limits
    size, failures = shortest_fixed(
        lambda size, failures: bool(family.at_most(failures, size, limit) <= consumer * _ROUNDING),
        lambda size, failures: bool(1 - family.at_most(failures, size, target) <= producer * _ROUNDING),
        family,
        limit,
        MOST_FAILURES,
    )
    return _described(request, size, failures, "risks")


def within_both_risks_if_any(request: Request) -> ClassicalPlan | None:
    try:
        return within_both_risks(request)
    except InputError:  # past the limits, which the result then says
        return None


def at_the_confidence(request: Request, failures: int) -> ClassicalPlan | None:
    """The shortest test that shows the limit at the study's confidence, allowing these failures."""
    family, requirement = request.family, request.study.requirement
    shortest, longest = family.sizes.range(family.size_scale(requirement.limit))

    def shows_the_limit(size: float) -> bool:
        return bool(family.at_most(failures, size, requirement.limit) <= (1 - requirement.confidence) * _ROUNDING)

    size = least(shows_the_limit, family.sizes, max(shortest, family.least_size(failures + 1)), longest)
    return None if size is None else _described(request, size, failures, "confidence")


def _described(request: Request, size: float, failures: int, basis: str) -> ClassicalPlan:
    marks = np.array(request.study.requirement.marks)
    consumer, *at_target = request.family.at_most(failures, size, marks).tolist()
    return ClassicalPlan(size, failures, consumer, 1 - at_target[0] if at_target else None, basis)
