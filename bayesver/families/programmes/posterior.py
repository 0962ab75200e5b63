"""What past programmes say of their mean and spread, of themselves, and of a new one. It is all by quadrature."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bayesver.core.arrays import Array
from bayesver.families.programmes.model import MEAN_SD, STEPS, WIDENING, Hierarchy

_SPREADS, _MEANS = 41, 25
_FINER = 6
_AT_ONCE = 10_000
_DROP = 16.0
"""The grid ends where the log posterior is this far below its top."""
_LARGEST_SPREAD = 100.0
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class HierarchyPosterior:
    model: Hierarchy
    spreads: Array
    """Evenly spaced in their logarithm."""
    means: Array
    """As (spread, mean), evenly spaced in each row."""
    log_densities: Array

    @property
    def weights(self) -> Array:
        return _weights(self.means, self.log_densities)

    def spread_at(self, levels: Array) -> Array:
        from scipy import interpolate  # it is slow to import, and most studies do without

        logs = np.log(self.spreads)
        fine = np.linspace(logs[0], logs[-1], 20 * len(logs))
        shares = np.exp(interpolate.PchipInterpolator(logs, np.log(self.weights.sum(axis=1) + 1e-300))(fine))
        return np.exp(np.interp(levels, (np.cumsum(shares) - shares / 2) / shares.sum(), fine))

    def new_programme(self) -> tuple[Array, Array, Array]:
        """Its x is a mixture of normal distributions: their weights, means and spreads.

        The means are interpolated, or a small spread would leave gaps between them.
        """
        from scipy import interpolate

        coarse, fine = np.linspace(0, 1, _MEANS), np.linspace(0, 1, _FINER * _MEANS)
        tops = self.log_densities.max(axis=1, keepdims=True)
        depths = np.log(_DROP + tops - self.log_densities)  # a cliff is gentle on this scale
        log_densities = _DROP + tops - np.exp(interpolate.CubicSpline(coarse, depths, axis=1)(fine))
        means = self.means[:, :1] + fine * (self.means[:, -1:] - self.means[:, :1])
        weights = _weights(means, log_densities)
        spreads = np.broadcast_to(np.maximum(self.spreads, 0.7 * (means[:, 1] - means[:, 0]))[:, None], means.shape)
        kept = weights > _NEGLIGIBLE * 1e-3
        return weights[kept] / weights[kept].sum(), means[kept], spreads[kept]

    def own_values_at(self, levels: Array) -> Array:
        """The quantiles of each programme's x, as (programme, level)."""
        kept = self.weights > 100 * _NEGLIGIBLE
        weights = self.weights[kept] / self.weights[kept].sum()
        spreads = np.broadcast_to(self.spreads[:, None], kept.shape)[kept]
        peaks, widths, _, shares = self.model.integrands(self.means[kept], spreads)
        below, width = np.cumsum(shares, axis=0) - shares, STEPS[1] - STEPS[0]
        low = np.tile((peaks - 12 * widths).min(axis=0), (len(levels), 1))
        high = np.tile((peaks + 12 * widths).max(axis=0), (len(levels), 1))
        for _ in range(24):
            middle = (low + high) / 2
            place = (np.arcsinh((middle[:, None] - peaks) / (WIDENING * widths)) - STEPS[0]) / width + 0.5
            cell = place.astype(int).clip(0, len(STEPS) - 1)
            inside = np.take_along_axis(shares, cell, axis=0) * (place - cell).clip(0, 1)
            short = weights @ (np.take_along_axis(below, cell, axis=0) + inside) < levels[:, None]
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.asarray(((low + high) / 2).T[self.model.distinct[3]])


@lru_cache(maxsize=32)
def posterior_of(model: Hierarchy) -> HierarchyPosterior:
    def of_log_spreads(logs: Array) -> Array:
        means = _means_for(model, np.exp(logs[0]), 13)
        heights = model.rough_log_posterior(means, np.exp(logs[0])[:, None])
        return np.asarray((np.logaddexp.reduce(heights, axis=1) + np.log(means[:, 1] - means[:, 0]))[None])

    smallest = np.log(1e-7 * min(model.between_sd, 1))
    spreads = np.exp(_narrowed(of_log_spreads, np.array([smallest]), np.log([_LARGEST_SPREAD]), 21, _SPREADS)[0])
    means = _means_for(model, spreads, _MEANS)
    pieces = np.array_split(np.arange(_SPREADS), min(1 + means.size * len(model.distinct[0]) // _AT_ONCE, _SPREADS))
    likelihoods = np.concatenate([model.integrands(means[rows], spreads[rows, None])[2] for rows in pieces])
    log_densities = model.log_prior(means, spreads[:, None]) + likelihoods @ model.distinct[2]
    return HierarchyPosterior(model, spreads, means, log_densities)


def _means_for(model: Hierarchy, spreads: Array, points: int) -> Array:
    sizes, failures, *_ = model.distinct
    ends = np.append(model.law.rough_normal(failures, sizes)[0], model.centre)
    low, high = (np.full(len(spreads), end) for end in (ends.min() - 8 * MEAN_SD, ends.max() + 8 * MEAN_SD))
    return _narrowed(lambda means: model.rough_log_posterior(means, spreads[:, None]), low, high, 17, points)


def _narrowed(log_density: Callable[[Array], Array], low: Array, high: Array, tried: int, points: int) -> Array:
    """For each row, a grid over where its density is within `_DROP` of its top."""
    rows = np.arange(len(low))
    for _ in range(30):
        grid = np.linspace(low, high, tried, axis=1)
        heights = log_density(grid)
        inside = heights > heights.max(axis=1, keepdims=True) - _DROP
        first = np.maximum(inside.argmax(axis=1) - 1, 0)
        last = np.minimum(tried - inside[:, ::-1].argmax(axis=1), tried - 1)
        low, high = grid[rows, first], grid[rows, last]
        if (last - first).min() > tried // 2:
            break
    return np.linspace(low, high, points, axis=1)


def _weights(means: Array, log_densities: Array) -> Array:
    weights = np.exp(log_densities - log_densities.max()) * (means[:, 1:2] - means[:, :1])
    return np.asarray(weights / weights.sum())
