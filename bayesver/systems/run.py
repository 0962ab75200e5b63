"""`system`: the steps from a structure and its units to bounds, a verdict, and what matters most."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bayesver.core.arguments import FilePath, Seed, check_argument, check_seed
from bayesver.core.forms import confidence_level, fraction, positive, whole
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.systems.box import WANTED_ERROR, Box, probability_box, sampled_box
from bayesver.systems.importance import Doubt, Importance, Settings
from bayesver.systems.model import SystemModel
from bayesver.systems.opening import System, open_system
from bayesver.systems.result import Ends, Steps, SystemBounds, Uncertainty, UnitResult
from bayesver.systems.sampling import MOST_DRAWS
from bayesver.systems.solving.cut_sets import MOST_NODES, CutSets, cut_sets
from bayesver.systems.verdict import Judge, Judgement, classical_bound, measured_failure

_CHECKS = {"limit": fraction, "failure_limit": fraction, "confidence": confidence_level, "mission_time": positive}
_SPREADS_IN_90 = 3.29
_MORE_DRAWS = 5
"""A verdict that the sampling error leaves open gets this many times the draws."""


def system(
    model: System | FilePath | Sequence[FilePath],
    *,
    seed: Seed = 0,
    limit: float | None = None,
    failure_limit: float | None = None,
    confidence: float | None = None,
    mission_time: float | None = None,
    top: str | None = None,
    draws: int | None = None,
) -> SystemBounds:
    """Bound the reliability of a system, or solve a fault tree.

    Parameters
    ----------
    model : System, the path of a system file, or the path or paths of an Open-PSA fault tree
    seed : int or numpy.random.Generator
        It matters only if the result has to be sampled.
    limit, failure_limit, confidence, mission_time : float, optional
        As for `System`. They take the place of the model's own.
    top : str, optional
        The gate of a fault tree that is to be solved.
    draws : int, optional
        If the result is sampled. By default, up to 200,000.

    Returns
    -------
    SystemBounds

    Examples
    --------
    >>> [round(end, 4) for end in bayesver.system("sensor-system.toml").range]
    [0.7734, 0.9199]
    """
    seed = check_seed(seed)
    draws = None if draws is None else check_argument("draws", draws, whole(100, MOST_DRAWS))
    given = {"limit": limit, "failure_limit": failure_limit, "confidence": confidence, "mission_time": mission_time}
    question = {name: check_argument(name, value, _CHECKS[name]) for name, value in given.items() if value is not None}
    options = {name: value for name, value in {**question, "top": top, "draws": draws}.items() if value is not None}
    return _solve(open_system(model, question, top), seed, draws, options)


def _solve(model: SystemModel, seed: int, draws: int | None, options: Mapping[str, Any]) -> SystemBounds:
    question = model.question
    failure_limit = question.failure_limit

    # Find the range and the mean exactly, and the distribution between them.
    at = Settings.of(model)
    box = probability_box(model, at.middle.system.failure, seed, draws)

    # Decide.
    measured, classical, judgement = measured_failure(model), classical_bound(model), Judgement()
    if question.confidence and failure_limit is not None:
        judge = Judge(model, failure_limit, question.confidence, seed)
        if box.draws and not draws and judge.by_probability(box)[1] == "within_sampling_error":
            box = sampled_box(model, seed, _MORE_DRAWS * box.draws)
        judgement = judge.judge(box, measured, classical)

    # Find what matters most.
    importance = dict(
        zip((unit.name for unit in model.units), at.importance(model.decomposition.is_monotone), strict=True)
    )
    doubt = Doubt.of(model, at.middle)
    units = _units(model, at, doubt)
    cuts, cut_notices = _cut_sets(model, at)

    uncertainty = Uncertainty.of(box)
    mean, mean_failure = _means(at, None if model.units_are_independent else uncertainty)
    return SystemBounds(
        verdict=judgement.verdict,
        reason=judgement.reason,
        range=(at.worst.system.reliability, at.best.system.reliability),
        failure_probability=(at.best.system.failure, at.worst.system.failure),
        mean=mean,
        mean_failure_probability=mean_failure,
        **vars(question),
        belief=None if failure_limit is None else box.worst.meeting(failure_limit),
        plausibility=None if failure_limit is None else box.best.meeting(failure_limit),
        method=box.method,
        error=box.error,
        uncertainty=uncertainty,
        measured_failure_probability=measured,
        classical=classical,
        test_next=model.units[doubt.removed_by_a_trial.argmax()].name if doubt.shares.any() else None,
        cut_sets=cuts,
        importance=FrozenMap(importance),
        cdf_lower=Steps.of(box.best, up=False),
        cdf_upper=Steps.of(box.worst, up=True),
        units=units,
        ranking=_ranking(units, importance, mean_failure[1] - mean_failure[0], doubt.spread),
        seed=seed,
        notices=(*judgement.notices, *model.notices, *_about_the_box(box), *cut_notices),
        model=model,
        options=FrozenMap(options),
    )


def _means(at: Settings, sampled: Uncertainty | None) -> tuple[Ends, Ends]:
    """Of the reliability, and of the failure probability."""
    if sampled:
        return (1 - sampled.mean[1], 1 - sampled.mean[0]), sampled.mean
    worse, better = at.worse_mean.system, at.better_mean.system
    return (worse.reliability, better.reliability), (better.failure, worse.failure)


def _units(model: SystemModel, at: Settings, doubt: Doubt) -> tuple[UnitResult, ...]:
    shares = np.column_stack(
        [at.narrowing(at.worse_mean, at.better_mean), at.narrowing(at.worst, at.best), doubt.shares]
    )
    failures = zip(at.best.failures.tolist(), at.worst.failures.tolist(), strict=True)
    return tuple(
        UnitResult(
            name=unit.name,
            intervals=tuple(map(tuple, unit.intervals.tolist())),
            source_weights=unit.source_weights,
            importance=of_the_mean,
            range_importance=of_the_range,
            variance_share=of_the_variance,
            kind=unit.kind,
            label=unit.label,
            failure_probability=ends,
        )
        for unit, (of_the_mean, of_the_range, of_the_variance), ends in zip(
            model.units, shares.tolist(), failures, strict=True
        )
    )


def _ranking(
    units: Sequence[UnitResult], importance: Mapping[str, Importance], gap: float, spread: float
) -> tuple[str, ...]:
    """By how far knowing a unit would narrow the answer, and then by its share in the system's failures.

    The answer's width is the `gap` between the bounds on the mean, plus a 90% interval of this `spread`.
    """
    of_distributions = _SPREADS_IN_90 * spread / (gap + _SPREADS_IN_90 * spread) if spread else 0.0

    def weight(unit: UnitResult) -> list[float]:
        own = importance[unit.name]
        less_spread = 1 - math.sqrt(max(1 - unit.variance_share, 0))
        narrowing = (1 - of_distributions) * unit.importance + of_distributions * less_spread
        shares = round(narrowing, 10), round(unit.range_importance, 10)
        measures = (
            float(f"{abs(each):.10g}") if math.isfinite(each) else 0.0 for each in (own.criticality, own.birnbaum)
        )
        return [*shares, *measures]

    return tuple(unit.name for unit in sorted(units, key=weight, reverse=True))


def _cut_sets(model: SystemModel, at: Settings) -> tuple[CutSets | None, list[Notice]]:
    if not model.decomposition.is_monotone:
        return None, []
    failures = dict(zip((unit.name for unit in model.units), at.middle.failures.tolist(), strict=True))
    found = cut_sets(model.decomposition, failures)
    return found, [] if found else [notice("cut_sets_too_many", nodes=MOST_NODES)]


def _about_the_box(box: Box) -> list[Notice]:
    code = "few_draws" if box.draws else "bounds_loose"
    return [notice(code, error=box.error)] if box.error > WANTED_ERROR else []
