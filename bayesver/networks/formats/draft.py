"""A network as a file states it, and the checks that all formats share."""

import itertools
import math
import re
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.networks.model import Model, Node, check_rows, check_structure

_SINGLE_PRECISION = 5e-7
"""Programs that find a last entry by subtraction can leave it this far below 0."""

Parents = Sequence[tuple[str, Sequence[str]]]
TableMaker = Callable[[Parents, Sequence[str]], Array]
"""Builds a table, as (*parents, state), once each parent's name and states and the node's own states are known."""


@dataclass
class DraftNode:
    states: tuple[str, ...]
    title: str | None = None
    parents: tuple[str, ...] = ()
    table: TableMaker | None = None
    position: tuple[float, float] | None = None


@dataclass
class Draft:
    title: str | None = None
    nodes: dict[str, DraftNode] = field(default_factory=dict)
    utilities: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    findings: dict[str, str] = field(default_factory=dict)
    likelihoods: dict[str, Sequence[str]] = field(default_factory=dict)
    """These two are evidence that was saved with the network."""
    _with_empty_rows: list[str] = field(default_factory=list)

    def add(
        self, name: str, states: Sequence[str], title: str | None = None, position: tuple[float, float] | None = None
    ) -> None:
        if not name.strip() or name != name.strip():
            raise InputError(f"a node's name is {shown(name)}. Give it a name, with no blank at either end.")
        if name in self.nodes:
            raise InputError(f"node {shown(name)} is declared twice. Keep one of them.")
        self.nodes[name] = DraftNode(tuple(states), title or None, position=position)

    def define(self, name: str, parents: Sequence[str], table: TableMaker) -> None:
        if name in self.utilities:
            return
        if name not in self.nodes:
            raise InputError(f"there is a table for {shown(name)}, which is no node. {suggestion(name, self.nodes)}")
        if self.nodes[name].table:
            raise InputError(f"node {shown(name)} has two tables. Keep one of them.")
        self.nodes[name].parents, self.nodes[name].table = tuple(parents), table

    def with_empty_rows_filled(self, name: str, values: Array) -> Array:
        """A row of zeros is for parents' states that were never seen, or cannot occur. It becomes uniform."""
        if (filled := values.any(axis=-1, keepdims=True)).all() or not filled.any():
            return values
        self._with_empty_rows.append(name)
        return np.where(filled, values, 1 / values.shape[-1])

    def build(self) -> Model:
        check_structure([(name, node.states, node.parents) for name, node in self.nodes.items()])
        nodes = {}
        for name, node in self.nodes.items():
            parents = [(parent, self.nodes[parent].states) for parent in node.parents]
            with within(f"node {shown(name)}"):
                if node.table is None:
                    raise InputError("its table is missing, so the network is incomplete. Add it.")
                values = node.table(parents, node.states)[None]
                check_rows(values, parents)
            nodes[name] = Node(name, node.states, node.parents, values, node.title, position=node.position)
        if self.utilities:
            self.notices.append(notice("utilities_left_out", nodes=self.utilities))
        if self._with_empty_rows:
            self.notices.append(notice("empty_rows", nodes=self._with_empty_rows))
        if self.findings or self.likelihoods:
            self.notices.append(saved_findings(self.findings, self.likelihoods))
        return Model(nodes, self.title, notices=tuple(self.notices))


def saved_findings(
    given: Mapping[str, str], likelihoods: Mapping[str, Sequence[str]], case: str | None = None
) -> Notice:
    weights = {name: ",".join(each) for name, each in likelihoods.items()}
    return notice("saved_findings", given=FrozenMap(given), likelihood=FrozenMap(weights), case=case)


def position_in(text: str) -> tuple[float, float] | None:
    """The point in two numbers, or the centre of a rectangle in four."""
    found = [float(each) for each in re.findall(r"-?\d{1,9}(?:\.\d*)?", text)]
    return (statistics.mean(found[::2]), statistics.mean(found[1::2])) if len(found) in (2, 4) else None


def named_by_values(names: Sequence[str], values: Sequence[str], are_bounds: bool) -> list[str]:
    """States that have no name get their interval, their value, or else their position."""
    if are_bounds:
        values = [f"{low} - {high}" for low, high in itertools.pairwise(values)]
    if names and len(values) != len(names):
        values = [str(at) for at in range(len(names))]
    return [name or value for name, value in itertools.zip_longest(names, values, fillvalue="")]


def refuse_decision(name: str) -> InputError:
    return InputError(
        f"node {shown(name)} is a decision node, so this is an influence diagram. Make it a chance node, and ask with "
        "`do`."
    )


def refuse_dynamic() -> InputError:
    return InputError("this is a dynamic network. Unroll it in the program that made it, and save the result.")


def shape_of(parents: Parents, states: Sequence[str]) -> tuple[int, ...]:
    return (*(len(own) for _, own in parents), len(states))


def numbers(words: Sequence[str], shape: tuple[int, ...]) -> Array:
    if len(words) != math.prod(shape):
        problem = "incomplete" if len(words) < math.prod(shape) else "too long"
        raise InputError(
            f"its table is {problem}: it has {len(words):,} values where it needs {math.prod(shape):,}. Correct it."
        )
    try:
        values = np.fromiter(map(float, words), float, len(words)).reshape(shape)
    except ValueError:
        word = next(word for word in words if not _is_number(word))
        raise InputError(f"its table has {shown(word)}, which is no number. Correct it.") from None
    if not (fitting := (values >= -_SINGLE_PRECISION) & (values <= 1e15)).all():
        raise InputError(f"its table has {values[~fitting][0]:g}. Give probabilities.")
    return values.clip(0)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def flat_table(words: Sequence[str]) -> TableMaker:
    """Values with the node's own state changing fastest, and the first parent slowest."""
    return lambda parents, states: numbers(words, shape_of(parents, states))


def first_parent_fastest(words: Sequence[str]) -> TableMaker:
    """The same, with the parents the other way round."""

    def table(parents: Parents, states: Sequence[str]) -> Array:
        values = numbers(words, shape_of(parents[::-1], states))
        return np.ascontiguousarray(values.transpose([*reversed(range(len(parents))), len(parents)]))

    return table
