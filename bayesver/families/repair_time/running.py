"""The test's chance after each repair, for one log or for many simulated ones."""

import math

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.families.repair_time.lognormal import Lognormal


def scores(model: Lognormal, gaps: Array, squares: Array) -> Array:
    """A figure that rises as the test's chance falls. Row i is after i + 1 repairs, and NaN while there is no spread.

    `gaps` are the mean log time less the limit's logarithm, and `squares` the sums of squares about that mean.
    """
    counts = _counts(gaps)
    if model.known_log_sd:
        return np.asarray(-(gaps + model.statistic.offset(model.known_log_sd)) * np.sqrt(counts) / model.known_log_sd)
    squares = np.where(squares > 0, squares, np.nan)
    if model.percentile is None:
        return -_adjusted_root(counts, gaps, squares / counts)
    return np.asarray(-gaps * np.sqrt(counts * (counts - 1) / squares))


def chances_of(model: Lognormal, found: Array) -> Array:
    """How often equipment at the limit would reach each score."""
    if model.known_log_sd or model.percentile is None:
        return np.asarray(special.ndtr(-found))
    counts = _counts(found)
    chances = special.nctdtr(np.maximum(counts - 1, 1), -model.statistic.linear * np.sqrt(counts), -found)
    far_out = found < model.statistic.linear * np.sqrt(counts)  # SciPy gives NaN in the furthest tails
    return np.where(np.isnan(chances) & ~np.isnan(found), far_out, chances)


def scores_of(model: Lognormal, chances: Array) -> Array:
    """The inverse of `chances_of`."""
    if model.known_log_sd or model.percentile is None:
        return np.asarray(-special.ndtri(chances))
    counts, inner = _counts(chances), chances.clip(1e-9, 1 - 1e-9)
    found = -special.nctdtrit(np.maximum(counts - 1, 1), -model.statistic.linear * np.sqrt(counts), inner)
    return np.where(chances <= 0, np.inf, np.where(chances >= 1, -np.inf, found))


def running_statistics(logs: Array) -> tuple[Array, Array]:
    """The mean and the sum of squares after each row."""
    shifted, counts = logs - logs[:1], _counts(logs)
    means = np.cumsum(shifted, axis=0) / counts
    return means + logs[:1], np.cumsum(shifted**2, axis=0) - counts * means**2


def chances_so_far(model: Lognormal, times: tuple[float, ...], limit: float) -> Array:
    means, squares = running_statistics(np.log(times))
    return chances_of(model, scores(model, means - math.log(limit), squares))


def _counts(rows: Array) -> Array:
    return np.arange(1, len(rows) + 1, dtype=rows.dtype).reshape(-1, *[1] * (rows.ndim - 1))


def _adjusted_root(counts: Array, gaps: Array, variances: Array) -> Array:
    """r + ln(u/r)/r for a lognormal mean (Wu, Wong and Jiang 2003). It is close to Land's test, and far quicker."""
    least = 1e-3 * np.sqrt(variances / counts)  # the formula is 0/0 where the estimate is the limit
    excess = gaps + variances / 2
    excess = np.copysign(np.maximum(abs(excess), least), excess)
    gaps = excess - variances / 2
    second_moments = variances + gaps**2
    at_limit = 2 * second_moments / (np.sqrt(1 + second_moments) + 1)
    deviance = counts * (np.log(at_limit / variances) + (variances + (gaps + at_limit / 2) ** 2) / at_limit - 1)
    root = np.copysign(np.sqrt(deviance), excess)
    wald = excess * np.sqrt(counts * variances / (0.5 + 1 / at_limit) / at_limit) / at_limit
    return np.asarray(root + np.log(wald / root) / root)
