"""A discrete distribution of reliability, and ways to shorten it that move mass in one known direction."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array, log_of

TIE = 1e-12
"""A reliability this near the limit meets it: 0.9 × 0.9 is 0.81, whatever floats say."""
_NEGLIGIBLE_TAIL = 1e-9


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
        starts = np.flatnonzero(np.diff(values, prepend=-1) > 1e-15 * values)  # equal but for rounding
        return cls(values[starts], np.add.reduceat(masses[order], starts) / masses.sum())

    def __len__(self) -> int:
        return len(self.values)

    def reaching(self, limit: float) -> float:
        return min(float(self.masses[np.searchsorted(self.values, limit - min(TIE, 1e-6 * (1 - limit))) :].sum()), 1.0)

    def complement(self) -> Self:
        return type(self)(1 - self.values[::-1], self.masses[::-1])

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


def exact_product(one: Atoms, other: Atoms) -> Atoms:
    return Atoms.of(np.outer(one.values, other.values).ravel(), np.outer(one.masses, other.masses).ravel())


def rounded_product(one: Atoms, other: Atoms, cells: int, up: bool) -> Atoms:
    """The product's distribution, from a convolution of the logarithms rounded up or down to a common lattice.

    The lattice leaves out zeros and negligible tails. Whatever falls off it goes to the product's extreme value.
    """
    cores = [_core(atoms) for atoms in (one, other)]
    extreme = one.values[-1] * other.values[-1] if up else one.values[0] * other.values[0]
    zeros = [atoms.masses[atoms.values == 0].sum() for atoms in (one, other)]
    zero = sum(zeros) - zeros[0] * zeros[1]
    if not all(len(logs) for logs, _ in cores):
        return Atoms.of(np.array([0.0, extreme]), np.array([zero, 1 - zero]))
    step = max(sum(logs[-1] - logs[0] for logs, _ in cores) / (cells - 4), 1e-15)
    spectra = [
        np.fft.rfft(np.bincount((np.ceil if up else np.floor)((logs - logs[0]) / step).astype(np.intp), masses), cells)
        for logs, masses in cores
    ]
    masses = np.fft.irfft(spectra[0] * spectra[1], cells)
    masses[masses < 1e-16] = 0  # the transform's noise
    values = np.exp(cores[0][0][0] + cores[1][0][0] + step * np.arange(cells))
    values = np.minimum(values, one.values[-1] * other.values[-1])
    return Atoms.of(np.append(values, [0.0, extreme]), np.append(masses, [zero, 1 - zero - masses.sum()]))


def _core(atoms: Atoms) -> tuple[Array, Array]:
    cumulative = np.cumsum(atoms.masses)
    kept = (atoms.values > 0) & (cumulative > _NEGLIGIBLE_TAIL) & (cumulative - atoms.masses < 1 - _NEGLIGIBLE_TAIL)
    return log_of(atoms.values[kept]), atoms.masses[kept]
