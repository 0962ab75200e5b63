"""Array types and the small array helpers that several packages share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Any
"""A number, or an array of them that broadcasts: kernels take either, so one call covers many test outcomes."""


def log_of(values: ArrayLike) -> Array:
    """The logarithm, with minus infinity for zero and no warning about it."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.asarray(values, dtype=float)))


def shares(values: ArrayLike) -> Array:
    """Scale the last axis to sum to 1. A row of zeros becomes equal shares."""
    array = np.asarray(values, dtype=float)
    array = np.where(array.any(axis=-1, keepdims=True), array, 1.0)
    array = array / array.max(axis=-1, keepdims=True)  # so that the sum cannot overflow
    return np.asarray(array / array.sum(axis=-1, keepdims=True))


def log_shares(logs: ArrayLike) -> Array:
    """`shares` for values given and returned as logarithms."""
    array = np.asarray(logs, dtype=float)
    array = array - array.max(axis=-1, keepdims=True)
    return np.asarray(array - np.log(np.exp(array).sum(axis=-1, keepdims=True)))


def frozen(values: ArrayLike) -> Array:
    """A read-only copy, for arrays that an immutable object hands out."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array
