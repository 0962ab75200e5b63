"""The conjugate mixture that stands for a new programme."""

from functools import reduce

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.families.laws import CountLaw, NaturalMixture

COMPONENTS = 12
_ROUNDS = 1000
"""A fixed number, so that rounding on another machine cannot end the fit at another place."""
_POINTS = 241
_LEAST_SHAPE = 1.1
"""Shapes above 1 give the mixture an ELIR. Smaller ones are allowed only if the fit is not close enough without."""
_CLOSE_ENOUGH = 0.001
_FARTHEST_START, _START_WIDTH = 4.0, 1.3
"""In normal scores. Components that start far out keep the tails, which decide when a test is unlike the past."""


def fit_mixture(law: CountLaw, weights: Array, means: Array, spreads: Array) -> tuple[NaturalMixture, float]:
    """The fit to a mixture of normal distributions of x, and the largest error in its distribution function."""
    grid = _on_a_grid(weights, means, spreads)
    regular = _fitted(law, *grid, _LEAST_SHAPE)
    return regular if regular[1] <= _CLOSE_ENOUGH else min(regular, _fitted(law, *grid, 0), key=lambda fit: fit[1])


def _fitted(law: CountLaw, x: Array, shares: Array, lengths: Array, least_shape: float) -> tuple[NaturalMixture, float]:
    """By expectation and maximisation."""
    scores = special.ndtri((np.cumsum(shares) - shares / 2).clip(1e-12, 1 - 1e-12))
    starts = np.linspace(-_FARTHEST_START, _FARTHEST_START, COMPONENTS)[:, None]
    logs = -(((scores - starts) / _START_WIDTH) ** 2) / 2
    offsets, chances = x - shares @ x, law.mean(x)
    finest = (lengths / 2) ** 2 * np.exp(law.log_information(x))
    statistics = shares * np.array([np.ones(len(x)), offsets, chances, offsets * chances, finest])
    basis = np.array([x, -law.cumulant(x), np.ones(len(x))])  # so that all the log densities are one product
    for _ in range(_ROUNDS):
        members = np.exp(logs - logs.max(axis=0))
        weights, counts, sizes = _estimated(law, least_shape, (statistics / members.sum(axis=0)) @ members.T)
        logs = np.array([counts, sizes, np.log(weights) - law.log_normaliser(counts, sizes)]).T @ basis
    gaps = lengths * np.exp(logs).sum(axis=0) - shares
    return NaturalMixture(law, weights, counts, sizes), float(abs(np.cumsum(gaps) - gaps / 2).max())


def _estimated(law: CountLaw, least_shape: float, totals: Array) -> tuple[Array, Array, Array]:
    """The components' weights, counts and sizes.

    A conjugate's size is 1 over the covariance of x and the chance of failure, so the M step needs no search. None may
    be narrower than the grid, or it would collapse onto one point.
    """
    weights = totals[0]
    offsets, means, products, finest = totals[1:] / weights
    sizes = 1 / np.maximum(products - offsets * means, finest)
    sizes = np.maximum(sizes, least_shape / reduce(np.minimum, [shape for shape, _ in law.shapes(means, 1)]))
    return weights, sizes * means, sizes


def _on_a_grid(weights: Array, means: Array, spreads: Array) -> tuple[Array, Array, Array]:
    """Points that are closest where the peak is, with each one's probability and length."""
    middle = weights @ means
    narrow = 0.3 * np.hypot(np.exp(weights @ np.log(spreads)), np.sqrt(weights @ (means - middle) ** 2))
    reach = np.sqrt(2 * np.log(np.maximum(weights * 1e10, 1))) * spreads
    first, last = np.arcsinh((np.array([(means - reach).min(), (means + reach).max()]) - middle) / narrow)
    steps = np.linspace(first, last, _POINTS)
    x, lengths = middle + narrow * np.sinh(steps), narrow * np.cosh(steps) * (steps[1] - steps[0])
    shares = lengths * ((weights / spreads) @ np.exp(-(((x - means[:, None]) / spreads[:, None]) ** 2) / 2))
    return x, shares / shares.sum(), lengths
