"""A repair metric as a function of the lognormal's μ and σ, and its distribution when σ is unknown."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(10)
_SCORES = np.array([-8.5, -6, -4, -2, 0, 2, 4, 6, 8.5])


@dataclass(frozen=True)
class Statistic:
    """The metric's logarithm is μ + linear × σ + quadratic × σ²."""

    linear: float = 0.0
    quadratic: float = 0.0

    def offset(self, log_sd: Values) -> Values:
        return self.linear * log_sd + self.quadratic * log_sd**2

    def tails(self, gap: Values, count: float, shape: float, scale: Values) -> tuple[Array, Array]:
        """The probabilities that the metric's logarithm is below and above E[μ] + `gap`.

        Given σ² it is normal with variance σ²/count, and σ² is inverse gamma. The integral runs over
        w = ln(scale/σ²), in pieces that end at quantiles of w and wherever the normal score passes a fixed level.
        Both factors are then smooth on each piece, however narrow one is beside the other.
        """
        gap, scale = (values[..., None] for values in np.broadcast_arrays(np.clip(gap, -1e100, 1e100), scale))
        quantiles = _log_gamma_quantiles(shape)
        with np.errstate(divide="ignore", invalid="ignore"):
            turns = np.log(scale) - 2 * np.log(self._spreads_at_scores(gap, count))
        turns = np.clip(np.nan_to_num(turns, nan=np.inf), quantiles[0], quantiles[-1])
        ends = np.sort(np.concatenate([turns, np.broadcast_to(quantiles, (*gap.shape[:-1], len(quantiles)))], axis=-1))
        widths = np.diff(ends)
        in_use = widths.reshape(-1, widths.shape[-1]).any(axis=0)
        starts, widths = ends[..., :-1][..., in_use, None], widths[..., in_use, None]
        w = starts + widths * (_NODES + 1) / 2
        from_mode = w - np.log(shape)
        weights = widths * _NODE_WEIGHTS * np.exp(shape * (from_mode - np.expm1(from_mode)))
        log_sd = np.sqrt(scale[..., None] * np.exp(-w))
        scores = (gap[..., None] - self.offset(log_sd)) * np.sqrt(count) / log_sd
        smaller = special.ndtr(-np.abs(scores))
        below = (weights * np.where(scores < 0, smaller, 1 - smaller)).sum(axis=(-2, -1))
        above = (weights * np.where(scores < 0, 1 - smaller, smaller)).sum(axis=(-2, -1))
        return below / (below + above), above / (below + above)

    def _spreads_at_scores(self, gap: Array, count: float) -> Array:
        """The σ at which the normal score takes each level. Negative or NaN where it never does."""
        slope = self.linear + _SCORES / np.sqrt(count)
        if not self.quadratic:
            return np.asarray(gap / slope)
        root = np.sqrt(slope**2 + 4 * self.quadratic * gap)
        return np.asarray(np.concatenate([root - slope, -root - slope], axis=-1) / (2 * self.quadratic))


@lru_cache(maxsize=256)
def _log_gamma_quantiles(shape: float) -> Array:
    lower = special.gammaincinv(shape, special.ndtr([-8.5, -7, -6, -5, -4, -3, -2.25, -1.5, -0.75, 0]))
    upper = special.gammainccinv(shape, special.ndtr([-1.5, -3, -5, -8.5]))
    return np.asarray(np.log(np.concatenate([lower, upper])))
