"""The structure regrouped into independent modules, with recurring units kept in the smallest possible groups."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.systems.diagram import Diagram, run_program
from bayesver.systems.structure import Gate, Part, mentions


@dataclass(frozen=True, eq=False)
class Vote:
    """At least `needed` of its independent inputs: all for a series, one for a parallel group."""

    needed: int
    inputs: tuple["Module", ...]

    @property
    def counts_failures(self) -> bool:
        """Whether it is shorter to count to the failures that stop it than to the successes that it needs."""
        return self.needed > len(self.inputs) - self.needed + 1

    @property
    def threshold(self) -> int:
        return min(self.needed, len(self.inputs) - self.needed + 1)

    def combine(self, chances: Sequence[Array]) -> Array:
        if self.needed == len(chances):
            return np.asarray(math.prod(chances))  # keeps the digits of a very small product
        tails = np.zeros((self.threshold, len(chances[0])))
        for chance in chances:
            tails = count_one_more(tails, 1 - chance if self.counts_failures else chance)
        return np.asarray(1 - tails[-1] if self.counts_failures else tails[-1])


@dataclass(frozen=True, eq=False)
class DependentGroup:
    """Independent inputs, of which some recur."""

    program: list[tuple[int, int, int]]
    inputs: tuple["Module", ...]

    def combine(self, chances: Sequence[Array]) -> Array:
        return run_program(self.program, chances)


Module = Vote | DependentGroup | str


def count_one_more(tails: Array, chance: Array) -> Array:
    """`tails[j]` is the chance of more than j events so far."""
    fewer = np.concatenate([np.ones_like(tails[:1]), tails[:-1]])
    return np.asarray(tails + chance * (fewer - tails))


def reliability(module: Module, chances: Mapping[str, Array]) -> Array:
    """The ordinary system reliability, for equally long arrays of the units' reliabilities."""
    if isinstance(module, str):
        return chances[module]
    return module.combine([reliability(inner, chances) for inner in module.inputs])


def steps_in(module: Module) -> int:
    """The work of one evaluation."""
    if isinstance(module, str):
        return 1
    own = len(module.program) if isinstance(module, DependentGroup) else module.threshold * len(module.inputs)
    return own + sum(map(steps_in, module.inputs))


def modularise(part: Part) -> Module:
    """`part` must share no unit with anything outside it."""
    if isinstance(part, str):
        return part
    groups = _sharing_groups(part.parts)
    if len(groups) == len(part.parts):
        inputs = tuple(map(modularise, part.parts))
        return inputs[0] if len(inputs) == 1 else Vote(part.needed, inputs)
    if len(groups) > 1 and part.needed in (1, len(part.parts)):
        return modularise(_regrouped(part, [_regrouped(part, group) for group in groups]))
    return _dependent_group(part)


def _regrouped(like: Gate, parts: Sequence[Part]) -> Gate:
    return Gate(1 if like.needed == 1 else len(parts), tuple(parts))


def _sharing_groups(parts: Sequence[Part]) -> list[list[Part]]:
    leader = list(range(len(parts)))

    def find(position: int) -> int:
        while leader[position] != position:
            leader[position] = leader[leader[position]]
            position = leader[position]
        return position

    first_seen: dict[str, int] = {}
    for position, part in enumerate(parts):
        for name in mentions(part):
            leader[find(position)] = find(first_seen.setdefault(name, position))
    groups: dict[int, list[Part]] = {}
    for position, part in enumerate(parts):
        groups.setdefault(find(position), []).append(part)
    return list(groups.values())


def _dependent_group(gate: Gate) -> DependentGroup:
    totals = Counter(mentions(gate))
    diagram = Diagram(len(totals))
    inputs: dict[Part, int] = {}

    def build(part: Part) -> int:
        if isinstance(part, str) or (part is not gate and self_contained(part)):
            return diagram.input(inputs.setdefault(part, len(inputs)))
        return diagram.at_least(part.needed, [build(inner) for inner in part.parts])

    def self_contained(part: Gate) -> bool:
        return all(totals[name] == count for name, count in Counter(mentions(part)).items())

    return DependentGroup(diagram.program(build(gate)), tuple(map(modularise, inputs)))
