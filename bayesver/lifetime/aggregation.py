"""From failures to a life. Leading axes hold variants: resamples, trial parameters, or environments left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array, shares
from bayesver.core.errors import shown, within
from bayesver.evidence.reasoning import evidential_reasoning
from bayesver.lifetime.model import LifeTests
from bayesver.lifetime.rules import expected_range, match_to


@dataclass(frozen=True, eq=False)
class Assessment:
    belief: Array
    unassigned: Array
    lower: Array
    upper: Array

    @property
    def life(self) -> Array:
        return (self.lower + self.upper) / 2


def translate(model: LifeTests) -> list[Array]:
    """Each environment's failures as beliefs in the grades: (..., failure, grade)."""
    translated = []
    for each in model.environments:
        with within(f"environment {shown(each.name)}"):
            translated.append(
                each.rules.infer(each.failures[:, None])[0] if each.rules else match_to(model.grades, each.failures)
            )
    return translated


def converted(grades: Array, beliefs: Array) -> tuple[Array, Array]:
    """The range of each failure's life in the standard environment."""
    missing = 1 - beliefs.sum(axis=-1)
    return expected_range(grades, beliefs, np.where(missing > 1e-12, missing, 0))


def aggregate(model: LifeTests, translated: Sequence[Array], weights: Array) -> Assessment:
    """An environment may have no failures, and then counts for nothing."""
    return (_pooled if model.aggregate == "pooled" else _grouped)(model.grades, translated, weights)


def _pooled(grades: Array, translated: Sequence[Array], weights: Array) -> Assessment:
    each_failure = np.repeat(weights, [rows.shape[-2] for rows in translated], axis=-1)
    belief, unassigned = evidential_reasoning(_joined(translated), each_failure)
    unassigned = np.where(unassigned > 1e-12, unassigned, 0)
    return Assessment(belief, unassigned, *expected_range(grades, belief, unassigned))


def _grouped(grades: Array, translated: Sequence[Array], weights: Array) -> Assessment:
    present = [position for position, rows in enumerate(translated) if rows.shape[-2]]
    ranges = [converted(grades, translated[position]) for position in present]

    def combine(towards_upper: float) -> Array:
        each = []
        for lower, upper in ranges:
            equal = np.full(lower.shape[-1], 1 / lower.shape[-1])
            each.append(
                evidential_reasoning(match_to(grades, lower + towards_upper * (upper - lower)), equal)[0][..., None, :]
            )
        return evidential_reasoning(_joined(each), shares(weights[..., present]))[0]

    complete = all((lower == upper).all() for lower, upper in ranges)
    belief = combine(0.5)
    ends = [belief @ grades] * 2 if complete else np.sort([combine(end) @ grades for end in (0, 1)], axis=0)
    return Assessment(belief, np.zeros(belief.shape[:-1]), ends[0], ends[1])


def _joined(parts: Sequence[Array]) -> Array:
    leading = np.broadcast_shapes(*(part.shape[:-2] for part in parts))
    return np.concatenate([np.broadcast_to(part, (*leading, *part.shape[-2:])) for part in parts], axis=-2)
