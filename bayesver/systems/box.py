"""The probability box: how the system's failure probability is distributed with all units at their worst, and best."""

import math
from dataclasses import dataclass

import numpy as np

from bayesver.systems.atoms import Atoms
from bayesver.systems.model import SystemModel
from bayesver.systems.propagation import Propagation, TooLoose
from bayesver.systems.sampling import affordable_draws, draw_failures

MOST_ENUMERATED = 5_000_000
WANTED_ERROR = 0.01
STANDARD_ERRORS = 3
_RESOLUTIONS = (2**16, 2**18)


@dataclass(frozen=True)
class Box:
    worst: Atoms
    best: Atoms
    method: str
    error: float
    """How far belief and plausibility can be from their true values: for certain, or by three standard errors."""
    draws: int | None = None


def probability_box(model: SystemModel, nominal: float, seed: int, draws: int | None) -> Box:
    """`nominal` is the failure probability if nothing at all is uncertain."""
    if model.has_distributions:
        return sampled_box(model, seed, draws)
    if all(len(unit.intervals) == 1 and not unit.has_width for unit in model.units):
        certain = Atoms(np.array([nominal]), np.ones(1))
        return Box(certain, certain, "exact", 0.0)
    try:
        box = _by_propagation(model)
    except TooLoose:
        return sampled_box(model, seed, draws)
    return box if box.error <= WANTED_ERROR else min(box, sampled_box(model, seed, draws), key=lambda each: each.error)


def _by_propagation(model: SystemModel) -> Box:
    ends = [{unit.name: Atoms.of(unit.failures[:, end], unit.masses) for unit in model.units} for end in (0, 1)]
    small = math.prod(len(unit.intervals) for unit in model.units) <= MOST_ENUMERATED
    structure, limit = model.decomposition, model.question.failure_limit
    for cells in _RESOLUTIONS:
        most_atoms = MOST_ENUMERATED if small else cells
        outward = [Propagation(units, up, most_atoms, cells) for units, up in zip(ends, (True, False), strict=True)]
        worst, best = (run.distribution(structure) for run in outward)
        if not any(run.rounded for run in outward):
            return Box(worst, best, "exact", 0.0)
        # Rounding inward instead brackets the truth, which shows how much the outward rounding gave away.
        inward = [Propagation(run.units, not run.up, most_atoms, cells).distribution(structure) for run in outward]
        error = max(_gap(worst, inward[0], limit), _gap(inward[1], best, limit))
        if not WANTED_ERROR < error < 4 * WANTED_ERROR or any(run.rounded_off_the_lattice for run in outward):
            break  # done, or beyond what a finer lattice would mend
    return Box(worst, best, "outer", error)


def _gap(worse: Atoms, better: Atoms, limit: float | None) -> float:
    """At the limit, or without one at its worst over the range."""
    points = worse.coarsened(40, up=False).values * (1 - 2e-9) if limit is None else [limit]
    return max(max(better.meeting(point) - worse.meeting(point), 0.0) for point in points)


def sampled_box(model: SystemModel, seed: int, draws: int | None) -> Box:
    draws, limit = draws or affordable_draws(model), model.question.failure_limit
    worst, best = (Atoms.of(failures, np.ones(draws)) for failures in draw_failures(model, seed, draws))
    shares = [0.5] if limit is None else [worst.meeting(limit), best.meeting(limit)]
    error = max(abs(end - share) for share in shares for end in score_interval(share, draws))
    return Box(worst, best, "sampled", error, draws)


def score_interval(share: float, draws: int) -> tuple[float, float]:
    """Wilson's, which unlike the plain standard error is not 0 when all draws agree."""
    weight = STANDARD_ERRORS**2 / draws
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4)
    return (share + weight / 2 - half) / (1 + weight), (share + weight / 2 + half) / (1 + weight)
