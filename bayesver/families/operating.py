"""How often a rule accepts, for any true value: the types, and the search for the outcomes that it accepts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.core.notices import Notice
from bayesver.families.beliefs import Updatable
from bayesver.families.record import Record

Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
_OUTCOMES_AT_ONCE = 2048


class Acceptance(Protocol):
    """What a family needs to know of a rule."""

    @property
    def monotone(self) -> bool:
        """Whether a better outcome is never judged worse."""

    def accepts(self, record: Record) -> Mask:
        """For each outcome in the record."""


@dataclass(frozen=True)
class RiskBasis:
    """What true risks may depend on, beside the rule and the size of the test."""

    marks: tuple[float, ...]
    """The limit, and the target if there is one."""
    belief: Updatable
    """The posterior; or the prior, if there is no test."""
    seed: int = 0
    test: Record | None = None
    """The test so far, with nothing cut short."""
    log_sd: float | None = None
    """The spread that a plan states."""

    @property
    def limit(self) -> float:
        return self.marks[0]


@dataclass(frozen=True)
class OperatingCharacteristic:
    chance: Callable[[Array], Array]
    """Of acceptance, at each true value of the metric."""
    span: tuple[float, float]
    """True values between which the chance runs from about 0 to about 1."""
    method: str = "exact"
    error: float = 0.0
    """A simulation's standard error, at the limit or the target."""
    log_sd: float | None = None
    notes: tuple[Notice, ...] = ()
    worst_at_target: tuple[float, float] | None = None
    """The least chance of acceptance at the target over the plausible spreads, and that spread."""
    most_at_limit: float = 1.0

    def held_to(self, risk: float | None) -> Self:
        """For a rule that is known to hold this risk. A simulated figure can pass it only by its own error."""
        return replace(self, most_at_limit=risk) if risk and self.method == "simulated" else self


@dataclass(frozen=True, eq=False)
class Region:
    """The accepted outcomes along one coordinate, in each of several rows, as the places where the verdict changes."""

    accepts_at_end: Mask
    rows: Rows
    edges: Array
    """The last coordinate before each change."""
    accepts_before: Mask

    def chance(self, at_most: Callable[[Rows, Array], Array]) -> Array:
        """The chance of acceptance as (row, true value), from the coordinate's distribution function."""
        parts = np.where(self.accepts_before, 1, -1)[:, None] * at_most(self.rows[:, None], self.edges[:, None])
        total = np.repeat(self.accepts_at_end[:, None], parts.shape[1], axis=1).astype(float)
        np.add.at(total, self.rows, parts)
        return np.asarray(total.clip(0, 1))


def find_region(accepts: Callable[[Rows, Array], Mask], grid: Array, resolution: float | None) -> Region:
    """Judge each row's grid, then bisect every change. Without a `resolution` the coordinate is a whole number."""

    def judged(rows: Rows, points: Array) -> Mask:
        starts = range(0, len(points), _OUTCOMES_AT_ONCE)
        return np.concatenate(
            [accepts(rows[at : at + _OUTCOMES_AT_ONCE], points[at : at + _OUTCOMES_AT_ONCE]) for at in starts]
        )

    verdicts = judged(np.repeat(np.arange(len(grid)), grid.shape[1]), grid.ravel()).reshape(grid.shape)
    rows, columns = np.nonzero(verdicts[:, 1:] != verdicts[:, :-1])
    low, high, before = grid[rows, columns], grid[rows, columns + 1], verdicts[rows, columns]
    for _ in range(64):
        if not len(wide := np.flatnonzero(high - low > (resolution or 1))):
            break
        middle = (low[wide] + high[wide]) / 2 if resolution else (low[wide] + high[wide]) // 2
        same = judged(rows[wide], middle) == before[wide]
        low[wide[same]], high[wide[~same]] = middle[same], middle[~same]
    return Region(verdicts[:, -1], rows, (low + high) / 2 if resolution else low, before)
