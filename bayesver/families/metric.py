"""What a requirement is about."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values


@dataclass(frozen=True)
class Metric:
    """A quantity that a contract can require.

    Distributions work on the metric's *axis*, its logit or its logarithm, which covers the whole real line. Values
    such as 0.99999, and the far tail of an MTTR, keep their precision there.
    """

    key: str
    label: str
    higher_is_better: bool
    is_fraction: bool = False
    settings: tuple[str, ...] = ()
    """The keys of `[requirement]` that only some metrics take."""

    @property
    def largest(self) -> float:
        return 1.0 if self.is_fraction else np.inf

    def to_axis(self, value: Values) -> Array:
        with np.errstate(divide="ignore"):
            clipped = np.clip(value, 0, self.largest)
            return np.asarray(special.logit(clipped) if self.is_fraction else np.log(clipped))

    def from_axis(self, position: Values) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(special.expit(position) if self.is_fraction else np.exp(position))

    def axis_step(self, value: Values) -> Values:
        """How far the metric moves for a unit step along its axis."""
        return value * (1 - value) if self.is_fraction else value

    def meets(self, value: float, limit: float) -> bool:
        return value >= limit if self.higher_is_better else value <= limit

    def spaced(self, low: float, high: float, points: int) -> Array:
        return np.asarray((np.linspace if self.is_fraction else np.geomspace)(low, high, points))
