"""The distribution of a system's reliability, module by module: exact while it is short, then rounded one way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.systems.atoms import Atoms, equal_mass_bins, exact_product, rounded_product
from bayesver.systems.modules import DependentGroup, Module, Vote, count_one_more

_DEPENDENT_WORK = 200_000_000
_VOTE_STATES = 16
"""States that a vote may visit over all its steps, per cell of resolution."""


@dataclass
class Propagation:
    """Any rounding goes `up` or down, so the result bounds the true distribution from that side."""

    units: Mapping[str, Atoms]
    up: bool
    most_atoms: int
    """What may be enumerated in one step."""
    cells: int
    """The resolution of what cannot."""
    rounded: bool = False
    rounded_a_dependent_group: bool = False

    def distribution(self, module: Module) -> Atoms:
        if isinstance(module, str):
            return self.units[module]
        inputs = [self.distribution(inner) for inner in module.inputs]
        if isinstance(module, DependentGroup):
            return self._dependent_group(module, inputs)
        if module.needed == len(inputs):
            return self._product(inputs, self.up)
        if module.needed == 1:
            return self._product([atoms.complement() for atoms in inputs], not self.up).complement()
        if module.counts_failures:
            return self._vote(module, [atoms.complement() for atoms in inputs], not self.up).complement()
        return self._vote(module, inputs, self.up)

    def _product(self, factors: Sequence[Atoms], up: bool) -> Atoms:
        """In a balanced tree, where few roundings lie between any factor and the result."""
        if len(factors) == 1:
            return factors[0]
        one, other = self._product(factors[: len(factors) // 2], up), self._product(factors[len(factors) // 2 :], up)
        if len(one) * len(other) <= self.most_atoms or min(len(one), len(other)) == 1:
            return exact_product(one, other)
        self.rounded = True
        return rounded_product(one, other, self.cells, up)

    def _vote(self, vote: Vote, inputs: Sequence[Atoms], up: bool) -> Atoms:
        """A state is the distribution of the count so far. Merged states take their worst, or best, in every entry."""
        room = self.most_atoms
        if math.prod(map(len, inputs)) > room:
            room = max(_VOTE_STATES * self.cells // (len(inputs) * math.ceil(vote.threshold / 8)), 16)
        tails, masses = np.zeros((vote.threshold, 1)), np.ones(1)
        for done, atoms in enumerate(sorted(inputs, key=len), 1):
            if len(masses) * len(atoms) > room:
                atoms = self._coarsened(atoms, max(round(room**0.4), room // len(masses)), up)
                tails, masses = self._merged(tails, masses, max(room // len(atoms), 4), up)
            if done == len(inputs):
                tails = tails[-2:]  # the second of these needs only the first
            tails = count_one_more(tails[..., None], atoms.values).reshape(len(tails), -1)
            masses = np.outer(masses, atoms.masses).ravel()
        return Atoms.of(tails[-1], masses)

    def _merged(self, tails: Array, masses: Array, most: int, up: bool) -> tuple[Array, Array]:
        # States that are equal but for rounding, as from identical units, merge at no loss.
        _, group = np.unique((np.sqrt(np.arange(2, len(tails) + 2)) @ tails).round(13), return_inverse=True)
        if group.max() >= most:
            group = _similar_groups(tails, masses, most)
        order = np.argsort(group, kind="stable")
        starts = np.flatnonzero(np.diff(group[order], prepend=-1))
        lowest, highest = (extreme.reduceat(tails[:, order], starts, axis=1) for extreme in (np.minimum, np.maximum))
        self.rounded |= bool((highest - lowest).max() > 1e-13)
        return highest if up else lowest, np.add.reduceat(masses[order], starts)

    def _dependent_group(self, group: DependentGroup, inputs: Sequence[Atoms]) -> Atoms:
        """Every combination of the inputs, coarsened as far as is needed to afford that."""
        room = min(
            max(self.most_atoms, 16 * self.cells), _DEPENDENT_WORK // len(group.program), 25_000_000 // len(inputs)
        )
        inputs, needed = list(inputs), math.prod(map(len, inputs))
        if needed > room:
            self.rounded_a_dependent_group = True
            for left, position in zip(range(len(inputs), 0, -1), np.argsort(list(map(len, inputs))), strict=True):
                inputs[position] = self._coarsened(inputs[position], max(int(room ** (1 / left)), 1), self.up)
                room //= len(inputs[position])
        choice = np.arange(math.prod(map(len, inputs)))
        chances, masses = [], np.ones(len(choice))
        for atoms in inputs:
            choice, picked = np.divmod(choice, len(atoms))
            chances.append(atoms.values[picked])
            masses *= atoms.masses[picked]
        return Atoms.of(group.combine(chances), masses)

    def _coarsened(self, atoms: Atoms, most: int, up: bool) -> Atoms:
        self.rounded |= len(atoms) > most
        return atoms.coarsened(most, up)


def _similar_groups(tails: Array, masses: Array, most: int) -> NDArray[np.intp]:
    """Groups of about equal mass: first by the expected count, then within each by the count's spread."""
    across = max(round(most**0.3), 1)
    mean = tails.sum(axis=0)
    by_mean = np.argsort(mean)
    band = np.empty(len(masses), dtype=np.intp)
    band[by_mean] = equal_mass_bins(masses[by_mean], most // across)
    order = np.lexsort(((2 * np.arange(len(tails)) + 1) @ tails - mean**2, band))
    group = np.empty(len(masses), dtype=np.intp)
    group[order] = equal_mass_bins(masses[order], most // across * across)
    return np.asarray(group + band * most)
