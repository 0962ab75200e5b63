"""Random draws of a system's failure probability."""

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.failure_chances import FailureChance
from bayesver.systems.model import SystemModel

MOST_DRAWS = 10_000_000
_FEWEST, _FOR_A_LIMIT, _USUAL = 1000, 25_000, 200_000
_STEPS, _STEPS_FOR_A_LIMIT = 400_000_000, 3_200_000_000
_STEPS_FOR_A_UNIT = 10
_ENTRIES_AT_ONCE = 2_000_000


def affordable_draws(model: SystemModel) -> int:
    """By a count of the work and not by the clock, so that every machine makes the same draws."""
    for_one = model.decomposition.steps + _STEPS_FOR_A_UNIT * len(model.units)
    draws = min(_STEPS // for_one, _USUAL)
    if model.question.limit is not None:
        draws = max(draws, min(_STEPS_FOR_A_LIMIT // for_one, _FOR_A_LIMIT))
    return max(draws // 1000 * 1000, _FEWEST)


def draw_failures(model: SystemModel, seed: int, draws: int) -> tuple[Array, Array]:
    """With each drawn interval at its worse end, and at its better."""
    rng, step = np.random.default_rng(seed), max(_ENTRIES_AT_ONCE // len(model.units), 200)
    ends = (0, 1) if model.has_intervals else (0,)
    found = np.empty((len(ends), draws))
    for start in range(0, draws, step):
        size = min(step, draws - start)
        distributed = model.draw_events(rng, size) if model.draw_events else _of_distributions(model, rng, size)
        with_intervals = [unit for unit in model.units if unit.name not in distributed]
        picks = [np.searchsorted(np.cumsum(unit.masses)[:-1], rng.random(size)) for unit in with_intervals]
        for end in ends:
            picked = {
                unit.name: unit.failures[:, end].take(pick) for unit, pick in zip(with_intervals, picks, strict=True)
            }
            found[end, start : start + size] = model.decomposition.failure({**distributed, **picked}, size)
    return found[0], found[-1]


def _of_distributions(model: SystemModel, rng: np.random.Generator, size: int) -> dict[str, Array]:
    drawn: dict[FailureChance, Array] = {}
    for unit in model.units:
        if unit.distribution and unit.distribution not in drawn:
            drawn[unit.distribution] = unit.distribution.draw(rng, size)
    return {unit.name: drawn[unit.distribution] for unit in model.units if unit.distribution}
