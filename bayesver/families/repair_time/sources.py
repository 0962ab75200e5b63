"""The ways to state a repair-time test or source."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from bayesver.core.errors import InputError, shown
from bayesver.core.forms import MOST_COUNT, Form, OneOf, Positive, PositiveCount, Refusal, between, number
from bayesver.core.notices import notice
from bayesver.families.plan_form import LogSd
from bayesver.families.repair_time.bootstrap import BOOTSTRAPS, spread_of_mean
from bayesver.families.repair_time.checks import lognormal_misfit
from bayesver.families.repair_time.lognormal import Lognormal
from bayesver.families.repair_time.record import Repairs
from bayesver.families.sources import Fitted, SourceForm, Terms, kept_share


def _log_mean(value: object) -> float:
    if abs(result := number(value)) > 20:
        raise Refusal("too large for the mean of ln(time). Take natural logarithms of the times first.")
    return result


LogMean = Annotated[float, BeforeValidator(_log_mean)]


class Summary(Form):
    count: PositiveCount
    log_mean: LogMean
    log_sd: LogSd

    def record(self) -> Repairs:
        return Repairs(self.count, self.log_mean, (self.count - 1) * self.log_sd**2)


class RepairData(Form):
    times: tuple[Positive, ...] | None = None
    summary: Summary | None = None
    stopped: tuple[Positive, ...] = ()
    known_log_sd: LogSd | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.times is not None and self.summary is not None:
            raise Refusal("but `summary` is given too. Keep one of them.", "times")
        if self.times == () and not self.stopped:
            raise Refusal("with no repair in it. Add times, or remove the key if there is no test yet.", "times")
        return self

    def record(self) -> Repairs | None:
        timed = Repairs.of(self.times or (), self.stopped)
        if self.summary:
            return self.summary.record().pooled(timed)
        return timed if self.times or self.stopped else None


def _from_sample(
    family: Lognormal, mean: float, log_sd: float, worth: float, max_worth: float, precision: float | None = None
) -> Fitted:
    """`worth` repairs with this mean and spread. `precision` is the count behind μ, if resampling found another."""
    count = (precision or worth) * kept_share(worth, max_worth)
    worth = min(worth, max_worth)
    shape = max(worth - 1, 1) / 2  # fewer than two repairs would leave σ without a distribution
    return Fitted(family.distribution(mean, count, shape, shape * log_sd**2), worth)


class Times(SourceForm):
    mark = "times"

    times: Annotated[tuple[Positive, ...], Field(min_length=1)]
    fit_by: Annotated[str, OneOf(BOOTSTRAPS)] | None = Field(None, alias="fit")

    def fit(self, family: Lognormal, terms: Terms) -> Fitted:
        sample = Repairs.of(self.times)
        if sample.squares == 0 and (self.fit_by or not family.known_log_sd):
            remedy = "remove `fit`" if family.known_log_sd else "give data.known_log_sd"
            raise InputError(f"times is {shown(self.times)}, which shows no spread. Add a different time, or {remedy}.")
        log_sd = family.known_log_sd or sample.log_sd
        precision = (log_sd / spread_of_mean(np.log(self.times), self.fit_by, terms.seed)) ** 2 if self.fit_by else None
        fitted = _from_sample(family, sample.log_mean, log_sd, sample.count, terms.max_worth, precision)
        if (misfit := lognormal_misfit(sample)) is None:
            return fitted
        return Fitted(fitted.distribution, fitted.worth, (notice("source_not_lognormal", p=misfit),))


class Summarised(SourceForm):
    mark = "summary"

    summary: Summary

    def fit(self, family: Lognormal, terms: Terms) -> Fitted:
        return _from_sample(family, self.summary.log_mean, self.summary.log_sd, self.summary.count, terms.max_worth)


class NormalMean(Form):
    mean: LogMean
    sd: LogSd


class GivenLogMean(SourceForm):
    mark = "log_mean"

    log_mean: NormalMean

    def fit(self, family: Lognormal, terms: Terms) -> Fitted:
        if not family.known_log_sd:
            raise InputError("log_mean says nothing of the spread. Give data.known_log_sd, or use `summary` instead.")
        worth = (family.known_log_sd / self.log_mean.sd) ** 2
        return _from_sample(family, self.log_mean.mean, family.known_log_sd, worth, terms.max_worth)


class EstimatedTime(SourceForm):
    mark = "estimate"

    estimate: Positive
    worth: Positive
    log_sd: LogSd | None = None

    def fit(self, family: Lognormal, terms: Terms) -> Fitted:
        log_sd = self.log_sd or family.known_log_sd
        if not log_sd:
            raise InputError("log_sd is missing. Add the standard deviation of ln(time), or give data.known_log_sd.")
        mean = math.log(self.estimate) - family.statistic.offset(log_sd)
        return _from_sample(family, mean, log_sd, self.worth, terms.max_worth)


class NormalInverseGamma(Form):
    mean: LogMean
    count: Positive
    shape: Annotated[float, BeforeValidator(between(0.5, MOST_COUNT))]
    scale: Positive


class GivenNormalInverseGamma(SourceForm):
    mark = "normal_inverse_gamma"

    normal_inverse_gamma: NormalInverseGamma

    def fit(self, family: Lognormal, terms: Terms) -> Fitted:
        given = self.normal_inverse_gamma
        count = min(given.count, terms.max_worth)
        shape = given.shape if given.count <= terms.max_worth else min(given.shape, max(count - 1, 1) / 2)
        return Fitted(family.distribution(given.mean, count, shape, given.scale * shape / given.shape), count)
