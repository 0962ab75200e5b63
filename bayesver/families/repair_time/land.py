"""Land's (1971) exact test of a lognormal mean."""

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(8)
_STEPS = np.array([0.75, 1.5, 2.5, 4, 6, 9, 14, 22, 35])
_ENDS = np.concatenate([-_STEPS[::-1], [0], _STEPS])


def land_tails(count: int, gap: Values, squares: Values) -> tuple[Array, Array]:
    """The chances of a result as good and as bad, where `gap` is the mean log time less the limit's logarithm.

    With x = ln(time / limit) and U = Σx², the statistic w = Σx / √(nU) has, given U, a density proportional to
    (1 - w²)^((n - 3) / 2) exp(-w √(nU) / 2). In v = artanh w that is one smooth peak, which is integrated in pieces.
    """
    gap, squares = (np.asarray(values, dtype=float)[..., None] for values in np.broadcast_arrays(gap, squares))
    observed = np.arcsinh(gap * np.sqrt(count / squares))
    pull = np.sqrt(count * (squares + count * gap**2)) / 2
    mode = -np.arcsinh(2 * pull / (count - 1)) / 2
    fixed_ends = mode + _ENDS / np.sqrt((count - 1) * (1 + np.tanh(mode) ** 2))
    observed = observed.clip(fixed_ends[..., :1], fixed_ends[..., -1:])
    ends = np.sort(np.concatenate([fixed_ends, observed], axis=-1))
    widths = np.diff(ends)
    v = ends[..., :-1, None] + widths[..., None] * (_NODES + 1) / 2
    heights = _log_density(v, count, pull[..., None]) - _log_density(mode, count, pull)[..., None]
    masses = widths * (np.exp(heights) @ _NODE_WEIGHTS)
    below = ends[..., 1:] <= observed
    good, bad = (masses * below).sum(axis=-1), (masses * ~below).sum(axis=-1)
    return good / (good + bad), bad / (good + bad)


def _log_density(v: Array, count: int, pull: Array) -> Array:
    return np.asarray(-(count - 1) * np.logaddexp(v, -v) - 2 * pull * special.expit(2 * v))
