"""The distribution of a system's failure probability, module by module: exact while short, then rounded one way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.systems.atoms import IN_PARALLEL, IN_SERIES, Atoms, Joining, equal_mass_bins
from bayesver.systems.solving.decomposition import Decomposition
from bayesver.systems.solving.modules import Input, Module, Parallel, Series, Vote

_DEPENDENT_WORK = 200_000_000
_FEW_KINDS = 4
_VOTE_STATES = 8
"""States that a vote may visit over all its steps, per cell of resolution."""
_MOST_ROUNDED_STEPS = 20


class TooLoose(Exception):
    """The roundings still to come would leave bounds of no use."""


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
    rounded_off_the_lattice: bool = False
    """A finer resolution hardly helps a vote or a dependent group."""

    def distribution(self, structure: Decomposition) -> Atoms:
        found: dict[Input, Atoms] = {**self.units}  # type: ignore[dict-item]
        for module in structure.modules:
            found[module] = self._of_a_module(module, [found.pop(each) for each in module.inputs])
        return found[structure.modules[-1]]

    def _of_a_module(self, module: Module, inputs: Sequence[Atoms]) -> Atoms:
        if isinstance(module, Series | Parallel):
            return self._joined(IN_SERIES if isinstance(module, Series) else IN_PARALLEL, inputs)
        return self._vote(module, inputs) if isinstance(module, Vote) else self._enumerated(module, inputs)

    def _joined(self, joining: Joining, inputs: Sequence[Atoms]) -> Atoms:
        """In a balanced tree, where few roundings lie between any input and the result."""
        if len(inputs) == 1:
            return inputs[0]
        one, other = (self._joined(joining, half) for half in (inputs[: len(inputs) // 2], inputs[len(inputs) // 2 :]))
        if len(one) * len(other) <= self.most_atoms or min(len(one), len(other)) == 1:
            return joining.exactly(one, other)
        self.rounded = True
        return joining.on_a_lattice(one, other, self.cells, self.up)

    def _vote(self, vote: Vote, inputs: Sequence[Atoms]) -> Atoms:
        """A state is the tally so far. Merged states take their worst, or best, in every entry."""
        room = self.most_atoms
        if math.prod(map(len, inputs)) > room:
            room = max(_VOTE_STATES * self.cells // (len(inputs) * math.ceil(vote.deciding / 8)), 16)
            if len({atoms.values.tobytes() for atoms in inputs}) <= _FEW_KINDS:  # like units share their states
                room *= 4
        tallies, masses = vote.with_no_input(1), np.ones(1)
        for done, atoms in enumerate(sorted(inputs, key=len), 1):
            if len(masses) * len(atoms) > room:
                atoms = self._coarsened(atoms, max(round(room**0.4), room // len(masses)))
                tallies, masses = self._merged(tallies, masses, max(room // len(atoms), 4))
                if self.rounded_off_the_lattice and len(inputs) - done > _MOST_ROUNDED_STEPS:
                    raise TooLoose
            if done == len(inputs):
                tallies = tallies[-2:]  # the last row needs only the one before
            after = vote.with_one_more(tallies[..., None], atoms.values).reshape(len(tallies) - 1, -1)
            tallies = np.vstack([np.repeat(tallies[0], len(atoms)), after])
            masses = np.outer(masses, atoms.masses).ravel()
        return Atoms.of(tallies[-1].clip(max=1), masses)

    def _merged(self, tallies: Array, masses: Array, most: int) -> tuple[Array, Array]:
        # States that are equal but for rounding, as from identical units, merge at no loss.
        signatures = np.sqrt(np.arange(2, len(tallies) + 2)) @ np.log(tallies + 1e-300)
        _, group = np.unique(signatures.round(7), return_inverse=True)
        if group.max() >= most:
            group = _similar_groups(tallies, masses, most)
        order = np.argsort(group, kind="stable")
        starts = np.flatnonzero(np.diff(group[order], prepend=-1))
        lowest, highest = (extreme.reduceat(tallies[:, order], starts, axis=1) for extreme in (np.minimum, np.maximum))
        if (highest - lowest > 1e-12 * highest).any():
            self.rounded = self.rounded_off_the_lattice = True
        return highest if self.up else lowest, np.add.reduceat(masses[order], starts)

    def _enumerated(self, module: Module, inputs: Sequence[Atoms]) -> Atoms:
        """Every combination of the inputs, coarsened as far as is needed to afford that."""
        room = min(
            max(self.most_atoms, 16 * self.cells), _DEPENDENT_WORK // module.steps, 25_000_000 // (len(inputs) + 1)
        )
        inputs = list(inputs)
        if math.prod(map(len, inputs)) > room:
            for left, position in zip(range(len(inputs), 0, -1), np.argsort(list(map(len, inputs))), strict=True):
                inputs[position] = self._coarsened(inputs[position], max(int(room ** (1 / left)), 1))
                room //= len(inputs[position])
        choice = np.arange(math.prod(map(len, inputs)))
        failures, masses = np.empty((len(inputs), len(choice))), np.ones(len(choice))
        for row, atoms in zip(failures, inputs, strict=True):
            choice, picked = np.divmod(choice, len(atoms))
            row[:] = atoms.values[picked]
            masses *= atoms.masses[picked]
        return Atoms.of(module.failure(failures).clip(max=1), masses)

    def _coarsened(self, atoms: Atoms, most: int) -> Atoms:
        if len(atoms) > most:
            self.rounded = self.rounded_off_the_lattice = True
        return atoms.coarsened(most, self.up)


def _similar_groups(tallies: Array, masses: Array, most: int) -> NDArray[np.intp]:
    """Groups of about equal mass: first by the expected count, then within each by the count's spread."""
    tails = tallies[1:] if tallies[0, 0] else 1 - tallies[1:]
    across = max(round(most**0.3), 1)
    mean = tails.sum(axis=0)
    by_mean = np.argsort(mean)
    band = np.empty(len(masses), dtype=np.intp)
    band[by_mean] = equal_mass_bins(masses[by_mean], most // across)
    order = np.lexsort(((2 * np.arange(len(tails)) + 1) @ tails - mean**2, band))
    group = np.empty(len(masses), dtype=np.intp)
    group[order] = equal_mass_bins(masses[order], most // across * across)
    return np.asarray(group + band * most)
