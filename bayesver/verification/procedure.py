"""The verdict as a procedure: what it would say for any outcome, with the weights recomputed for each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bayesver.arrays import Array, log_shares
from bayesver.families.base import Record
from bayesver.families.mixture import log_evidences, met_and_failed
from bayesver.verification.decision import DecisionRule
from bayesver.verification.prior import Prior

Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
_OUTCOMES_AT_ONCE = 2048


@dataclass(frozen=True)
class Procedure:
    prior: Prior

    @property
    def rule(self) -> DecisionRule:
        return DecisionRule(self.prior.inputs.requirement.confidence)

    @property
    def weights_are_fixed(self) -> bool:
        """If so, a better outcome is never judged worse."""
        inputs = self.prior.inputs
        return inputs.fusion.method != "features" or len(inputs.sources) < 2

    @cached_property
    def log_weights_before(self) -> Array:
        return self.prior.log_weights(self.prior.weighting(None))

    def probability(self, record: Record) -> Array:
        """Of meeting the limit, for each outcome in the record."""
        prior, inputs = self.prior, self.prior.inputs
        before = self.log_weights_before if self.weights_are_fixed else prior.log_weights(prior.weighting(record))
        weights = np.exp(log_shares(before + log_evidences(prior.distributions, record)))
        metric, limit = inputs.family.metric, inputs.requirement.limit
        chances = [met_and_failed(metric, each.update(record), limit)[0] for each in prior.distributions]
        return np.asarray((weights * np.stack(chances, axis=-1)).sum(axis=-1))

    def accepts(self, record: Record) -> Mask:
        return np.asarray(self.rule.accepts(self.probability(record)))

    def accepts_one(self, record: Record) -> bool:
        """For a single test, which may be too small to make a flat prior proper."""
        return self.prior.distributions[-1].update(record).proper and bool(self.accepts(record))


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
