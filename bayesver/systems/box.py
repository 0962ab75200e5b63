"""The probability box: how the system's reliability is distributed with all units at their low ends, and high."""

import math
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.systems.atoms import TIE, Atoms
from bayesver.systems.inputs import SystemModel
from bayesver.systems.modules import reliability, steps_in
from bayesver.systems.propagation import Propagation

MOST_ENUMERATED = 5_000_000
WANTED_ERROR = 0.01
_DRAWS = (25_000, 200_000)
_SAMPLING_STEPS = 300_000_000
_RESOLUTIONS = (2**16, 2**18)
_ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Box:
    lows: Atoms
    highs: Atoms
    method: str
    error: float
    """How far belief and plausibility can be from their true values: for certain, or by three standard errors."""


def probability_box(inputs: SystemModel, seed: int) -> Box:
    ends = [
        {unit.name: Atoms.of(unit.intervals[:, end], unit.intervals[:, 2]) for unit in inputs.units} for end in (0, 1)
    ]
    small = math.prod(len(unit.intervals) for unit in inputs.units) <= MOST_ENUMERATED
    for cells in _RESOLUTIONS:
        most_atoms = MOST_ENUMERATED if small else cells
        outward = [Propagation(units, up, most_atoms, cells) for units, up in zip(ends, (False, True), strict=True)]
        lows, highs = (run.distribution(inputs.module) for run in outward)
        if not any(run.rounded for run in outward):
            return Box(lows, highs, "exact", 0.0)
        # Rounding inward instead brackets the truth, which shows how much the outward rounding gave away.
        inward = [Propagation(run.units, not run.up, most_atoms, cells).distribution(inputs.module) for run in outward]
        error = max(_gap(lows, inward[0], inputs.limit), _gap(inward[1], highs, inputs.limit))
        if error > WANTED_ERROR and any(run.rounded_a_dependent_group for run in outward):
            return sampled_box(inputs, seed)
        if not WANTED_ERROR < error < 4 * WANTED_ERROR:  # done, or beyond what a finer lattice would mend
            break
    return Box(lows, highs, "outer", error)


def _gap(below: Atoms, above: Atoms, limit: float | None) -> float:
    """At the limit, or without one at its worst over the range."""
    points = below.coarsened(40, up=True).values + 2 * TIE if limit is None else [limit]
    return max(max(above.reaching(point) - below.reaching(point), 0.0) for point in points)


def sampled_box(inputs: SystemModel, seed: int) -> Box:
    rng, step = np.random.default_rng(seed), max(1, _ENTRIES_AT_ONCE // len(inputs.units) // 2)
    draws = int(np.clip(_SAMPLING_STEPS // steps_in(inputs.module), *_DRAWS))
    ends: tuple[list[Array], list[Array]] = [], []
    for start in range(0, draws, step):
        size = min(step, draws - start)
        picks = [rng.choice(len(unit.intervals), size, p=unit.intervals[:, 2]) for unit in inputs.units]
        for end, found in enumerate(ends):
            chances = {unit.name: unit.intervals[pick, end] for unit, pick in zip(inputs.units, picks, strict=True)}
            found.append(reliability(inputs.module, chances))
    lows, highs = (Atoms.of(np.concatenate(found), np.ones(draws)) for found in ends)
    return Box(lows, highs, "sampled", 3 * 0.5 / math.sqrt(draws))
