"""Rules that fix the size of the test beforehand."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from bayesver.core.notices import notice
from bayesver.decisions import order
from bayesver.decisions.conditions import holds
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.rule import Decision, Rule
from bayesver.families.alone import Tails
from bayesver.families.counting import CountingFamily, CountRecord
from bayesver.families.operating import OperatingCharacteristic
from bayesver.families.record import Record
from bayesver.studies.reading import is_agreed
from bayesver.studies.study import Study


def cross_checked(decision: Decision, routes: Sequence[Tails], study: Study) -> Decision:
    """A test that does not fit the model is decided only if the routes that do without it agree."""
    for route in routes:
        allowed = {
            "accept": route.allows_acceptance and holds(route, study.requirement.consumer_risk),
            "reject": route.allows_rejection,
        }
        if not allowed.get(decision.outcome, True):
            return Decision("inconclusive", notices=(notice("status_withheld"),))
    return decision


@dataclass(frozen=True)
class FixedRule(Rule):
    """Accept a test of this size with at most so many failures."""

    family: CountingFamily
    size: float
    max_failures: int

    def judge(self, record: CountRecord) -> Decision:
        failures, overrun = record.failures, self.family.sizes.overrun(record.size, self.size)
        failures -= record.surely_after(self.size)
        if (in_time := record.failures_by(self.size)) is not None:
            failures, overrun = in_time, min(overrun, 0)
        if failures <= self.max_failures < record.failures and record.looks_sorted_best_first:
            return order.IN_DOUBT
        if failures <= self.max_failures:
            late = (notice("failures_after_the_end", count=int(record.failures - failures)),)
            return Decision(
                "accept" if overrun >= 0 else "continue", notices=late if failures < record.failures else ()
            )
        if overrun <= 0 or failures - self.family.most_failures(overrun) > self.max_failures:
            return Decision("reject")
        return Decision("continue", notices=(notice("ran_past_the_plan"),))

    def operating_characteristic(self) -> OperatingCharacteristic:
        return OperatingCharacteristic(
            lambda values: self.family.at_most(self.max_failures, self.size, values),
            self.family.plausible_values(self.size, self.max_failures),
        )


@dataclass(frozen=True)
class FixedSampleRule(Rule):
    """Wait for this many measurements, then pass or fail them together."""

    study: Study
    size: int

    @abstractmethod
    def judge_complete(self, record: Any) -> Decision: ...

    def second_routes(self, record: Any) -> list[Tails]:
        return self.study.family.cross_checks(record, self.study.requirement.limit).routes

    def judge(self, record: Record) -> Decision:
        if record.censored:
            return Decision("continue", notices=(notice("plan_cannot_judge_stops"),))
        if record.size < self.size:
            return Decision("continue")
        if record.size > self.size and is_agreed(self.study):
            return self._at_the_agreed_size(record)
        decision = cross_checked(self.judge_complete(record), self.second_routes(record), self.study)
        if record.size == self.size or decision.outcome == "continue":
            return decision
        longer = notice("longer_than_planned", size=record.size, planned=self.size)
        return replace(decision, notices=(*decision.notices, longer))

    def counted(self, record: Record) -> Record:
        """The part of the test that decides."""
        return (record.first(self.size) if is_agreed(self.study) else None) or record

    def _at_the_agreed_size(self, record: Record) -> Decision:
        """A test that could run on until it passed would not have the agreed risks."""
        if (planned := record.first(self.size)) is None:
            return Decision("inconclusive", notices=(notice("status_needs_the_times"),))
        decision = self.judge(planned)
        return replace(decision, notices=(*decision.notices, *order.ran_on(record.size, self.size)))


@dataclass(frozen=True)
class FixedPosteriorRule(FixedSampleRule):
    """Pass the sample if `verify` accepts it."""

    posterior: PosteriorRule

    def judge_complete(self, record: Record) -> Decision:
        if self.posterior.judge(record).outcome == "accept":
            return Decision("accept")
        tails = self.study.family.test_alone(record, self.study.requirement.limit)
        if record.size > 1 and not tails.shows_a_spread and tails.allows_acceptance:
            return Decision("inconclusive", notices=(notice("status_without_spread"),))
        return Decision("reject")

    def operating_characteristic(self) -> OperatingCharacteristic:
        return replace(self.posterior, size=self.size).operating_characteristic()
