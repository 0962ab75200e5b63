"""Tests of repair times against a limit, with no prior."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.roots import maximum
from bayesver.families.alone import Measured, Tails
from bayesver.families.repair_time.land import land_tails
from bayesver.families.repair_time.lognormal import Lognormal
from bayesver.families.repair_time.record import Repairs

_MOST_STOPPED = 0.5
_LOG_SPREADS = np.linspace(math.log(1e-4), math.log(30), 40)


def lognormal_tails(model: Lognormal, record: Repairs, limit: float) -> Tails:
    gap = record.log_mean - math.log(limit)
    if not model.known_log_sd and _shows_no_spread(record):
        return _without_a_spread(model, record, limit)
    if record.stopped:
        return _by_likelihood_ratio(model, record, limit)
    if model.percentile is None and not model.known_log_sd:
        return Tails.of(*land_tails(record.count, gap, record.squares), "land")
    # Here the flat prior's probability is exactly the normal or noncentral-t tail.
    bad, good = model.flat_prior().update(record).tails(math.log(limit))
    return Tails.of(good, bad, "normal" if model.known_log_sd else "noncentral_t")


def model_free_tails(model: Lognormal, record: Repairs, limit: float) -> Tails:
    """A stopped repair counts as endless for accepting, and as finished just then for rejecting."""
    finished = np.array(record.times or ())
    best = _of_any_times(model, np.concatenate([finished, record.stopped]), limit)
    if not record.stopped:
        return best
    if model.percentile is None:
        return replace(best, good=1.0, allows_acceptance=False)
    worst = _of_any_times(model, np.append(finished, np.full(len(record.stopped), np.inf)), limit)
    return replace(best, good=worst.good, allows_acceptance=worst.allows_acceptance)


def measured(model: Lognormal, record: Repairs) -> Measured:
    if record.times is None:
        return Measured(None, int(record.size))
    times = np.array([*record.times, *record.stopped])
    value = float(times.mean() if model.percentile is None else np.quantile(times, model.percentile))
    ends = float(times.min()), float(times.max())
    return Measured(None, len(times), *ends, at_least=value) if record.stopped else Measured(value, len(times), *ends)


def _shows_no_spread(record: Repairs) -> bool:
    if record.count == 0:
        return False
    return bool(np.all(record.squares == 0)) and all(math.log(stop) <= record.log_mean for stop in record.stopped)


def _without_a_spread(model: Lognormal, record: Repairs, limit: float) -> Tails:
    """One repair, or several of one length, show only which side of the limit they are on."""
    within = np.asarray(record.log_mean <= math.log(limit) + 1e-12)
    if model.percentile is None:
        unknown = np.full(within.shape, np.nan)
        return Tails(unknown, unknown, within, ~within, "none", shows_a_spread=False)
    good, bad = _binomial_tails(np.where(within, len(record.stopped), record.size), record.size, model.percentile)
    return Tails(good, bad, within, ~within, "binomial", shows_a_spread=False)


def _of_any_times(model: Lognormal, times: Array, limit: float) -> Tails:
    if model.percentile is not None:
        return Tails.of(*_binomial_tails(np.sum(times > limit), len(times), model.percentile), "binomial")
    score = (times.mean() - limit) / (times.std(ddof=1) / math.sqrt(len(times)))
    good, bad = special.stdtr(len(times) - 1, [score, -score])
    return Tails.of(good, bad, "student_t", exact=False)


def _binomial_tails(over: Values, count: int, percentile: float) -> tuple[Array, Array]:
    return special.bdtr(over, count, 1 - percentile), special.bdtr(count - over, count, percentile)


def _by_likelihood_ratio(model: Lognormal, record: Repairs, limit: float) -> Tails:
    """The signed root of the likelihood ratio is about standard normal."""

    def at_the_limit(log_sd: float) -> float:
        return record.log_likelihood(math.log(limit) - model.statistic.offset(log_sd), log_sd)

    log_sd = model.known_log_sd or math.exp(maximum(lambda point: at_the_limit(math.exp(point)), _LOG_SPREADS))
    if record.count == 0:  # ever longer repairs fit ever better
        best, side = 0.0, -1.0
    else:
        mean, spread = record.most_likely(model.known_log_sd)
        best, side = (
            record.log_likelihood(mean, spread),
            np.sign(math.log(limit) - mean - model.statistic.offset(spread)),
        )
    root = side * math.sqrt(2 * max(best - at_the_limit(log_sd), 0.0))
    tails = Tails.of(special.ndtr(-root), special.ndtr(root), "likelihood_ratio", exact=False)
    cautious = float(np.maximum(tails.good, _cautious_chance(model, record, limit)))
    return replace(tails, cautious=cautious, allows_acceptance=tails.allows_acceptance & (record.count > 0))


def _cautious_chance(model: Lognormal, record: Repairs, limit: float) -> float:
    """The exact test on the censored fit, with one repair fewer than were finished, and one more per 20 stopped.

    On its own, the likelihood ratio accepts up to 17% of small tests at a nominal 10%. With most repairs stopped
    this accepts up to 13%, so then no risk is held.
    """
    fit = record.as_if_finished(model.known_log_sd)
    if fit is None or fit.count < (2 if model.known_log_sd else 3) or len(record.stopped) > _MOST_STOPPED * record.size:
        return math.nan
    return float(lognormal_tails(model, replace(fit, count=fit.count - 1 - len(record.stopped) // 20), limit).good)
