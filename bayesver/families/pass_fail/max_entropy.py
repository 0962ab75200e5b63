"""The least committed Beta distribution that agrees with an expert's statement."""

from collections.abc import Callable

import numpy as np
from scipy import special

from bayesver.core.errors import InputError
from bayesver.core.roots import maximum, root_of_increasing

Shapes = tuple[float, float]


def with_mean(mean: float) -> Shapes:
    rare = min(mean, 1 - mean)

    def falling_entropy(log_shape: float) -> float:
        """Minus the slope of the entropy, as both shapes grow in proportion."""
        small = np.exp(log_shape)
        total, large = small / rare, small / rare - small
        return float(rare * _excess(small, 1) + (1 - rare) * _excess(large, 1) - _excess(total, 2))

    total = float(np.exp(root_of_increasing(falling_entropy))) / rare
    return mean * total, (1 - mean) * total


def with_interval(low: float, high: float, probability: float) -> Shapes:
    if low + high > 1:  # mirrored, so that the interval lies where floats are finest
        return with_interval(1 - high, 1 - low, probability)[::-1]

    def below_high(a: float, share: float) -> Shapes:
        return a, float(special.btdtrib(a, share, high))

    def one_sided(log_a: float) -> Shapes:
        return below_high(np.exp(log_a), probability)

    def two_sided(split: float) -> Shapes:
        """The one Beta that leaves this share (as a logit) of the outside probability below the interval."""
        below = (1 - probability) * special.expit(split)

        def shortfall(log_a: float) -> float:
            return float(below - special.betainc(*below_high(np.exp(log_a), below + probability), low))

        return below_high(np.exp(root_of_increasing(shortfall, reach=32)), below + probability)

    candidates: Callable[[float], Shapes] = one_sided if low == 0 else two_sided
    grid = np.linspace(-8, 4, 25) if low == 0 else np.linspace(-24, 8, 17)
    a, b = candidates(maximum(lambda point: _entropy(*candidates(point)), grid))
    if not abs(special.betainc(a, b, high) - special.betainc(a, b, low) - probability) < 1e-6:
        raise InputError("no Beta distribution was found for this interval. Widen it, or give `beta` directly.")
    return float(a), float(b)


def _excess(shape: float, offset: int) -> float:
    """(shape - offset) × trigamma(shape) - 1, by its series where the subtraction would lose every digit."""
    if shape < 1e4:
        return float((shape - offset) * special.polygamma(1, shape) - 1)
    return (0.5 - offset) / shape + (1 / 6 - offset / 2) / shape**2


def _entropy(a: float, b: float) -> float:
    total = special.digamma(a + b)
    return float(special.betaln(a, b) - (a - 1) * (special.digamma(a) - total) - (b - 1) * (special.digamma(b) - total))
