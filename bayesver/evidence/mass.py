"""Mass functions as arrays. A focal set is an integer whose bits mark its hypotheses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError

MOST_SETS = 2048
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
    packed = np.frombuffer(b"".join(focal.to_bytes(hypotheses // 8 + 1, "little") for focal in sets), np.uint8)
    return np.unpackbits(packed.reshape(len(sets), -1), axis=1, count=hypotheses, bitorder="little").astype(float)


@dataclass(frozen=True)
class Evidence:
    """Several mass functions on one frame.

    `masses` has a row per source and a column per set, in rising order.
    Leading axes, if any, are separate problems solved at once.
    """

    hypotheses: int
    sets: tuple[int, ...]
    masses: Array
    importance: Array | None = None
    """The weight that the analyst gives each source, for the rules that take one."""
    extents: Array | None = None
    """The size of each hypothesis, where they are not alike: the lengths of pieces of a line, say."""

    @classmethod
    def on_singletons(cls, masses: ArrayLike) -> Self:
        values = np.asarray(masses, dtype=float)
        return cls(values.shape[-1], tuple(1 << bit for bit in range(values.shape[-1])), values)

    @classmethod
    def from_mappings(cls, hypotheses: int, sources: Sequence[Mapping[int, float]]) -> Self:
        sets = tuple(sorted({focal for source in sources for focal, mass in source.items() if mass > 0}))
        if len(sets) > MOST_SETS:
            raise InputError(
                f"the sources have {len(sets):,} focal sets, more than the limit of {MOST_SETS:,}. Merge some."
            )
        return cls(hypotheses, sets, np.array([[source.get(focal, 0.0) for focal in sets] for source in sources]))

    @property
    def frame(self) -> int:
        return (1 << self.hypotheses) - 1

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
    """Each source's credibility or importance, from the rules that have one."""
    conflict: Array | None = None
    """The conflict among the sources as given, if the rule came by it."""

    def pignistic(self) -> Array:
        """A probability per hypothesis: each set's mass is shared equally among its members."""
        members = membership(self.sets, self.hypotheses)
        return np.asarray(self.mass @ (members / members.sum(axis=1, keepdims=True)))
