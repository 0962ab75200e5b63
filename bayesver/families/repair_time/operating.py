"""How often a rule accepts a test of repair times.

The rule sees only the sample's log mean and spread. The spread is simulated; for each draw, the accepted means are
found, and their chance is exact. The accepted region is the same whatever the true spread is, so one search serves all.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, log_shares
from bayesver.core.notices import notice
from bayesver.core.roots import root_of_increasing
from bayesver.families.beliefs import Updatable
from bayesver.families.operating import Acceptance, OperatingCharacteristic, Region, RiskBasis, find_region
from bayesver.families.repair_time.lognormal import Lognormal
from bayesver.families.repair_time.model import UnknownSpread
from bayesver.families.repair_time.record import Repairs

PLAUSIBLE = (0.05, 0.95)
"""The true risks are the worst over the spreads between these points of the posterior."""
WIDEST = 5.0
_TRUE_SPREADS = 9
_LEAST_DRAWS, _MOST_DRAWS = 20, 200
_RESOLUTION = 1e-3
"""Of a standard error of the log mean. The edges of the region are found to this."""
_EDGE_ERROR = _RESOLUTION / 5


def operating_characteristic(
    model: Lognormal, rule: Acceptance, count: int, basis: RiskBasis
) -> OperatingCharacteristic:
    stated = model.known_log_sd or basis.log_sd
    spreads = np.array([stated]) if stated else plausible_spreads(basis.belief)
    sampled = _Samples.judged(model, rule, count, spreads, basis)
    replicates = np.array([sampled.chances(np.array(basis.marks), log_sd) for log_sd in spreads])
    at_marks = replicates.mean(axis=1)
    error = max(float(np.ptp(replicates, axis=1).max()) / 2, _EDGE_ERROR) if sampled.simulated else 0.0
    log_sd = float(spreads[_worst(at_marks[:, 0], error)])
    found = OperatingCharacteristic(
        chance=lambda values: sampled.chances(values, log_sd).mean(axis=0),
        span=span_of_curve(model, count, log_sd, basis.limit),
        method="simulated" if sampled.simulated else "exact",
        error=error,
        log_sd=log_sd,
        notes=(notice("risks_simulated", error=error),) if sampled.simulated else (),
    )
    if stated:
        return found
    found = replace(found, notes=(notice("worst_of_spreads", low=spreads[0], high=spreads[-1]), *found.notes))
    if len(basis.marks) == 1:
        return found
    hardest = int(np.argmin(at_marks[:, 1]))
    return replace(found, worst_at_target=(float(at_marks[hardest, 1]), float(spreads[hardest])))


def plausible_spreads(belief: Updatable) -> Array:
    parts = [(weight, each) for weight, each in belief.components if isinstance(each, UnknownSpread)]

    def below(log_spread: float) -> float:
        precision = math.exp(-2 * log_spread)
        return float(sum(weight * special.gammaincc(each.shape, each.scale * precision) for weight, each in parts))

    ends = [root_of_increasing(lambda point, level=level: below(point) - level, reach=64) for level in PLAUSIBLE]  # type: ignore[misc]
    low, high = np.exp(np.clip(ends, -64, math.log(WIDEST)))
    return np.asarray(np.geomspace(low, high, _TRUE_SPREADS))


def span_of_curve(model: Lognormal, count: int, log_sd: float, limit: float) -> tuple[float, float]:
    slope = model.statistic.linear + 2 * model.statistic.quadratic * log_sd
    error = log_sd * math.sqrt(1 / count + (0 if model.known_log_sd else slope**2 / (2 * max(count - 1, 1))))
    reach = min(4.5 * error, 5)
    return limit * math.exp(-reach), limit * math.exp(0.6 * reach)


def _worst(risks: Array, error: float) -> int:
    """Of those that the simulation cannot tell from the largest, the nearest to the middle."""
    tied = np.flatnonzero(risks >= risks.max() - error)
    return int(tied[np.argmin(abs(tied - (len(risks) - 1) / 2))])


@dataclass(frozen=True, eq=False)
class _Samples:
    model: Lognormal
    count: int
    sample_sds: Array
    """(replicate, draw)."""
    region: Region

    @property
    def simulated(self) -> bool:
        return self.sample_sds.size > 1

    @classmethod
    def judged(cls, model: Lognormal, rule: Acceptance, count: int, spreads: Array, basis: RiskBasis) -> Self:
        simulated = count > 1 and not model.known_log_sd
        sample_sds = _drawn_spreads(count - 1, spreads, basis.seed) if simulated else spreads[None, :1]
        squares = (count - 1) * sample_sds.ravel() ** 2
        grid = _means_to_judge(model, count, spreads, sample_sds.ravel(), basis, 10 if simulated else 200)
        resolution = spreads[0] / math.sqrt(count) * (_RESOLUTION if simulated else 1e-9)
        region = find_region(lambda rows, means: rule.accepts(Repairs(count, means, squares[rows])), grid, resolution)
        return cls(model, count, sample_sds, region)

    def chances(self, values: Array, log_sd: float) -> Array:
        """Of acceptance, as (replicate, true value), when the true spread is `log_sd`."""
        true_means, error = np.log(values) - self.model.statistic.offset(log_sd), log_sd / math.sqrt(self.count)
        by_draw = self.region.chance(lambda _, means: special.ndtr((means - true_means) / error))
        log_ratios = np.log(self.sample_sds / log_sd)
        weights = np.exp(log_shares((self.count - 1) * (log_ratios - np.expm1(2 * log_ratios) / 2)))
        return np.asarray((weights[..., None] * by_draw.reshape(*weights.shape, -1)).sum(axis=1))


def _drawn_spreads(freedom: int, spreads: Array, seed: int) -> Array:
    """Two systematic samples, even in the logarithm, of the spreads that a test could show."""
    low, high = np.log(spreads[[0, -1]]) + np.log(special.chdtri(freedom, [1 - 2e-4, 1e-5]) / freedom) / 2
    draws = int(np.clip(1.5 * (high - low) * math.sqrt(2 * freedom), _LEAST_DRAWS, _MOST_DRAWS))
    shifts = (np.arange(2) + np.random.default_rng(seed).random(2))[:, None] / 2
    return np.asarray(np.exp(low + (high - low) * (np.arange(draws) + shifts) / draws))


def _means_to_judge(
    model: Lognormal, count: int, spreads: Array, sample_sds: Array, basis: RiskBasis, points: int
) -> Array:
    """For each draw: log means across all that the true values could give, and more where it would look marginal."""
    ends = [
        math.log(value) - model.statistic.offset(log_sd) + side * 4 * log_sd / math.sqrt(count)
        for log_sd in spreads
        for value in (*span_of_curve(model, count, log_sd, basis.limit), *basis.marks)
        for side in (-1, 1)
    ]
    anywhere = np.broadcast_to(np.linspace(min(ends), max(ends), points), (len(sample_sds), points))
    sds = sample_sds[:, None]
    marginal = math.log(basis.limit) - model.statistic.offset(sds) + sds / math.sqrt(count) * np.linspace(-6, 1, points)
    return np.sort(np.concatenate([anywhere, marginal], axis=1))
