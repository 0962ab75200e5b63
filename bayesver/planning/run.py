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
from bayesver.core.progress import progress_bar
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.risks import WELL_ABOVE
from bayesver.families.plan_form import PlanForm
from bayesver.planning import counts, repairs, sequential  # noqa: F401  # each registers its planners
from bayesver.planning.allocation import allocate
from bayesver.planning.registry import PlanRequest, planner_for
from bayesver.planning.result import Plan
from bayesver.priors.prior import Prior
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
        planner, form = planner_for(study)
        prior = Prior.of(study, seed)
        found = planner.search(PlanRequest(study.family, form, prior, report))
        found = replace(_with_status(found), seed=seed, allocation=allocate(math.ceil(found.size), form.stratum))
        notices = (*study.notices, *prior.notices, *prior.weighting(None).notices, *found.notices)
    return replace(found, notices=(*notices, *_cautions(found, form)))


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
    if found.study.record is None:
        return found
    decision = found.rule.judge(found.study.record)
    notices = (*found.notices, *decision.notices)
    return replace(found, status=decision.outcome, decided_at=decision.decided_at, notices=notices)


def _cautions(found: Plan, form: PlanForm) -> Iterator[Notice]:
    consumer = found.risks.consumer or 0
    nominal = form.consumer_risk or 1 - found.study.requirement.confidence
    if consumer > WELL_ABOVE * nominal:
        yield notice("plan_risk_high", risk=consumer, nominal=nominal)
    if empty := [share.name for share in found.allocation if not share.count]:
        yield notice("strata_untested", strata=empty)
