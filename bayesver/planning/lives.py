"""B-life plans: a plan that counts failures, with its wear shared among a number of units."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from bayesver.core.errors import InputError, counted
from bayesver.core.forms import LARGEST, MOST_COUNT, SMALLEST
from bayesver.core.notices import Notice, notice
from bayesver.decisions.fixed_lives import FixedLifeRule
from bayesver.families.counting import CountingFamily
from bayesver.families.weibull_life.family import WeibullLife
from bayesver.families.weibull_life.record import Lives
from bayesver.planning import classical, counts
from bayesver.planning.registry import PLANNERS, PlanRequest, Search, planner
from bayesver.planning.result import FixedPlan
from bayesver.priors.assumptions import MULTIPLES

_UNIT_MULTIPLES = (0.25, 0.5, 1, 2, 4)
_NEARLY = 0.9
_ROUNDING = 1 + 1e-9

Request = PlanRequest[WeibullLife]


@dataclass(frozen=True)
class Trade:
    units: int
    unit_time: float


@dataclass(frozen=True)
class RiskAtShape:
    shape: float
    consumer: float


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LifePlan(FixedPlan):
    """`size` is in equivalent units. The times are on test, before any factor."""

    units: int
    unit_time: float
    longest_unit_time: float
    """What the others must run for, if the failures that are allowed come at once and are not replaced."""
    trades: tuple[Trade, ...]
    """Other ways to the same wear."""
    risk_by_shape: tuple[RiskAtShape, ...]

    @property
    def spelled_out(self) -> dict[str, Any]:
        shared = {"units": self.units, "unit_time": self.unit_time}
        return {"criterion": "fixed", **shared, "max_failures": self.accepted_failures}


def shared_among_units(search: Search, request: Request) -> LifePlan:
    family, units, unit_time = request.family, request.form.units, request.form.unit_time
    if bool(units) == bool(unit_time):
        raise InputError("a B-life plan takes either plan.units or plan.unit_time, and gives the other. State one.")
    found = search(request)
    assert isinstance(found, FixedPlan)
    if units:
        return _with_units(request, found, units, _time_for(family, found.size, units))
    assert unit_time
    each = family.wear.total([unit_time], family.factor)
    units = math.ceil(found.size / each / _ROUNDING)
    if units > MOST_COUNT:
        raise InputError(f"plan.unit_time is {unit_time:g}, which would take over {MOST_COUNT:,} units. Raise it.")
    whole = counts.fixed_plan(_counting(request), units * each, found.accepted_failures, found.classical)
    allowed, producer = request.form.producer_risk, whole.risks.producer or 0
    notices = found.notices
    if found.criterion == "classical" and allowed and producer > allowed * _ROUNDING:
        notices += (notice("whole_units_raise_risk", risk=producer, allowed=allowed, units=units),)
    return _with_units(request, replace(whole, max_failures=found.max_failures, notices=notices), units, unit_time)


for _criterion in ("confidence", "posterior", "classical"):
    _general = PLANNERS[CountingFamily, _criterion]
    _register = planner(WeibullLife, _criterion, needs=_general.needs, takes=(*_general.takes, "units", "unit_time"))
    _register(partial(shared_among_units, _general.search))


@planner(WeibullLife, "fixed", needs=("units", "unit_time", "max_failures"))
def as_given(request: Request) -> LifePlan:
    family, units, unit_time = request.family, request.form["units"], request.form["unit_time"]
    size, failures = units * family.wear.total([unit_time], family.factor), request.form["max_failures"]
    beside = classical.at_the_confidence(_counting(request), failures)
    return _with_units(request, counts.fixed_plan(_counting(request), size, failures, beside), units, unit_time)


def _counting(request: Request) -> classical.Request:
    return PlanRequest(request.family, request.form, request.prior, request.progress, request.compare)


def _with_units(request: Request, found: FixedPlan, units: int, unit_time: float) -> LifePlan:
    family, failures = request.family, found.accepted_failures
    if request.form.stratum:
        raise InputError("plan.stratum does not go with a B-life plan, whose units are all of one kind. Remove it.")
    if units <= failures:
        raise InputError(
            f"the plan accepts {counted(failures, 'failure')}, so it needs more than {counted(units, 'unit')}. Test "
            "more units, each for less time."
        )
    if not SMALLEST <= unit_time <= LARGEST:
        raise InputError(f"plan.units is {units:,}, so each would run for {unit_time:g}. Choose another number.")
    others = sorted({math.ceil(units * multiple) for multiple in _UNIT_MULTIPLES})
    rule = FixedLifeRule(family, found.size, failures, request.study, units)
    notices = (*found.notices, *_departures(request, found.size, units, unit_time))
    return LifePlan(
        **vars(replace(found, rule=rule, notices=notices)),
        units=units,
        unit_time=unit_time,
        longest_unit_time=_time_for(family, found.size, units - failures),
        trades=tuple(Trade(each, _time_for(family, found.size, each)) for each in others if each > failures),
        risk_by_shape=tuple(
            _risk_at(replace(family, shape=family.shape * multiple), units, unit_time, failures)
            for multiple in MULTIPLES["shape"]
        ),
    )


def _departures(request: Request, size: float, units: int, unit_time: float) -> list[Notice]:
    """The same wear in other ages has the plan's risks only if the shape is exactly right."""
    test, family = request.study.record, request.family
    if not isinstance(test, Lives) or family.sizes.overrun(test.size, size) < 0:
        return []
    ages = [*test.times, *test.stopped]
    wears = [replace(family.wear, shape=family.shape * multiple) for multiple in MULTIPLES["shape"]]
    falls_short = any(wear.of(ages).sum() < _NEARLY * units * wear.of([unit_time])[0] for wear in wears)
    return [notice("test_unlike_the_plan")] if falls_short else []


def _time_for(family: WeibullLife, size: float, units: int) -> float:
    return family.wear.age(size / units) / family.factor


def _risk_at(family: WeibullLife, units: int, unit_time: float, failures: int) -> RiskAtShape:
    size = units * family.wear.of([unit_time], family.factor)[0]
    return RiskAtShape(family.shape, float(family.at_most(failures, size, family.wear.limit)))
