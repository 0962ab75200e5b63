"""The three conditions on a verdict. Each can only turn it into inconclusive."""

from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from bayesver.core.arrays import Values
from bayesver.families.alone import CrossChecks, Tails
from bayesver.families.record import Record
from bayesver.studies.study import Study

_ROUNDING = 1 + 1e-12


@dataclass(frozen=True, eq=False)
class Conditions:
    """What the test on its own allows. Each answer is for every outcome in the record."""

    tails: Tails
    cross_checks: CrossChecks
    consumer_risk: float | None

    @classmethod
    def of(cls, study: Study, record: Record) -> Self:
        family, limit = study.family, study.requirement.limit
        return cls(
            family.test_alone(record, limit), family.cross_checks(record, limit), study.requirement.consumer_risk
        )

    @property
    def routes(self) -> list[Tails]:
        return [self.tails, *self.cross_checks.routes]

    @property
    def allow_acceptance(self) -> Values:
        return reduce(np.logical_and, (route.allows_acceptance for route in self.routes))

    @property
    def allow_rejection(self) -> Values:
        return reduce(np.logical_and, (route.allows_rejection for route in self.routes))

    @property
    def hold_the_risk(self) -> Values:
        return reduce(np.logical_and, (holds(route, self.consumer_risk) for route in self.routes))


def holds(tails: Tails, risk: float | None) -> Values:
    """Whether equipment at the limit does this well rarely enough. A chance that is not known holds no risk."""
    return np.True_ if risk is None else np.asarray(tails.for_the_risk) <= risk * _ROUNDING
