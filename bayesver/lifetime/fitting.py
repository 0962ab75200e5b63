"""Fitting parameters to known outputs while staying near the expert's values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.lifetime.rules import Rules

MOST_PARAMETERS = 1000
LEAST_WEIGHT = 1e-3
"""Training keeps weights above zero, where an input could be left with no rule at all."""
_STEP = 1e-7
_VARIANTS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Group:
    """Parameters that share their bounds. With `keeps_sums`, each row keeps the sum that the expert gave it."""

    start: Array
    least: float
    most: float
    keeps_sums: bool = False


def groups_of(rules: Rules) -> list[Group]:
    most = max(1.0, float(rules.weights.max()))
    return [Group(rules.beliefs, 0, 1, keeps_sums=True), Group(rules.weights, LEAST_WEIGHT * most, most)]


def with_values(rules: Rules, values: Sequence[Array]) -> Rules:
    return replace(rules, beliefs=values[0], weights=values[1])


class Fit:
    """`misses` takes an array per group, with any leading axes, and returns (..., target) scaled to about 1."""

    def __init__(self, groups: Sequence[Group], misses: Callable[[list[Array]], Array]) -> None:
        self._groups, self._misses = groups, misses
        self._start = np.concatenate([group.start.ravel() for group in groups])
        if len(self._start) > MOST_PARAMETERS:
            raise InputError(
                f"training would fit {len(self._start):,} parameters, more than the limit of {MOST_PARAMETERS:,}. "
                "Use fewer references or grades."
            )
        least, self._most = np.concatenate([[(g.least, g.most)] * g.start.size for g in groups]).T
        self._bounds = list(zip(np.minimum(least, self._start), self._most, strict=True))
        sums, at = [], 0
        for group in groups:
            for row in group.start.reshape(-1, group.start.shape[-1]):
                if group.keeps_sums:
                    sums.append((np.arange(len(self._start)) - at) // len(row) == 0)
                at += len(row)
        self._sums = np.array(sums, dtype=float)

    def nearest_exact(self, tolerance: float) -> list[Array]:
        """The least change that meets every target; or, if none is found, what comes closest."""
        point = self._meeting(self._start, steps=20)  # enough, unless the targets are far off or out of reach
        if not self._worst(point) < tolerance:
            point = self._balancing(1e-7)
            if self._worst(point) < 1e-3:
                point = min(self._meeting(point, steps=100), point, key=self._worst)
        return self._unpack(point)

    def least_squares(self, stiffness: float) -> list[Array]:
        """The least of the mean squared miss plus `stiffness` times the squared change."""
        return self._unpack(self._balancing(stiffness))

    def _meeting(self, start: Array, steps: int) -> Array:
        def change(point: Array) -> tuple[float, Array]:
            return float(((point - self._start) ** 2).sum() / 2), point - self._start

        return self._minimise(change, start, [{"type": "eq", "fun": self._miss, "jac": self._slopes}], steps)

    def _balancing(self, stiffness: float) -> Array:
        def loss(point: Array) -> tuple[float, Array]:
            misses, moved = self._miss(point), point - self._start
            value = (misses**2).mean() + stiffness * moved @ moved
            return 100 * float(value), 200 * (misses @ self._slopes(point) / len(misses) + stiffness * moved)

        return self._minimise(loss, self._start, [], 200)

    def _minimise(self, loss: Callable[[Array], Any], start: Array, extra: list[dict[str, Any]], steps: int) -> Array:
        from scipy import optimize  # only training pays for this import

        sums = {"type": "eq", "fun": lambda point: self._sums @ (point - self._start), "jac": lambda _: self._sums}
        options = {"maxiter": steps, "ftol": 1e-11}
        with threadpool_limits(1):  # on matrices this small, more threads only wait for each other
            found = optimize.minimize(
                loss, start, jac=True, method="SLSQP", bounds=self._bounds, constraints=[sums, *extra], options=options
            ).x
        found = np.where(np.abs(found - self._start) > 1e-10, found, self._start)  # also undoes NaN
        return np.asarray(np.clip(found, *np.array(self._bounds).T))

    def _worst(self, point: Array) -> float:
        return float(np.abs(self._miss(point)).max())

    def _miss(self, points: Array) -> Array:
        return self._misses(self._unpack(points))

    def _slopes(self, point: Array) -> Array:
        steps = np.where(point + _STEP > self._most, -_STEP, _STEP)
        moved = point + np.diag(steps)
        parts = [self._miss(moved[at : at + _VARIANTS_AT_ONCE]) for at in range(0, len(moved), _VARIANTS_AT_ONCE)]
        return np.asarray((np.concatenate(parts) - self._miss(point)).T / steps)

    def _unpack(self, points: Array) -> list[Array]:
        values, at = [], 0
        for group in self._groups:
            part = points[..., at : at + group.start.size].reshape(*points.shape[:-1], *group.start.shape)
            if group.keeps_sums:  # exactly, so that a step off the constraint is still a valid rule base
                part = part * (group.start.sum(-1, keepdims=True) / np.maximum(part.sum(-1, keepdims=True), 1e-300))
            values.append(np.clip(part, 0, group.most))
            at += group.start.size
        return values
