"""Variable elimination in logarithms, for the questions that pgmpy cannot answer."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from bayesver.core.arrays import Array, log_of


class Factor(NamedTuple):
    scope: tuple[Any, ...]
    logs: Array


def aligned(values: Array, scope: Sequence[Any], onto: Sequence[Any]) -> Array:
    """`values`, whose last axes are `scope`, arranged to broadcast over the axes `onto`."""
    lead = values.ndim - len(scope)
    order = sorted(range(len(scope)), key=lambda axis: onto.index(scope[axis]))
    shape = [values.shape[lead + scope.index(variable)] if variable in scope else 1 for variable in onto]
    return values.transpose([*range(lead), *(lead + axis for axis in order)]).reshape([*values.shape[:lead], *shape])


def contract(factors: Iterable[Factor], order: Sequence[Any], keep: Sequence[Any]) -> Array:
    """The log of the factors' product, summed over `order`, with the axes `keep`."""
    pending = list(factors)
    for variable in order:
        touching = [factor for factor in pending if variable in factor.scope]
        pending = [factor for factor in pending if variable not in factor.scope]
        pending.append(_sum_out(touching, variable))
    return np.asarray(sum(aligned(factor.logs, factor.scope, keep) for factor in pending))


def log_sum(logs: Array, axis: int = -1) -> Array:
    top = logs.max(axis=axis, keepdims=True)
    top = np.where(top > -np.inf, top, 0)
    return np.asarray(log_of(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis))


def _sum_out(factors: Sequence[Factor], variable: Any) -> Factor:
    """One state at a time, so that memory holds only tables of the result's size."""
    scope = tuple(dict.fromkeys(other for factor in factors for other in factor.scope if other != variable))
    parts = sorted((aligned(factor.logs, factor.scope, (variable, *scope)) for factor in factors), key=np.size)

    def slices() -> Iterator[Array]:
        return (np.asarray(sum(part[state] for part in parts)) for state in range(len(parts[0])))

    top = np.full(np.broadcast_shapes(*(part.shape[1:] for part in parts)), -1e300)
    for piece in slices():
        np.maximum(top, piece, out=top)
    total = np.zeros_like(top)
    for piece in slices():
        total += np.exp(piece - top)
    return Factor(scope, log_of(total) + top)
