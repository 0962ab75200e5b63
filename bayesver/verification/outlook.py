"""How much more testing would probably settle an inconclusive verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bayesver.core.arrays import Values
from bayesver.core.notices import Notice, notice
from bayesver.decisions.conditions import Conditions
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.risks import true_risks
from bayesver.decisions.rule import Decision
from bayesver.families.operating import Mask
from bayesver.planning.search import least_accepted

PROBABLY = 0.75
_FUTURES = 400
_MOST_GROWTH = 4**7


@dataclass(frozen=True)
class MoreTesting:
    """After `amount` more, in `unit`, the simulated chances of each verdict."""

    amount: float
    unit: str
    accept: float
    reject: float
    consumer_risk: float | None = None
    """The true one, of the whole test at its new size."""

    @property
    def probably_settles(self) -> bool:
        return self.accept + self.reject >= PROBABLY


@dataclass(frozen=True)
class Outlook:
    more_testing: MoreTesting | None = None
    clean_run: float | None = None
    notes: tuple[Notice, ...] = ()


def what_would_settle(rule: PosteriorRule, decision: Decision, conditions: Conditions | None) -> Outlook:
    can_predict = rule.test is not None if conditions else rule.prior.before_the_test.proper
    if decision.verdict != "inconclusive" or not can_predict:
        return Outlook()
    if conditions and conditions.cross_checks.routes:  # the futures would come from the model that failed its check
        return Outlook()
    more = more_testing(rule)
    return Outlook(more, clean_run(rule), () if more else (notice("more_testing_is_futile"),))


def more_testing(rule: PosteriorRule) -> MoreTesting | None:
    """None if no amount within reach gives a verdict three times in four."""
    study, sizes = rule.prior.study, rule.prior.study.family.sizes
    scale = study.family.size_scale(study.requirement.limit)
    start = (rule.test.size if rule.test else sizes.typical(scale)) / 16
    shortest, longest = sizes.range(scale)
    found = _least_that_settles(
        _outlook(rule), start / 4, max(start, shortest), min(16 * start * _MOST_GROWTH, longest)
    )
    if found is None:
        return None
    longer = replace(rule, size=rule.size + found.amount)
    return replace(found, consumer_risk=true_risks(study, longer.operating_characteristic()).consumer)


def clean_run(rule: PosteriorRule) -> float | None:
    """The least further testing with no failure that would be accepted, in a family that counts failures."""
    family, limit = rule.prior.study.family, rule.prior.study.requirement.limit
    if family.with_no_more_failures(rule.test, 1) is None:
        return None

    def accepted(further: Values) -> Mask:
        outcomes = family.with_no_more_failures(rule.test, further)
        assert outcomes
        return rule.accepts(outcomes)

    return least_accepted(accepted, family.sizes, 0, family.size_scale(limit))


def _outlook(rule: PosteriorRule) -> Callable[[float], MoreTesting]:
    """Futures are drawn from the posterior."""
    prior, test, sizes = rule.prior, rule.test, rule.prior.study.family.sizes
    weights, components = zip(*prior.after(test).components, strict=True)
    counts = np.diff(np.round(np.cumsum(weights) * _FUTURES).astype(int), prepend=0)

    def after(size: float) -> MoreTesting:
        amount, rng = sizes.rounded_up(float(f"{size:.2g}")), np.random.default_rng(prior.seed)
        futures = [each.predict(rng, amount, count) for each, count in zip(components, counts, strict=True) if count]
        sides = np.concatenate([rule.sides(test.pooled(each) if test else each) for each in futures], axis=1)
        return MoreTesting(amount, sizes.key, *sides.mean(axis=1).tolist())

    return after


def _least_that_settles(
    after: Callable[[float], MoreTesting], low: float, high: float, most: float
) -> MoreTesting | None:
    while not (found := after(high)).probably_settles:
        low, high = high, 4 * high
        if high > most:
            return None
    for _ in range(3):
        middle = math.sqrt(low * high)
        if (shorter := after(middle)).probably_settles:
            found, high = shorter, middle
        else:
            low = middle
    return found
