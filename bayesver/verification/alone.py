"""The test on its own, as a result gives it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from bayesver.core.notices import Notice, notice
from bayesver.decisions.conditions import Conditions, holds
from bayesver.families.alone import Measured, Tails
from bayesver.studies.study import Study


@dataclass(frozen=True)
class Chances:
    """If the true value were the limit: the chances of a result at least as good, and as bad, as the test's."""

    chance_as_good: float | None
    chance_as_bad: float | None
    method: str
    exact: bool
    allows_acceptance: bool
    allows_rejection: bool
    chance_for_the_risk: float | None
    """What `consumer_risk` is compared with: `chance_as_good`, or with stopped repairs a more cautious figure."""
    holds_the_risk: bool | None
    """None if the requirement states no `consumer_risk`."""


@dataclass(frozen=True)
class TestAlone(Chances):
    bound: float | None
    """One-sided, at the study's confidence."""
    model_free: Chances | None
    """For times that fail the lognormal check."""
    spread_free: Chances | None
    """For times that are wider than `known_log_sd`."""
    shape_free: Chances | None
    """For lives that contradict the assumed Weibull shape."""

    @property
    def second_routes(self) -> dict[str, Chances]:
        routes = {"model_free": self.model_free, "spread_free": self.spread_free, "shape_free": self.shape_free}
        return {name: route for name, route in routes.items() if route}


def on_its_own(study: Study, conditions: Conditions) -> TestAlone:
    checks, risk = conditions.cross_checks, conditions.consumer_risk
    return TestAlone(
        **vars(_chances(conditions.tails, risk)),
        bound=study.family.exact_bound(study.record, study.requirement.limit, study.requirement.confidence),
        model_free=_chances(checks.model_free, risk) if checks.model_free else None,
        spread_free=_chances(checks.spread_free, risk) if checks.spread_free else None,
        shape_free=_chances(checks.shape_free, risk) if checks.shape_free else None,
    )


def measured_against_the_verdict(study: Study, measured: Measured | None, verdict: str) -> Iterator[Notice]:
    """A customer who checks in a spreadsheet will ask about this."""
    if measured is None or measured.value is None:
        return
    meets = study.family.metric.meets(measured.value, study.requirement.limit)
    if verdict == "accept" and not meets:
        yield notice("accepted_though_measured_misses", measured=measured.value, limit=study.requirement.limit)
    if verdict == "reject" and meets:
        yield notice("rejected_though_measured_meets", measured=measured.value, limit=study.requirement.limit)


def _chances(tails: Tails, risk: float | None) -> Chances:
    good, bad, cautious = (
        None if math.isnan(chance) else float(chance) for chance in (tails.good, tails.bad, tails.for_the_risk)
    )
    allows = bool(tails.allows_acceptance), bool(tails.allows_rejection)
    held = None if risk is None else bool(holds(tails, risk))
    return Chances(good, bad, tails.method, tails.exact, *allows, cautious, held)
