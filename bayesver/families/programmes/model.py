"""The hierarchical model, and each programme's likelihood for a given mean and spread among programmes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bayesver.core.arrays import Array
from bayesver.families.laws import CountLaw

MEAN_SD = 2.0
"""Of the prior on the programmes' mean."""
STEPS = np.linspace(-3, 3, 31)
"""A programme's own x is integrated at its peak plus the sinh of these times its width."""
WIDENING = 1.2
_MOST_ITERATIONS = 200


@dataclass(frozen=True)
class Hierarchy:
    """Each programme's x is N(mean, spread²). The mean is N(centre, MEAN_SD²), the spread HalfNormal(between_sd)."""

    law: CountLaw
    groups: tuple[tuple[float, int], ...]
    """Each one's size and failures."""
    centre: float
    between_sd: float

    @cached_property
    def distinct(self) -> tuple[Array, Array, Any, Any]:
        """The different sizes and failures, how often each pair comes, and which pair each group is."""
        pairs, which, repeats = np.unique(np.array(self.groups, float), axis=0, return_inverse=True, return_counts=True)
        return pairs[:, 0], pairs[:, 1], repeats, which.ravel()

    def log_prior(self, mean: Array, spread: Array) -> Array:
        """Of the mean and ln(spread), up to a constant."""
        return np.asarray(
            np.log(spread) - (((mean - self.centre) / MEAN_SD) ** 2 + (spread / self.between_sd) ** 2) / 2
        )

    def rough_log_posterior(self, mean: Array, spread: Array) -> Array:
        """By Laplace's method, which is enough to find where the posterior lies."""
        peaks, widths = self.peaks(mean, spread)
        each = self.log_joint(peaks, mean[..., None], spread[..., None]) + np.log(widths)
        return np.asarray(self.log_prior(mean, spread) + each @ self.distinct[2])

    def integrands(self, mean: Array, spread: Array) -> tuple[Array, Array, Array, Array]:
        """For each programme: its peak, width and log likelihood, and as (step, ...) the shares of that integral."""
        peaks, widths = self.peaks(mean, spread)
        mean, spread = mean[..., None], spread[..., None]
        top = self.log_joint(peaks, mean, spread)
        parts = np.empty((len(STEPS), *peaks.shape))
        for part, step in zip(parts, STEPS, strict=True):
            heights = self.log_joint(peaks + WIDENING * np.sinh(step) * widths, mean, spread) - top
            part[...] = np.cosh(step) * np.exp(np.minimum(heights, 0))
        totals = parts.sum(axis=0)
        return peaks, widths, top + np.log(widths * totals), parts / totals

    def log_joint(self, x: Array, mean: Array, spread: Array) -> Array:
        sizes, failures, *_ = self.distinct
        return np.asarray(self.law.log_likelihood(x, failures, sizes) - ((x - mean) / spread) ** 2 / 2 - np.log(spread))

    def peaks(self, mean: Array, spread: Array) -> tuple[Array, Array]:
        """Where each programme's x is likeliest, and the width there, as (..., programme)."""
        law, (sizes, failures, *_) = self.law, self.distinct
        own, firmness = law.rough_normal(failures, sizes)
        pull = spread[..., None] ** -2.0
        start = (own * firmness + mean[..., None] * pull) / (firmness + pull)
        terms = [np.broadcast_to(each, start.shape).ravel() for each in (sizes, failures, mean[..., None], pull)]
        peaks = _newton(law, start.ravel(), *terms).reshape(start.shape)
        return peaks, (sizes * np.exp(law.log_information(peaks)) + pull) ** -0.5


def _newton(law: CountLaw, x: Array, sizes: Array, failures: Array, mean: Array, pull: Array) -> Array:
    """A step is cut to a reach that doubles while the direction holds, and halves when it turns."""
    found, moving = x.copy(), np.arange(len(x))
    reach, before = np.ones(len(x)), np.zeros(len(x))
    for _ in range(_MOST_ITERATIONS):
        curvature = sizes * np.exp(law.log_information(x)) + pull
        step = (failures - sizes * law.mean(x) - (x - mean) * pull) / curvature
        reach = np.where(step * before < 0, np.minimum(reach, abs(before)) / 2, 2 * reach)
        before = step.clip(-reach, reach)
        found[moving] = x = x + before
        if not (on := step**2 * curvature > 1e-6).any():
            break
        moving = moving[on]
        x, sizes, failures, mean, pull, reach, before = (
            each[on] for each in (x, sizes, failures, mean, pull, reach, before)
        )
    return found
