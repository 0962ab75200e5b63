"""A discrete distribution of a failure probability, and ways to shorten it that move mass in one known direction."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array, Values

_NEGLIGIBLE_TAIL = 1e-9


def with_a_tie(failure_limit: float) -> float:
    """A value this near the limit meets it: 0.9 × 0.9 is 0.81, whatever floats say."""
    return failure_limit + min(1e-12, 1e-9 * failure_limit)


@dataclass(frozen=True, eq=False)
class Atoms:
    values: Array
    """In rising order."""
    masses: Array

    @classmethod
    def of(cls, values: Array, masses: Array) -> Self:
        values, masses = values[masses > 0], masses[masses > 0]
        order = np.argsort(values)
        values = values[order]
        starts = np.flatnonzero(np.diff(values, prepend=-1) > 1e-14 * values)  # equal but for rounding
        return cls(values[starts], np.add.reduceat(masses[order], starts) / masses.sum())

    def __len__(self) -> int:
        return len(self.values)

    def meeting(self, failure_limit: float) -> float:
        within = np.searchsorted(self.values, with_a_tie(failure_limit), side="right")
        return 1.0 if within == len(self) else min(float(self.masses[:within].sum()), 1.0)

    def quantile(self, level: float) -> float:
        return float(self.values[min(int(np.searchsorted(np.cumsum(self.masses), level)), len(self) - 1)])

    def coarsened(self, most: int, up: bool) -> Self:
        """At most `most` atoms: runs of about equal mass move to their top or their bottom value."""
        if len(self) <= most:
            return self
        starts = np.flatnonzero(np.diff(equal_mass_bins(self.masses, most), prepend=-1))
        ends = np.append(starts[1:], len(self)) - 1
        return type(self)(self.values[ends if up else starts], np.add.reduceat(self.masses, starts))


def equal_mass_bins(masses: Array, bins: int) -> NDArray[np.intp]:
    middles = np.cumsum(masses) - masses / 2
    return np.asarray(np.minimum(middles / masses.sum() * bins, bins - 1), dtype=np.intp)


class Joining(NamedTuple):
    """How two failure probabilities make one, and the rising scale on which that is a sum."""

    join: Callable[[Values, Values], Values]
    to_scale: Callable[[Array], Array]
    from_scale: Callable[[Array], Array]
    deciding: float
    """The value that makes the other one irrelevant. It is off the scale."""

    def exactly(self, one: Atoms, other: Atoms) -> Atoms:
        return Atoms.of(
            self.join(one.values[:, None], other.values).ravel(), np.outer(one.masses, other.masses).ravel()
        )

    def on_a_lattice(self, one: Atoms, other: Atoms, cells: int, up: bool) -> Atoms:
        """By convolution, with all values rounded up or down. Whatever falls off the lattice goes to the extreme."""
        cores = [self._core(atoms) for atoms in (one, other)]
        least, most = (self.join(one.values[end], other.values[end]) for end in (0, -1))
        first, second = (atoms.masses[atoms.values == self.deciding].sum() for atoms in (one, other))
        decided, off_the_lattice = first + second - first * second, [self.deciding, most if up else least]
        if not all(len(scaled) for scaled, _ in cores):
            return Atoms.of(np.array(off_the_lattice), np.array([decided, 1 - decided]))
        step = max(sum(scaled[-1] - scaled[0] for scaled, _ in cores) / (cells - 4), 1e-300)
        rounding = np.ceil if up else np.floor
        spectra = [
            np.fft.rfft(np.bincount(rounding((scaled - scaled[0]) / step).astype(np.intp), masses), cells)
            for scaled, masses in cores
        ]
        masses = np.fft.irfft(spectra[0] * spectra[1], cells)
        masses[masses < 1e-16] = 0  # the transform's noise
        values = self.from_scale(cores[0][0][0] + cores[1][0][0] + step * np.arange(cells)).clip(least, most)
        return Atoms.of(np.append(values, off_the_lattice), np.append(masses, [decided, 1 - decided - masses.sum()]))

    def _core(self, atoms: Atoms) -> tuple[Array, Array]:
        cumulative = np.cumsum(atoms.masses)
        likely = (cumulative > _NEGLIGIBLE_TAIL) & (cumulative - atoms.masses < 1 - _NEGLIGIBLE_TAIL)
        kept = likely & (atoms.values != self.deciding)
        return self.to_scale(atoms.values[kept]), atoms.masses[kept]


def _either_fails(one: Values, other: Values) -> Values:
    larger = np.maximum(one, other)
    return larger + np.minimum(one, other) * (1 - larger)


IN_SERIES = Joining(_either_fails, lambda failure: -np.log1p(-failure), lambda hazard: -np.expm1(-hazard), 1.0)
IN_PARALLEL = Joining(np.multiply, np.log, np.exp, 0.0)
