"""The spread of a sample's mean, by resampling."""

from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError

Resampler = Callable[[np.random.Generator, int], Array]
"""Draws the means of that many new samples."""

_RESAMPLES = 20_000
_FEWEST_RESAMPLES = 500
_DRAWS = 5_000_000
"""Long samples get fewer resamples, so that about this many numbers are drawn."""
_ASYMPTOTE_ROOM = 0.25
"""With free asymptotes, an evenly spread sample fits an ever wider sigmoid and the spread has no limit."""


def _plain(values: Array) -> Resampler:
    return lambda rng, size: rng.choice(values, (size, len(values))).mean(axis=1)


def _bayes(values: Array) -> Resampler:
    return lambda rng, size: rng.dirichlet(np.ones(len(values)), size) @ values


def _smoothed(values: Array) -> Resampler:
    """A Boltzmann sigmoid, rescaled to run from 0 to 1, is a logistic distribution."""
    centre, width = fit_sigmoid(values)
    return lambda rng, size: rng.logistic(centre, width, (size, len(values))).mean(axis=1)


BOOTSTRAPS: dict[str, Callable[[Array], Resampler]] = {
    "bootstrap": _plain,
    "bayes-bootstrap": _bayes,
    "smoothed-bootstrap": _smoothed,
}


def fit_sigmoid(values: Array) -> tuple[float, float]:
    """The centre and width of the least-squares Boltzmann sigmoid through the empirical distribution function."""
    if (distinct := len(np.unique(values))) < 4:
        raise InputError(
            f'fit is "smoothed-bootstrap", which needs 4 different times, but there are {distinct}. '
            "Add times, or remove `fit`."
        )
    scores = (np.sort(values) - values.mean()) / values.std()
    heights = (np.arange(len(values)) + 0.5) / len(values)

    def residuals(point: Array) -> Array:
        bottom, top, centre, log_width = point
        return np.asarray(bottom + (top - bottom) * special.expit((scores - centre) / np.exp(log_width)) - heights)

    room = _ASYMPTOTE_ROOM
    bounds = [-room, 1 - room, scores[0], -3], [room, 1 + room, scores[-1], 3]
    _, _, centre, log_width = optimize.least_squares(residuals, [0, 1, 0, -0.6], bounds=bounds).x
    return float(values.mean() + centre * values.std()), float(np.exp(log_width) * values.std())


def spread_of_mean(values: Array, method: str, seed: int) -> float:
    rng = np.random.default_rng(seed)
    resample = BOOTSTRAPS[method](np.sort(values))  # sorted, so that the order of the rows makes no difference
    total = int(np.clip(_DRAWS // len(values), _FEWEST_RESAMPLES, _RESAMPLES))
    step = max(1, 1_000_000 // len(values))
    return float(np.concatenate([resample(rng, min(step, total - done)) for done in range(0, total, step)]).std(ddof=1))
