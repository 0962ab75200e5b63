"""What the families' PyMC models share. Each registers itself for its type of distribution."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import numpy as np
import pytensor

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.families.beliefs import Conjugate
from bayesver.families.laws import CountLaw

SOURCE = "source"


@dataclass(frozen=True)
class Declared:
    """The tensors that the engine reads, each with one entry per source."""

    position: Any
    """The metric on its axis."""
    parameters: dict[str, Any]


@singledispatch
def components_model(first: Conjugate, distributions: Sequence[Any], record: Any) -> Declared:
    """Add every component's prior, and the test's likelihood under each, to the enclosing model."""
    raise InputError('this kind of study has no PyMC model. Use the engine "exact".')


@singledispatch
def mixture_model(first: Conjugate, distributions: Sequence[Any], name: str, weights: Array) -> Any:
    """Add the mixture to the enclosing model as one continuous prior, and return the metric."""
    raise InputError("this kind of distribution has no PyMC model. Use its sample() instead.")


@singledispatch
def counts_model(law: CountLaw, x: Any, sizes: Array, failures: Array, dims: str) -> None:
    """Add the results of past programmes, each with its own x, to the enclosing model."""
    raise InputError('past programmes have no PyMC model in this kind of study. Use the engine "exact".')


def each_of(distributions: Sequence[Conjugate], attribute: str) -> Array:
    return np.array([getattr(each, attribute) for each in distributions], dtype=float)


def as_data(values: Any) -> Any:
    """Numbers as shared data, never as constants.

    The graph is then the same for every study of a family, so its compiled code is reused. With constants, PyTensor 2
    also rewrites some studies' graphs in an endless loop.
    """
    return pytensor.shared(np.array(values))


def data_of(distributions: Sequence[Conjugate], *attributes: str) -> list[Any]:
    return [as_data(each_of(distributions, attribute)) for attribute in attributes]
