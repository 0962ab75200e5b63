"""Whether repair times agree with the lognormal model that every result assumes."""

import math

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.core.notices import Notice, notice
from bayesver.families.model_checks import ProbabilityPlot
from bayesver.families.repair_time.record import Repairs

_LEVEL = 0.05
_FEWEST_TIMES = 5
_WIDEST_USUAL_LOG_SD = 1.5


def lognormal_misfit(record: Repairs) -> float | None:
    """The p-value of times that fail the check. None if they pass, or are too few to check."""
    logs = completed_logs(record)
    if logs is None or len(logs) < _FEWEST_TIMES:
        return None
    chance = anderson_darling(logs)[1]
    return chance if chance < _LEVEL else None


def spread_doubts(record: Repairs, known_log_sd: float | None) -> list[Notice]:
    test = record.as_if_finished(None)
    if known_log_sd is None or test is None or test.count < 2:
        return []
    arguments = test.count - 1, test.squares / known_log_sd**2
    if min(special.chdtr(*arguments), special.chdtrc(*arguments)) >= _LEVEL / 2:
        return []
    return [notice("spread_contradicted", log_sd=test.log_sd, known_log_sd=known_log_sd)]


def is_wider_than(record: Repairs, log_sd: float) -> bool:
    """By a one-sided chi-square test."""
    test = record.as_if_finished(None)
    if test is None or test.count < 2 or np.ndim(test.squares):
        return False
    return bool(special.chdtrc(test.count - 1, test.squares / log_sd**2) < _LEVEL)


def is_too_short_to_check(record: Repairs) -> bool:
    return record.times is not None and record.size < _FEWEST_TIMES and record.squares > 0


def summary_doubts(record: Repairs) -> list[Notice]:
    """One slip among the times is enough to give such a spread."""
    unchecked = record.times is None and record.log_sd > _WIDEST_USUAL_LOG_SD
    return [notice("wide_summary", log_sd=record.log_sd)] if unchecked else []


def probability_plot(record: Repairs) -> ProbabilityPlot | None:
    logs, fit = completed_logs(record), record.as_if_finished(None)
    if logs is None or fit is None:
        return None
    scores = special.ndtri((np.arange(len(logs)) + 0.625) / (len(logs) + 0.25))
    finished = np.isin(logs, np.log(record.times or ()))
    stopped_scores = scores[~finished][: len(record.stopped)]
    spread = math.sqrt(fit.squares / fit.count) if record.stopped else fit.log_sd
    ends = scores[[0, -1]]
    return ProbabilityPlot(
        finished=(np.exp(logs[finished]), scores[finished]),
        stopped=(np.sort(record.stopped)[: len(stopped_scores)], stopped_scores),
        line=(np.exp(fit.log_mean + spread * ends), ends),
    )


def completed_logs(record: Repairs) -> Array | None:
    """The sorted log times, with stopped repairs spread evenly over the fitted tail beyond where they stopped."""
    if record.times is None or record.squares == 0 or (fitted := record.as_if_finished(None)) is None:
        return None
    log_sd = math.sqrt(fitted.squares / fitted.count)
    parts = [np.log(record.times)]
    for stop, repeats in zip(*np.unique(np.log(record.stopped), return_counts=True), strict=True):
        beyond = special.log_ndtr((fitted.log_mean - stop) / log_sd) + np.log((np.arange(repeats) + 0.5) / repeats)
        parts.append(fitted.log_mean - log_sd * special.ndtri_exp(beyond))
    return np.sort(np.concatenate(parts))


def anderson_darling(ordered: Array) -> tuple[float, float]:
    """The statistic for normality with both parameters estimated, and its p-value.

    The p-value is the fit of D'Agostino and Stephens (1986) for values below 0.1. SciPy has the test, but
    importing scipy.stats would take longer than the whole verdict.
    """
    size = len(ordered)
    scores = (ordered - ordered.mean()) / ordered.std(ddof=1)
    logs = special.log_ndtr(scores) + special.log_ndtr(-scores[::-1])
    statistic = float(-size - (2 * np.arange(size) + 1) @ logs / size)
    z = min(statistic * (1 + 0.75 / size + 2.25 / size**2), 100.0)
    return statistic, min(math.exp(1.2937 - 5.709 * z + 0.0186 * z**2), 1.0)
