"""Mass functions as arrays. A focal set is an integer whose bits mark its hypotheses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from bayesver.arrays import Array
from bayesver.errors import InputError

ROUNDING = 0.001
"""Masses whose sum is this near 1 were rounded by whoever typed them."""


def rescaled(masses: ArrayLike, place: str) -> Array:
    """Typed masses with their rounding removed. Any other sum is an error."""
    values = np.asarray(masses, dtype=float)
    total = values.sum()
    if abs(total - 1) > ROUNDING + 1e-12:
        raise InputError(f"{place} sums to {total:.6g}, but must sum to 1 (within {ROUNDING}). Correct the values.")
    return np.asarray(values / total)


def membership(sets: Sequence[int], hypotheses: int) -> Array:
    """A row per set, with 1 for each hypothesis in it."""
    return np.array([[focal >> bit & 1 for bit in range(hypotheses)] for focal in sets], dtype=float)


@dataclass(frozen=True)
class Evidence:
    """Several mass functions on one frame.

    `masses` has a row per source and a column per set. Leading axes, if any, are separate problems solved at once.
    """

    hypotheses: int
    sets: tuple[int, ...]
    masses: Array

    @classmethod
    def on_singletons(cls, masses: ArrayLike) -> Self:
        values = np.asarray(masses, dtype=float)
        return cls(values.shape[-1], tuple(1 << bit for bit in range(values.shape[-1])), values)

    @classmethod
    def from_mappings(cls, hypotheses: int, sources: Sequence[Mapping[int, float]]) -> Self:
        sets = tuple(sorted({focal for source in sources for focal, mass in source.items() if mass > 0}))
        return cls(hypotheses, sets, np.array([[source.get(focal, 0.0) for focal in sets] for source in sources]))

    @property
    def sources(self) -> int:
        return int(self.masses.shape[-2])


@dataclass(frozen=True)
class Combination:
    """The mass function that a rule arrives at."""

    hypotheses: int
    sets: tuple[int, ...]
    mass: Array
    weights: Array | None = None
    """Each source's credibility, from the rules that have one."""

    def pignistic(self) -> Array:
        """A probability per hypothesis: each set's mass is shared equally among its members."""
        members = membership(self.sets, self.hypotheses)
        return np.asarray(self.mass @ (members / members.sum(axis=1, keepdims=True)))
