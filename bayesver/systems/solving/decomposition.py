"""A whole structure as a tree of modules, with recurring units kept in the smallest groups that hold them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from bayesver.core.arrays import Array
from bayesver.systems.logic import FAILS, WORKS, Gate, Parity, Part, bottom_up, is_parallel, is_series, parts_of
from bayesver.systems.solving.levels import FAILED_END, WORKING_END, Levels, Solution
from bayesver.systems.solving.modules import DependentGroup, Input, Module, Parallel, Series, Vote
from bayesver.systems.solving.ordering import ordered_diagram
from bayesver.systems.solving.simplifying import independent_parts, like, simplified


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition:
    modules: tuple[Module, ...]
    """Each after its inputs. The last is the system."""
    is_monotone: bool

    @classmethod
    def of(cls, structure: Part) -> Self:
        top = simplified(structure)
        if isinstance(top, str):
            return cls((Series((top,)),), True)
        if top in (WORKS, FAILS):
            end = WORKING_END if top is WORKS else FAILED_END
            return cls((DependentGroup((), Levels(np.zeros(0, dtype=np.intp), np.arange(2), np.arange(2), end)),), True)
        order = bottom_up(top)
        builder = _Builder(independent_parts(order) - {FAILS})
        for part in order:
            if part in builder.independent:
                builder.add(part)
        return cls(tuple(builder.modules), not any(isinstance(part, Parity) for part in order))

    @property
    def steps(self) -> int:
        return sum(module.steps for module in self.modules)

    @property
    def is_series(self) -> bool:
        return all(isinstance(module, Series) for module in self.modules)

    def failure(self, failures: Mapping[str, Array | float], draws: int) -> Array:
        """The system's, for that many draws of the units'."""
        found: dict[Input, Array | float] = {**failures}  # type: ignore[dict-item]
        for module in self.modules:
            inputs = np.empty((len(module.inputs), draws))
            for row, each in zip(inputs, module.inputs, strict=True):
                row[:] = found.pop(each)
            found[module] = whole = module.failure(inputs)
        return whole.clip(0, 1)

    def solve(self, units: Sequence[str], failures: Array, reliabilities: Array) -> Solution:
        """The system's chances, and what each of these units does to them."""
        chances: dict[Input, Sequence[float]] = dict(zip(units, zip(failures, reliabilities, strict=True), strict=True))
        solutions = {}
        for module in self.modules:
            own = module.solve(*np.reshape([chances[each] for each in module.inputs], (-1, 2)).T)
            solutions[module], chances[module] = own, (min(own.failure, 1.0), min(own.reliability, 1.0))
        failure, reliability = chances[self.modules[-1]]

        # Downwards: the system sees an input only through its module, and is linear in that.
        effects: dict[Input, Sequence[float]] = {self.modules[-1]: (1.0, 0.0, 1.0)}
        for module in reversed(self.modules):
            (if_failed, if_working, birnbaum), own = effects[module], solutions[module]
            through = [if_failed * each + if_working * (1 - each).clip(0) for each in (own.if_failed, own.if_working)]
            effects.update(zip(module.inputs, zip(*through, birnbaum * own.birnbaum, strict=True), strict=True))
        by_unit = np.reshape([effects.get(unit, (failure, failure, 0.0)) for unit in units], (-1, 3))
        return Solution(float(failure), float(reliability), *by_unit.T)


class _Builder:
    def __init__(self, independent: set[Part]) -> None:
        self.independent = independent
        self.modules: list[Module] = []
        self._built: dict[Part, Input] = {}

    def add(self, part: Part) -> None:
        """Any independent part under it must have been added."""
        self._built[part] = part if isinstance(part, str) else self._module(part)

    def _module(self, gate: Gate | Parity) -> Module:
        if isinstance(gate, Parity):
            return self._dependent_group(gate)
        groups = self._sharing_groups(gate)
        if all(len(group) == 1 and group[0] in self.independent for group in groups):
            return self._gate(gate, [self._built[part] for part in gate.parts])
        if len(groups) == 1 or not (is_series(gate) or is_parallel(gate)):
            return self._dependent_group(gate)
        parts = [like(gate, group) for group in groups]
        return self._gate(gate, [self._built.get(part) or self._dependent_group(part) for part in parts])

    def _gate(self, gate: Gate, inputs: list[Input]) -> Module:
        if is_series(gate) or is_parallel(gate):
            self.modules.append((Series if is_series(gate) else Parallel)(tuple(inputs)))
        else:
            self.modules.append(Vote(tuple(inputs), gate.fatal))
        return self.modules[-1]

    def _dependent_group(self, top: Part) -> Module:
        inputs, levels = ordered_diagram(top, self.independent)
        self.modules.append(DependentGroup(tuple(self._built[part] for part in inputs), levels))
        return self.modules[-1]

    def _sharing_groups(self, gate: Gate) -> list[list[Part]]:
        """Its parts, grouped so that no two groups have anything in common."""
        leaders = list(range(len(gate.parts)))

        def leader(position: int) -> int:
            while leaders[position] != position:
                leaders[position] = leaders[leaders[position]]
                position = leaders[position]
            return position

        first_reached_from: dict[Part, int] = {}
        for position, start in enumerate(gate.parts):
            waiting = [start]
            while waiting:
                if (part := waiting.pop()) in first_reached_from:
                    leaders[leader(position)] = leader(first_reached_from[part])
                elif part is not FAILS:
                    first_reached_from[part] = position
                    waiting += () if part in self.independent else parts_of(part)
        groups: dict[int, list[Part]] = {}
        for position, part in enumerate(gate.parts):
            groups.setdefault(leader(position), []).append(part)
        return list(groups.values())
