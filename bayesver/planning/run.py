"""`plan`, and the operating curves of many test sizes."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bayesver.core.arguments import FilePath, Seed, check_argument, check_seed, check_switch
from bayesver.core.arraylike import Converter
from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, within
from bayesver.core.forms import fraction, positive
from bayesver.core.notices import Notice, notice
from bayesver.core.progress import Progress, progress_bar
from bayesver.decisions import order
from bayesver.decisions.conditions import Conditions
from bayesver.decisions.fixed import FixedRule
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.risks import WELL_ABOVE
from bayesver.decisions.rule import Decision
from bayesver.families.counting import CountRecord
from bayesver.families.plan_form import PlanForm
from bayesver.planning import (  # noqa: F401  # each registers its planners
    counts,
    lives,
    repairs,
    sequential,
    sequential_repairs,
    sequential_time,
)
from bayesver.planning.allocation import allocate
from bayesver.planning.registry import PlanRequest, planner_for
from bayesver.planning.result import Plan
from bayesver.planning.sequential_results import EarlyStoppingPlan
from bayesver.priors.prior import Prior
from bayesver.priors.repeats import repeated_sources
from bayesver.studies.study import Study, open_study


def plan(study: Study | FilePath, *, seed: Seed = 0, progress: bool = False) -> Plan:
    """Find or judge the test that a study's `[plan]` asks for. With data, also say where the test stands.

    Parameters
    ----------
    study : Study, or the path of a study file
    seed : int or numpy.random.Generator
        For simulated risks and the sources' bootstraps.
    progress : bool
        Show the progress of a long search on standard error.

    Returns
    -------
    Plan

    Examples
    --------
    >>> found = bayesver.plan("sequential-plan.toml")
    >>> found.size, found.classical.size
    (234, 187)
    """
    study, seed = open_study(study), check_seed(seed)
    with within(study.path), progress_bar(check_switch("progress", progress)) as report:
        return plan_study(study, seed, report)


def plan_study(study: Study, seed: int, progress: Progress, *, compare: bool = True) -> Plan:
    planner, form = planner_for(study)
    prior = Prior.of(study, seed)
    found = planner.search(PlanRequest(study.family, form, prior, progress, compare))
    found = replace(_with_status(found), seed=seed, allocation=allocate(math.ceil(found.size), form.stratum))
    of_the_prior = (*prior.notices, *repeated_sources(prior), *prior.weighting(None).notices)
    return replace(found, notices=(*study.notices, *of_the_prior, *found.notices, *_cautions(found, form)))


def operating_curves(study: Study | FilePath, sizes: ArrayLike, values: ArrayLike, *, seed: Seed = 0) -> Array:
    """The chance that `verify` accepts, for tests that count failures.

    Parameters
    ----------
    study : Study, or the path of a study file
    sizes : array-like
        The tests' trials or times. Each gives a row.
    values : array-like
        True values of the metric. Each gives a column.
    seed : int or numpy.random.Generator
        For the sources' bootstraps.

    Examples
    --------
    >>> bayesver.operating_curves("pump-mtbf.toml", sizes=[1000, 2000, 4000], values=[500, 1000]).shape
    (3, 2)
    """
    study = open_study(study)
    family, converter = study.family, Converter(study.unit, time_keys=frozenset(["sizes", "values"]))
    check_value = fraction if family.metric.is_fraction else positive
    lengths = [check_argument("a size", size, family.sizes.check) for size in _flat(converter.value(sizes, "sizes"))]
    truths = [check_argument("a value", value, check_value) for value in _flat(converter.value(values, "values"))]
    if not lengths:
        raise InputError("sizes is empty. Give at least one.")
    with within(study.path):
        prior = Prior.of(study, check_seed(seed))
        rule, basis = PosteriorRule(prior), prior.risk_basis()
        return family.operating_curves(rule, np.array(lengths, dtype=float), np.array(truths), basis)


def _flat(value: object) -> list[object]:
    return [each for item in value for each in _flat(item)] if isinstance(value, list) else [value]


def _with_status(found: Plan) -> Plan:
    study, record = found.study, found.study.record
    if record is None:
        return found
    decision = found.rule.judge(record)
    log = next((each for each in study.readings if each.place == "data" and each.newest_first), None)
    if log and isinstance(found, EarlyStoppingPlan):
        decision = Decision("inconclusive", notices=(notice("log_runs_backwards", column=log.newest_first),))
    elif log and decision.outcome == "accept" and _passes_by_its_order(found):
        decision = order.IN_DOUBT
    if decision.outcome == "accept" and _breaks_the_required_risk(found):
        conditions = Conditions.of(study, record)
        if isinstance(found, EarlyStoppingPlan):  # the test's own chance does not allow for stopping early
            decision = replace(
                decision, outcome="inconclusive", notices=(*decision.notices, notice("status_plan_too_risky"))
            )
        elif not conditions.hold_the_risk:
            unheld = notice("status_risk_not_held", chance=float(conditions.tails.good), risk=conditions.consumer_risk)
            decision = Decision("inconclusive", notices=(*decision.notices, unheld))
    doubts = study.family.doubts(record, study.requirement.limit)
    notices = (*found.notices, *doubts, *decision.notices)
    return replace(found, status=decision.outcome, decided_at=decision.decided_at, notices=notices)


def _passes_by_its_order(found: Plan) -> bool:
    rule, record = found.rule, found.study.record
    has_too_many = (
        isinstance(rule, FixedRule) and isinstance(record, CountRecord) and record.failures > rule.max_failures
    )
    return bool(has_too_many and record and record.events())


def _breaks_the_required_risk(found: Plan) -> bool:
    required = found.study.requirement.consumer_risk
    doubt = 2 * found.risks.error if isinstance(found, EarlyStoppingPlan) else 0
    return required is not None and (found.risks.consumer or 0) > required * (1 + 1e-9) + doubt


def _cautions(found: Plan, form: PlanForm) -> Iterator[Notice]:
    consumer, requirement = found.risks.consumer or 0, found.study.requirement
    nominal, asked = (
        form.consumer_risk or 1 - requirement.confidence,
        found.study.plan and found.study.plan.consumer_risk,
    )
    if _breaks_the_required_risk(found):
        yield notice("plan_breaks_required_risk", risk=consumer, required=requirement.consumer_risk)
    elif requirement.consumer_risk is None and consumer > WELL_ABOVE * nominal:
        yield notice("plan_risk_high", risk=consumer, nominal=nominal)
    if asked and asked != form.consumer_risk:
        yield notice("plan_risk_tightened", asked=asked, required=requirement.consumer_risk)
    if empty := [share.name for share in found.allocation if not share.count]:
        yield notice("strata_untested", strata=empty)
