"""A network as a file states it, and the checks that all formats share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.notices import Notice, notice
from bayesver.networks.model import Model, Node, check_rows, check_structure

Parents = Sequence[tuple[str, Sequence[str]]]
TableMaker = Callable[[Parents, Sequence[str]], Array]
"""Builds a table, as (*parents, state), once each parent's name and states and the node's own states are known."""


@dataclass
class DraftNode:
    states: tuple[str, ...]
    title: str | None = None
    parents: tuple[str, ...] = ()
    table: TableMaker | None = None


@dataclass
class Draft:
    title: str | None = None
    nodes: dict[str, DraftNode] = field(default_factory=dict)
    utilities: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def add(self, name: str, states: Sequence[str], title: str | None = None) -> None:
        if not name.strip() or name != name.strip():
            raise InputError(f"a node's name is {shown(name)}. Give it a name, with no blank at either end.")
        if name in self.nodes:
            raise InputError(f"node {shown(name)} is declared twice. Keep one of them.")
        self.nodes[name] = DraftNode(tuple(states), title or None)

    def define(self, name: str, parents: Sequence[str], table: TableMaker) -> None:
        if name in self.utilities:
            return
        if name not in self.nodes:
            raise InputError(f"there is a table for {shown(name)}, which is no node. {suggestion(name, self.nodes)}")
        if self.nodes[name].table:
            raise InputError(f"node {shown(name)} has two tables. Keep one of them.")
        self.nodes[name].parents, self.nodes[name].table = tuple(parents), table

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
            nodes[name] = Node(name, node.states, node.parents, values, node.title)
        if self.utilities:
            self.notices.append(notice("utilities_left_out", nodes=self.utilities))
        return Model(nodes, self.title, notices=tuple(self.notices))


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
        values = np.array(words, dtype=float).reshape(shape)
    except ValueError as error:
        raise InputError(f"its table has something that is no number ({error}). Correct it.") from None
    if not ((values >= 0) & (values <= 1e15)).all():
        raise InputError(f"its table has {values[~((values >= 0) & (values <= 1e15))][0]:g}. Give probabilities.")
    return values


def flat_table(words: Sequence[str]) -> TableMaker:
    """Values with the node's own state changing fastest, and the first parent slowest."""
    return lambda parents, states: numbers(words, shape_of(parents, states))
