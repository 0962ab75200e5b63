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
_STRICT_LEVEL = 0.01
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
        return log_of(lives.ages_in_service / lives.wear.limit)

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
    ages, at_risk = _at_each_failure(lives)
    ranks = (lives.units + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return ages, (ranks - 0.3) / (lives.units + 0.4)


def _at_each_failure(lives: Lives) -> tuple[Array, Array]:
    """Its age, and the units that were still at risk."""
    ages = lives.ages_in_service
    order = np.argsort(ages, kind="stable")  # at equal ages, the failure comes first
    places = np.flatnonzero(order < lives.failures)
    return ages[order][places], (len(ages) - places).astype(float)


def count_by(lives: Lives, age: float, fraction: float) -> Tails | None:
    """The failures by this age, if there are any, against the share that may fail. That needs no shape.

    They are out of as many units as give Kaplan and Meier's share, so that units stopped young do not dilute them.
    """
    ages, at_risk = _at_each_failure(lives)
    if not (failed := int((ages <= age).sum())):
        return None
    survivors = max(failed / (1 - np.prod(1 - 1 / at_risk[:failed])) - failed, 0)
    good = special.betaincc(failed + 1, survivors, fraction) if survivors else 1.0
    bad = special.betainc(failed, survivors + 1, fraction)
    return Tails.of(good, bad, "binomial", exact=math.isclose(failed + survivors, lives.units))


def early_failures(lives: Lives, fraction: float) -> Tails | None:
    """The count of failures by the limit, if it is too high for the requirement."""
    count = count_by(lives, lives.wear.limit, fraction)
    return count if count and count.bad < _LEVEL else None


def too_many_by(lives: Lives, age: float, chance: float) -> bool:
    count = count_by(lives, age, chance)
    return bool(count and count.bad < _STRICT_LEVEL)


def shape_flatters(lives: Lives, age: float) -> bool:
    """Whether the lives contradict the assumed shape, on the side that overstates the reliability at this age."""
    free, is_younger = free_shape(lives), _is_younger(lives, age)
    if free and free.misfit() is not None and (free.shape < lives.wear.shape) == is_younger:
        return True
    return _chance_of_bunching(lives, early=is_younger) < _STRICT_LEVEL


def if_bunched(lives: Lives, fraction: float) -> Tails | None:
    """The route with no shape, for failures that are too few to fit one but whose ages contradict it."""
    is_younger = _is_younger(lives, lives.wear.limit)
    if _chance_of_bunching(lives, early=is_younger) >= _STRICT_LEVEL:
        return None
    if is_younger:
        return count_by(lives, lives.wear.limit, fraction)
    return FreeShape(lives).tails(-math.log1p(-fraction))  # no count can speak for an age that the units did not reach


def _is_younger(lives: Lives, age: float) -> bool:
    """Than the age at which the estimate is the same for a slightly different shape."""
    ages = lives.ages_in_service
    return bool(math.log(age) < np.average(np.log(ages), weights=lives.wear.of(ages)))


def _chance_of_bunching(lives: Lives, *, early: bool) -> float:
    """At the right shape, failures fall evenly over the total wear. This is for the one that is most out of place."""
    shares = np.array(lives.failure_times) / lives.time
    shares = shares[shares < 1 - 1e-9]  # one at the very end may have ended the test
    ranks = np.arange(1, len(shares) + 1)
    tails = (special.betainc if early else special.betaincc)(ranks, ranks[::-1], shares)
    return float(len(shares) * tails.min()) if len(shares) else 1.0
