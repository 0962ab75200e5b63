"""Inputs of a rule base that are belief distributions, such as another rule base's output."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bayesver.core.arraylike import numbers_in
from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.evidence.mass import ROUNDING
from bayesver.lifetime.rules import match_to


class Matched(NamedTuple):
    beliefs: list[Array]
    """For each input, the belief in its references, as (case, reference)."""
    clamped: Any


def matched(columns: Sequence[Any], references: Sequence[Array]) -> Matched:
    """Each column is a mapping from values to beliefs, or plain values. Each value goes to its two neighbours."""
    if len(columns) != len(references):
        raise InputError(f"inputs has {len(columns)} items, but with a distribution it needs one for each input.")
    found = [_one(column, own, at) for at, (column, own) in enumerate(zip(columns, references, strict=True), 1)]
    counts = {len(beliefs) for beliefs, _ in found}
    if len(counts - {1}) > 1:
        raise InputError(f"the inputs have {sorted(counts)} cases. Give each the same number, or one for all.")
    cases = max(counts - {1}, default=1)
    beliefs = [np.broadcast_to(each, (cases, each.shape[1])) for each, _ in found]
    return Matched(beliefs, np.any([np.broadcast_to(clamped, cases) for _, clamped in found], axis=0))


def _one(column: Any, references: Array, position: int) -> tuple[Array, Any]:
    name = f"inputs item {position}"
    values = np.atleast_1d(numbers_in(list(column) if isinstance(column, Mapping) else column, name))
    if values.ndim > 1 or not np.isfinite(values).all():
        raise InputError(f"{name} must be finite numbers, or a dictionary from such numbers to beliefs. Correct it.")
    beyond = (values < references[0]) | (values > references[-1])
    if not isinstance(column, Mapping):
        return match_to(references, values), beyond
    beliefs = _beliefs(column, name)
    return beliefs @ match_to(references, values), (beliefs[:, beyond] > 0).any(axis=1)


def _beliefs(column: Mapping[Any, Any], name: str) -> Array:
    """As (case, value)."""
    each = [np.atleast_1d(numbers_in(belief, name)) for belief in column.values()]
    if len({beliefs.shape for beliefs in each}) != 1 or each[0].ndim > 1:
        raise InputError(f"{name} must give each value one belief, or one for each case. Correct it.")
    beliefs = np.column_stack(each)
    totals = beliefs.sum(axis=1, keepdims=True)
    if not ((beliefs >= 0).all() and (totals <= 1 + ROUNDING + 1e-12).all()):
        raise InputError(f"{name} has beliefs that are negative, missing, or sum to more than 1. Correct them.")
    return np.asarray(beliefs / np.where(totals >= 1 - ROUNDING - 1e-12, totals, 1))
