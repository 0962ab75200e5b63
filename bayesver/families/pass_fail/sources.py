"""The ways to state a pass/fail test or source. Every rate in them is a value of the metric itself."""

from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bayesver.core.errors import InputError
from bayesver.core.forms import MOST_COUNT, Count, Fraction, InnerFraction, PositiveCount, Refusal, between, items
from bayesver.core.notices import notice
from bayesver.families.family import Family
from bayesver.families.groups import PastProgrammes
from bayesver.families.pass_fail import max_entropy
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.families.sources import Fitted, SourceForm, Terms, flattened, kept_share, spike_notices

_FEWEST_FOR_MOMENTS = 20

Shape = Annotated[float, BeforeValidator(between(1e-6, 1e12))]


def beta_for(family: Family, a: float, b: float) -> Beta:
    return Beta(a, b, of_failures=not family.metric.higher_is_better)


def _from_shapes(family: Family, a: float, b: float, max_worth: float, worth: float | None = None) -> Fitted:
    worth = worth or a + b
    a, b = (flattened(shape, kept_share(worth, max_worth)) for shape in (a, b))
    return Fitted(beta_for(family, a, b), min(worth, max_worth), spike_notices(min(a, b)))


def _from_counts(family: Family, trials: int, failures: int, max_worth: float) -> Fitted:
    counted = beta_for(family, 1.0, 1.0).update(Trials(trials, failures))
    return _from_shapes(family, counted.a, counted.b, max_worth, worth=trials)


class Counts(SourceForm):
    mark = "trials"

    trials: PositiveCount
    failures: Count

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.failures > self.trials:
            raise Refusal(f"more than trials ({self.trials}). Count every trial, passed or failed.", "failures")
        return self

    def fit(self, family: Family, terms: Terms) -> Fitted:
        return _from_counts(family, self.trials, self.failures, terms.max_worth)


class TrialData(Counts):
    failed_trials: tuple[PositiveCount, ...] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        failed = self.failed_trials
        if failed is None:
            return self
        if len(failed) != self.failures:
            raise Refusal(f"but failures is {self.failures}. List each failed trial once.", "failed_trials")
        if list(failed) != sorted(set(failed)) or max(failed, default=0) > self.trials:
            raise Refusal(
                f"but must rise, from 1 to at most {self.trials}. Number the trials in order.", "failed_trials"
            )
        return self


def _possible_group(group: tuple[int, int]) -> tuple[int, int]:
    if group[1] > group[0]:
        raise Refusal("which has more failures than trials. Write [trials, failures].")
    return group


Group = Annotated[tuple[PositiveCount, Count], items(2, "[trials, failures]"), AfterValidator(_possible_group)]


class Groups(PastProgrammes):
    groups: Annotated[tuple[Group, ...], Field(min_length=1)]

    @property
    def suits_moments(self) -> bool:
        return super().suits_moments and min(trials for trials, _ in self.groups) >= _FEWEST_FOR_MOMENTS

    @property
    def default_fit(self) -> str:
        return "moments" if self.suits_moments else "hierarchical"

    def by_moments(self, family: Family, terms: Terms) -> Fitted:
        trials, failures = np.array(self.groups).T
        if failures.sum() in (0, trials.sum()):
            pooled = _from_counts(family, int(trials.sum()), int(failures.sum()), terms.max_worth)
            return Fitted(pooled.distribution, pooled.worth, (notice("groups_pooled"), *pooled.notices))
        rates = (trials - failures if family.metric.higher_is_better else failures) / trials
        mean, variance = float(rates.mean()), float(rates.var(ddof=1))
        total = min(mean * (1 - mean) / variance - 1 if variance > 0 else np.inf, float(trials.sum()))
        if total <= 1e-6:
            raise InputError(
                f"groups has rates from {rates.min():.3g} to {rates.max():.3g}, too scattered for any Beta "
                "distribution. Give them as separate sources, or pool them as trials and failures."
            )
        return _from_shapes(family, mean * total, (1 - mean) * total, terms.max_worth)


class EstimatedRate(SourceForm):
    mark = "estimate"

    estimate: InnerFraction
    worth: Annotated[float, BeforeValidator(between(1e-6, MOST_COUNT))] | None = None

    @property
    def worth_follows_claim(self) -> bool:
        return self.worth is None

    def fit(self, family: Family, terms: Terms) -> Fitted:
        if self.worth:
            counted, rest = self.worth * self.estimate, self.worth * (1 - self.estimate)
            return _from_shapes(family, counted + 1, rest + 1, terms.max_worth, self.worth)
        return _from_shapes(family, *max_entropy.with_mean(self.estimate), terms.max_worth)


class Interval(SourceForm):
    mark = "interval"

    interval: Annotated[tuple[Fraction, Fraction], items(2, "[low, high]")]
    confidence: InnerFraction

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.interval[0] >= self.interval[1]:
            raise Refusal("but must run from low to high. Put the smaller value first.", "interval")
        if self.interval == (0, 1):
            raise Refusal("which says nothing. Narrow it, or leave this source out.", "interval")
        return self

    def fit(self, family: Family, terms: Terms) -> Fitted:
        return _from_shapes(family, *max_entropy.with_interval(*self.interval, self.confidence), terms.max_worth)


class ThreePoint(SourceForm):
    mark = "three_point"

    three_point: Annotated[tuple[Fraction, Fraction, Fraction], items(3, "[low, likely, high]")]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        low, likely, high = self.three_point
        if not (low <= likely <= high and high - low > 1e-9):
            raise Refusal("but must be [low, likely, high], in that order, with low below high.", "three_point")
        return self

    def fit(self, family: Family, terms: Terms) -> Fitted:
        low, likely, high = self.three_point
        mean = (low + 4 * likely + high) / 6
        total = mean * (1 - mean) / ((high - low) / 6) ** 2 - 1
        return _from_shapes(family, mean * total, (1 - mean) * total, terms.max_worth)


class GivenBeta(SourceForm):
    mark = "beta"

    beta: Annotated[tuple[Shape, Shape], items(2, "[a, b]")]

    def fit(self, family: Family, terms: Terms) -> Fitted:
        return _from_shapes(family, *self.beta, terms.max_worth)
