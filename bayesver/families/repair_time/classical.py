"""What repair times say without any source."""

import math

import numpy as np
from scipy import special

from bayesver.core.notices import notice
from bayesver.families.family import ClassicalBound
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic

HANDBOOK_SAMPLE = 30
_MOST_STOPS = 40


def handbook_bound_on_mean(record: Repairs, confidence: float) -> ClassicalBound:
    """MIL-HDBK-470A, test method 9: the mean plus z standard errors."""
    notes = [notice("handbook_bound_risky")]
    if record.count < HANDBOOK_SAMPLE:
        notes.append(notice("handbook_wants_more", repairs=HANDBOOK_SAMPLE))
    if record.times is not None:
        mean, spread = float(np.mean(record.times)), float(np.std(record.times, ddof=1))
    else:
        variance = min(record.squares / (record.count - 1), 100)
        mean = math.exp(record.log_mean + variance / 2)
        spread = mean * math.sqrt(math.expm1(variance))
        notes.append(notice("handbook_from_summary"))
    return ClassicalBound(mean + float(special.ndtri(confidence)) * spread / math.sqrt(record.count), tuple(notes))


def chance_with_stopped(record: Repairs, statistic: Statistic, known_log_sd: float | None, limit: float) -> float:
    """The flat prior's probability of meeting the limit, on a grid about the censored fit. Good to about 0.01."""
    fit = record.as_if_finished(known_log_sd)
    if fit is None:
        return math.nan
    spread = known_log_sd or math.sqrt(fit.squares / fit.count)
    # Spaced as a sinh: fine at the centre, yet reaching the long tails of a few repairs.
    steps = np.zeros((1, 1)) if known_log_sd else np.linspace(-1, 1, 121)[:, None]
    scores = np.linspace(-1, 1, 601)
    log_sd = spread * np.exp(np.sinh(3 * steps) / math.sqrt(fit.count))
    mean = fit.log_mean + log_sd * np.sinh(3 * scores) / math.sqrt(fit.count)
    squares = record.squares + record.count * (record.log_mean - mean) ** 2
    logs = (
        (1 - record.count) * np.log(log_sd)
        - squares / (2 * log_sd**2)
        + np.log(np.cosh(3 * steps) * np.cosh(3 * scores))
    )
    for stops in np.array_split(np.sort(np.log(record.stopped)), min(len(record.stopped), _MOST_STOPS)):
        logs += len(stops) * special.log_ndtr((mean - stops.mean()) / log_sd)
    weights = np.exp(logs - logs.max())
    return float(weights[mean + statistic.offset(log_sd) <= math.log(limit)].sum() / weights.sum())
