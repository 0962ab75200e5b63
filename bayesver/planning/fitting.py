"""Fitting a plan's steps to its two risks, where no prices give a plan that uses them up.

The effects of small moves nearly add up. So each move is tried alone, and the best set of them is tried together.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from scipy import optimize

from bayesver.core.arrays import Array
from bayesver.planning.tuning import Candidate, Tuner

PlanT = TypeVar("PlanT")
_PENALTY = 3.0
"""A risk that is 1% over its limit counts as this many percent of length."""
_STRICT = 100.0
_STARTS, _ATTEMPTS = 2, 4
_ROUNDING = 5e-5
_MOST_MOVES, _SETS_KEPT, _NEARNESS = 10, 150, 0.05


def fit_steps(
    tuner: Tuner[PlanT],
    steps_of: Callable[[PlanT], Array],
    plan_of: Callable[[Array], PlanT],
    rounds: Sequence[Sequence[float]],
    choose: Callable[[Array, Array, Array], Array],
) -> None:
    """`steps_of` gives the places of a plan's steps, and `plan_of` undoes that. Each round has its sizes of move."""
    by_rows: dict[int, Candidate[PlanT]] = {}
    for each in sorted((each for each in tuner.tried if each.log_prices.any()), key=lambda each: _merit(tuner, each)):
        by_rows.setdefault(len(steps_of(each.plan)), each)
    for current in list(by_rows.values())[:_STARTS]:
        for sizes in rounds:
            earlier, current = current, _one_round(tuner, current, steps_of(current.plan), plan_of, sizes, choose)
            if current is earlier and sizes == rounds[-1]:
                break


def _one_round(
    tuner: Tuner[PlanT],
    current: Candidate[PlanT],
    steps: Array,
    plan_of: Callable[[Array], PlanT],
    sizes: Sequence[float],
    choose: Callable[[Array, Array, Array], Array],
) -> Candidate[PlanT]:
    moves, start = np.array([size * unit for unit in np.eye(len(steps)) for size in sizes]), _figures(tuner, current)
    changes = np.array([_figures(tuner, tuner.offer(plan_of(steps + move))) for move in moves]) - start
    found, excess = [current], start[1:]
    for _ in range(_ATTEMPTS):
        chosen = choose(changes / [current.length, 1, 1], excess, abs(moves).argmax(axis=1))
        found.append(tuner.offer(plan_of(steps + chosen @ moves)))
        excess = tuner.excess(found[-1]) - chosen @ changes[:, 1:]  # the next attempt allows for what the sum missed
    return min(found, key=lambda each: _merit(tuner, each))


def _figures(tuner: Tuner[PlanT], candidate: Candidate[PlanT]) -> Array:
    return np.array([candidate.length, *tuner.excess(candidate)])


def _merit(tuner: Tuner[PlanT], candidate: Candidate[PlanT]) -> float:
    return float(candidate.length * (1 + _PENALTY * tuner.excess(candidate).clip(0).sum()))


def parts_of_moves(changes: Array, excess: Array, steps: Array) -> Array:
    """How much of each move to make, by a linear program. Its last two variables are what is left of each excess."""
    costs = np.append(changes[:, 0] + 1e-8, [_STRICT, _STRICT])
    risks = np.hstack([changes[:, 1:].T, -np.eye(2)])
    bounds = [(0, 1)] * len(changes) + [(0, None)] * 2
    return np.asarray(optimize.linprog(1e3 * costs, 1e3 * risks, -1e3 * (excess + _ROUNDING), bounds=bounds).x[:-2])


def whole_moves(changes: Array, excess: Array, steps: Array) -> Array:
    """Which moves to make, at most one for each step. The most promising sets are extended by one move at a time."""
    sets = np.zeros((1, len(changes)), dtype=bool)
    best, least = sets[0], _STRICT * excess.clip(0).sum()
    prices = np.linalg.lstsq(changes[:, 1:], -changes[:, 0])[0].clip(0)
    for _ in range(_MOST_MOVES):
        totals = (sets @ changes + [0, *excess])[:, None] + changes
        free = ~(sets @ (steps[:, None] == steps)) & changes.any(axis=1)
        strict = np.where(free, totals[..., 0] + _STRICT * totals[..., 1:].clip(0).sum(axis=-1), np.inf)
        promise = totals[..., 0] + totals[..., 1:] @ prices + _NEARNESS * abs(totals[..., 1:]).sum(axis=-1)
        ranked = [strict.argmin(), *np.argsort(np.where(free, promise, np.inf), axis=None)[: 3 * _SETS_KEPT]]
        parents, added = np.unravel_index(ranked, strict.shape)
        sets = sets[parents] | np.eye(len(changes), dtype=bool)[added]
        if strict.min() < least:
            best, least = sets[0], strict.min()
        sets = sets[np.sort(np.unique(np.packbits(sets, axis=1), axis=0, return_index=True)[1])[:_SETS_KEPT]]
    return np.asarray(best, dtype=float)
