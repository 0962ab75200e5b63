"""The lives judged with no shape assumed."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, log_of
from bayesver.core.roots import maximum
from bayesver.families.alone import Tails
from bayesver.families.weibull_life.record import Lives

FEWEST_FAILURES = 5
_LEVEL = 0.05
_LOG_SHAPES = np.linspace(math.log(0.02), math.log(500), 25)


@dataclass(frozen=True, eq=False)
class FreeShape:
    """The Weibull likelihood, with ages as the logarithm of their ratio to the limit."""

    lives: Lives

    @cached_property
    def shape(self) -> float:
        return math.exp(maximum(lambda log_shape: self._log_likelihood(math.exp(log_shape)), _LOG_SHAPES))

    def life(self, hazard: float) -> float:
        """The age at which the fit's cumulative hazard is this."""
        log_ratio = (math.log(hazard) - self._log_hazard(self.shape)) / self.shape
        return self.lives.wear.limit * math.exp(min(log_ratio, 300))

    def misfit(self) -> float | None:
        """The p-value of the likelihood ratio, if it rejects the assumed shape."""
        ratio = self._log_likelihood(self.shape) - self._log_likelihood(self.lives.wear.shape)
        chance = float(special.chdtrc(1, max(2 * ratio, 0)))
        return chance if chance < _LEVEL else None

    def tails(self, hazard: float) -> Tails:
        """By the signed root of the likelihood ratio. `hazard` is the most that is allowed by the limit."""

        def at_the_limit(log_shape: float) -> float:
            return self._log_likelihood(math.exp(log_shape), math.log(hazard))

        ratio = self._log_likelihood(self.shape) - at_the_limit(maximum(at_the_limit, _LOG_SHAPES))
        root = math.copysign(math.sqrt(max(2 * ratio, 0)), self._log_hazard(self.shape) - math.log(hazard))
        return Tails.of(special.ndtr(root), special.ndtr(-root), "likelihood_ratio", exact=False)

    @cached_property
    def _logs(self) -> Array:
        lives = self.lives
        return log_of(np.array([*lives.times, *lives.stopped]) * lives.factor / lives.wear.limit)

    def _log_hazard(self, shape: float) -> float:
        """The likeliest by the limit, at this shape."""
        return math.log(self.lives.failures) - float(special.logsumexp(shape * self._logs))

    def _log_likelihood(self, shape: float, log_hazard: float | None = None) -> float:
        failures = self.lives.failures
        log_hazard = self._log_hazard(shape) if log_hazard is None else log_hazard
        expected = failures * math.exp(min(log_hazard - self._log_hazard(shape), 600))
        return float(failures * (math.log(shape) + log_hazard) + shape * self._logs[:failures].sum() - expected)


def free_shape(lives: object) -> FreeShape | None:
    return FreeShape(lives) if isinstance(lives, Lives) and lives.failures >= FEWEST_FAILURES else None


def median_ranks(lives: Lives) -> tuple[Array, Array]:
    """The ages at failure, and the share failed by each: Johnson's adjusted ranks, with Benard's formula."""
    ages = np.array([*lives.times, *lives.stopped]) * lives.factor
    order = np.argsort(ages, kind="stable")  # at equal ages, the failure comes first
    places = np.flatnonzero(order < lives.failures)
    remaining = len(ages) - places
    ranks = (len(ages) + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return ages[order][places], (ranks - 0.3) / (len(ages) + 0.4)


def early_failures(lives: Lives, fraction: float) -> Tails | None:
    """The count of failures by the limit, if it is too high for the requirement. That needs no shape.

    Units that were stopped sooner count as survivors, so the chance is never understated.
    """
    early = sum(age * lives.factor <= lives.wear.limit for age in lives.times)
    as_bad = float(special.bdtrc(early - 1, lives.units, fraction)) if early else 1.0
    return Tails.of(special.bdtr(early, lives.units, fraction), as_bad, "binomial") if as_bad < _LEVEL else None
