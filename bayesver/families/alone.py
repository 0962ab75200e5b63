"""What a test says on its own, with no prior and no source."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bayesver.core.arrays import Values

_EVEN = 0.5 - 1e-12


@dataclass(frozen=True, eq=False)
class Tails:
    """The chances, if the true value were the limit, of a result at least as good, and as bad, as the test's.

    Each is a number, or an array for a record of many outcomes. It is NaN if the test is too small to give one.
    """

    good: Values
    bad: Values
    allows_acceptance: Values
    allows_rejection: Values
    method: str
    exact: bool = True
    cautious: float | None = None
    """For an approximate `good` that can be too small: a larger figure, by which a stated risk is held."""
    shows_a_spread: bool = True

    @property
    def for_the_risk(self) -> Values:
        return self.good if self.cautious is None else self.cautious

    @classmethod
    def of(cls, good: Values, bad: Values, method: str, *, exact: bool = True) -> Self:
        """A result that is worse than the limit's usual one cannot be accepted, and no other can be rejected."""
        return cls(good, bad, np.asarray(bad) >= _EVEN, np.asarray(bad) < _EVEN, method, exact)


@dataclass(frozen=True)
class CrossChecks:
    """Second routes, for a test that does not fit its model. Each must allow the verdict as well."""

    model_free: Tails | None = None
    spread_free: Tails | None = None
    """For a test that contradicts the spread that was taken as known."""
    shape_free: Tails | None = None
    """For lives that contradict the assumed Weibull shape."""

    @property
    def routes(self) -> list[Tails]:
        return [route for route in (self.model_free, self.spread_free, self.shape_free) if route]


@dataclass(frozen=True)
class Measured:
    """The result as a spreadsheet would give it. `count` is of trials, failures or repairs."""

    value: float | None
    count: int
    minimum: float | None = None
    maximum: float | None = None
    at_least: float | None = None
    """In place of `value` if some repairs were stopped: the figure if each had finished just then."""
