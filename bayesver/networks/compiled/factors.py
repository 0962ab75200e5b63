"""Sums of products of tables, in which tables stay apart for as long as they can."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bayesver.core.arrays import Array, log_of
from bayesver.networks.elimination import aligned, log_sum

MOST_ENTRIES = 70_000_000
_LOG_UNDERFLOW = -680


class Impossible(Exception):
    """The evidence has probability zero."""


class Underflow(Exception):
    """Plain products would lose entries, so logarithms are needed."""


class TooLarge(Exception):
    """A table would pass the limit."""


class Table(NamedTuple):
    """It counts only up to a constant factor."""

    scope: tuple[str, ...]
    values: Array
    heads: frozenset[str] | None
    """Summed over these, it is 1 everywhere. None if evidence has entered it."""
    log_floor: float
    """No entry is between 0 and this."""

    @classmethod
    def of(cls, scope: tuple[str, ...], values: Array, heads: frozenset[str] | None) -> Self:
        return cls(scope, values, heads, math.log(values.min(initial=1, where=values > 0)))


@dataclass(frozen=True)
class Arithmetic:
    """On plain values. Its subclass does the same on their logarithms."""

    def of(self, table: Table) -> Table:
        return table

    def shares(self, table: Table, scope: Sequence[str]) -> Array:
        values = aligned(table.values, table.scope, scope)
        return np.asarray(values / values.sum())

    def is_zero(self, value: Array) -> bool:
        return not value

    def summed(self, values: Array, axes: tuple[int, ...]) -> Array:
        return np.asarray(values.sum(axis=axes))

    def product(self, one: Table, other: Table, summed: Collection[str]) -> Table:
        if one.log_floor + other.log_floor < _LOG_UNDERFLOW:
            one, other = _rescaled(one), _rescaled(other)
            if one.log_floor + other.log_floor < _LOG_UNDERFLOW:
                raise Underflow
        sizes = _sizes_in([one, other])
        shared = [name for name in one.scope if name in other.scope]
        both, inner = [name for name in shared if name not in summed], [name for name in shared if name in summed]
        left, right = ([name for name in table.scope if name not in shared] for table in (one, other))
        scope = (*both, *left, *right)
        shape = _affordable([sizes[name] for name in scope])

        def as_matrices(table: Table, *groups: list[str]) -> Array:
            axes = [table.scope.index(name) for group in groups for name in group]
            return table.values.transpose(axes).reshape([math.prod(map(sizes.__getitem__, each)) for each in groups])

        first, second = as_matrices(one, both, left, inner), as_matrices(other, both, inner, right)
        values = first @ second if inner else first * second
        return Table(scope, values.reshape(shape), _heads(one, other, summed), one.log_floor + other.log_floor)


class InLogarithms(Arithmetic):
    def of(self, table: Table) -> Table:
        return table._replace(values=log_of(table.values))

    def shares(self, table: Table, scope: Sequence[str]) -> Array:
        return super().shares(table._replace(values=np.exp(table.values - table.values.max())), scope)

    def is_zero(self, value: Array) -> bool:
        return bool(value == -np.inf)

    def summed(self, values: Array, axes: tuple[int, ...]) -> Array:
        for axis in sorted(axes, reverse=True):
            values = log_sum(values, axis)
        return values

    def product(self, one: Table, other: Table, summed: Collection[str]) -> Table:
        sizes = _sizes_in([one, other])
        _affordable(list(sizes.values()))
        logs = aligned(one.values, one.scope, list(sizes)) + aligned(other.values, other.scope, list(sizes))
        values = self.summed(logs, tuple(axis for axis, name in enumerate(sizes) if name in summed))
        return Table(tuple(name for name in sizes if name not in summed), values, _heads(one, other, summed), 0)


def _sizes_in(tables: Iterable[Table]) -> dict[str, int]:
    return {name: size for table in tables for name, size in zip(table.scope, table.values.shape, strict=True)}


def _affordable(shape: list[int]) -> list[int]:
    if math.prod(shape) > MOST_ENTRIES or len(shape) > 60:
        raise TooLarge
    return shape


def _heads(one: Table, other: Table, summed: Collection[str]) -> frozenset[str] | None:
    return None if one.heads is None or other.heads is None else (one.heads | other.heads).difference(summed)


def _rescaled(table: Table) -> Table:
    if table.heads is not None:  # it must go on summing to 1
        return Table.of(table.scope, table.values, table.heads)
    return Table.of(table.scope, table.values / (table.values.max() or 1), None)


def summed_onto(given: Iterable[Table], kept: Collection[str], arithmetic: Arithmetic) -> list[Table]:
    """Tables whose product is that of the given ones, summed over every variable but those that are kept."""
    tables = list(given)
    uses = Counter(name for table in tables for name in table.scope)
    tables = _without_barren(tables, kept, uses)
    tables = [_summed_alone(table, kept, uses, arithmetic) for table in tables]
    sizes = _sizes_in(tables)
    while waiting := [name for name, count in uses.items() if count > 1 and name not in kept]:
        name = waiting[0] if len(waiting) == 1 else min(waiting, key=lambda name: _entries_with(name, tables, sizes))
        joined = [table for table in tables if name in table.scope]
        tables = [table for table in tables if name not in table.scope]
        while len(joined) > 1:
            one, other = _cheapest_pair(joined, sizes)
            shared = [each for each in one.scope if each in other.scope]
            summed = [each for each in shared if uses[each] == 2 and each not in kept]
            uses.subtract([*shared, *summed])
            joined.append(arithmetic.product(one, other, summed))
        tables = _without_barren([*tables, *joined], kept, uses)
        tables = [_summed_alone(table, kept, uses, arithmetic) for table in tables]
    if any(arithmetic.is_zero(table.values) for table in tables if not table.scope):
        raise Impossible
    return _alike_joined([table for table in tables if table.scope], arithmetic)


def joint(tables: Iterable[Table], scope: Sequence[str], arithmetic: Arithmetic) -> Array:
    """The distribution of these variables."""
    first, *others = summed_onto(tables, scope, arithmetic)
    for other in others:
        first = arithmetic.product(first, other, ())
    return arithmetic.shares(first, scope)


def _without_barren(tables: list[Table], kept: Collection[str], uses: Counter[str]) -> list[Table]:
    """A table whose heads nothing else needs would only sum to 1."""
    while True:
        needed = []
        for table in reversed(tables):
            if table.heads is None or any(uses[head] > 1 or head in kept for head in table.heads):
                needed.append(table)
            else:
                uses.subtract(table.scope)
        if len(needed) == len(tables):
            return tables
        tables = needed[::-1]


def _summed_alone(table: Table, kept: Collection[str], uses: Counter[str], arithmetic: Arithmetic) -> Table:
    """Over the variables that no other table has."""
    if not (own := [name for name in table.scope if uses[name] == 1 and name not in kept]):
        return table
    uses.subtract(own)
    values = arithmetic.summed(table.values, tuple(map(table.scope.index, own)))
    heads = None if table.heads is None else table.heads.difference(own)
    return Table(tuple(name for name in table.scope if name not in own), values, heads, table.log_floor)


def _entries_with(name: str, tables: Sequence[Table], sizes: dict[str, int]) -> int:
    scope = {each for table in tables if name in table.scope for each in table.scope}
    return math.prod(map(sizes.__getitem__, scope)) // sizes[name]


def _cheapest_pair(tables: list[Table], sizes: dict[str, int]) -> tuple[Table, Table]:
    """Takes them out of the list: the smallest, and the one that it adds least to."""
    tables.sort(key=lambda table: -table.values.size)
    one = tables.pop()
    grown = [math.prod(map(sizes.__getitem__, {*one.scope, *other.scope})) for other in tables]
    return tables.pop(grown.index(min(grown))), one


def _alike_joined(tables: list[Table], arithmetic: Arithmetic) -> list[Table]:
    """Otherwise a node with many observed children would pass on a table for each."""
    by_scope: dict[object, Table] = {}
    for position, table in enumerate(tables):
        key = frozenset(table.scope) if table.heads is None else position
        by_scope[key] = arithmetic.product(by_scope[key], table, ()) if key in by_scope else table
    return list(by_scope.values())
