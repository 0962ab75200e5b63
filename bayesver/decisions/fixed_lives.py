"""The rule of a B-life plan."""

from dataclasses import dataclass

from bayesver.core.notices import notice
from bayesver.decisions import order
from bayesver.decisions.fixed import FixedRule, cross_checked
from bayesver.decisions.rule import Decision
from bayesver.families.counting import CountRecord
from bayesver.families.weibull_life.checks import early_failures
from bayesver.families.weibull_life.record import Lives
from bayesver.studies.study import Study


@dataclass(frozen=True)
class FixedLifeRule(FixedRule):
    """The ages also show whether the model is wrong, but not when each unit was started."""

    study: Study
    units: int

    def judge(self, record: CountRecord) -> Decision:
        requirement = self.study.requirement
        routes = self.family.cross_checks(record, requirement.limit).routes
        decision = cross_checked(super().judge(record), routes, self.study)
        if decision.outcome != "accept" or not isinstance(record, Lives):
            return decision
        if record.most_failures_by(self.size, self.units) > self.max_failures:
            return order.IN_DOUBT
        if early := early_failures(record, requirement["fraction"]):  # failures past the end hide it from the routes
            return Decision("inconclusive", notices=(notice("too_many_early_failures", p=float(early.bad)),))
        return decision
