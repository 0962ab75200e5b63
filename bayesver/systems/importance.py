"""The system at chosen values of its units, and how much each unit matters."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bayesver.core.arrays import Array
from bayesver.systems.model import SystemModel
from bayesver.systems.solving.levels import Solution

_RESOLVED = 1e-13
"""Probabilities whose ratio is this near 1 differ mostly by rounding."""


@dataclass(frozen=True)
class Importance:
    """At the units' mean values. A ratio is infinite if only its divisor is 0, and NaN if both parts are."""

    birnbaum: float
    criticality: float
    achievement_worth: float
    reduction_worth: float


class Setting(NamedTuple):
    """One value of each unit, and the system there."""

    failures: Array
    reliabilities: Array
    system: Solution


@dataclass(frozen=True)
class Settings:
    """The system is linear in each unit, so these five give its range and its mean with no distribution."""

    worst: Setting
    best: Setting
    worse_mean: Setting
    better_mean: Setting
    middle: Setting

    @classmethod
    def of(cls, model: SystemModel) -> Self:
        names, solved = [unit.name for unit in model.units], {}

        def at(failures: Array, reliabilities: Array) -> Setting:
            if (key := failures.tobytes() + reliabilities.tobytes()) not in solved:
                solved[key] = model.decomposition.solve(names, failures, reliabilities)
            return Setting(failures, reliabilities, solved[key])

        rows = np.concatenate([np.hstack([unit.failures, unit.intervals]) for unit in model.units])
        starts = np.cumsum([0, *(len(unit.intervals) for unit in model.units[:-1])])
        least, most = np.minimum.reduceat(rows, starts).T, np.maximum.reduceat(rows, starts).T
        means = np.add.reduceat(rows * rows[:, 4:], starts).T.clip(least, most)
        return cls(
            worst=at(most[0], least[2]),
            best=at(least[1], most[3]),
            worse_mean=at(means[0], means[2]),
            better_mean=at(means[1], means[3]),
            middle=at(means[:2].mean(axis=0), means[2:4].mean(axis=0)),
        )

    def importance(self, monotone: bool) -> list[Importance]:
        failures, _, system = self.middle
        birnbaum = system.birnbaum.clip(0) if monotone else system.birnbaum
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            ratios = birnbaum * failures / system.failure, system.if_failed / system.failure
            measures = np.column_stack([birnbaum, *ratios, system.failure / system.if_working])
        return [Importance(*row) for row in measures.tolist()]

    def narrowing(self, worse: Setting, better: Setting) -> Array:
        """The share of the gap between two settings that would go if each unit were fixed at its middle."""
        by_failure = worse.system.failure < better.system.reliability
        ends = (better.system.failure, worse.system.failure)
        low, high = ends if by_failure else (worse.system.reliability, better.system.reliability)
        if high - low <= _RESOLVED * high:
            return np.zeros(len(worse.failures))
        gone = sum(each.system.birnbaum * abs(each.failures - self.middle.failures) for each in (worse, better))
        return np.asarray(np.clip(gone / (high - low), 0, 1))


class Doubt(NamedTuple):
    """What the units' distributions add to the system's variance, to first order."""

    shares: Array
    removed_by_a_trial: Array
    """The share of the variance that one more trial or mission of each unit is expected to remove."""
    spread: float
    """The standard deviation of the system's failure probability."""

    @classmethod
    def of(cls, model: SystemModel, middle: Setting) -> Self:
        variances = np.array([unit.distribution.variance if unit.distribution else 0.0 for unit in model.units])
        first_with: dict[object, int] = {}  # units that share a study move together, and count under the first
        owners = [first_with.setdefault(unit.distribution, position) for position, unit in enumerate(model.units)]
        slopes = np.bincount(owners, middle.system.birnbaum, len(owners))
        steepest = abs(slopes).max() or 1
        parts = (slopes / steepest) ** 2 * variances
        shares = parts / (parts.sum() or 1)
        of_an_outcome = middle.failures * middle.reliabilities
        removed = shares * variances / np.where(of_an_outcome > 0, of_an_outcome, 1)
        return cls(shares, removed, float(steepest * np.sqrt(parts.sum())))
