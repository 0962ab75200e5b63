"""Each family as a PyMC model.

The engine's model is the mixture prior with its component index written out: every parameter has the dimension
"source", and each component meets the whole test. One compiled model then samples all of them, and no chain has to
cross from one source's mode to another's.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm

from bayesver.core.errors import InputError
from bayesver.families.beliefs import Conjugate
from bayesver.sampling.models import failure_rate, pass_fail, repair_time  # noqa: F401  # each registers its models
from bayesver.sampling.models.declaring import Declared, components_model, mixture_model


def declare_components(distributions: Sequence[Conjugate], record: Any) -> Declared:
    return components_model(distributions[0], distributions, record)


def declare_mixture(name: str, components: Sequence[tuple[float, Conjugate]]) -> Any:
    if pm.Model.get_context(error_if_none=False) is None:
        raise InputError("there is no PyMC model to add the mixture to. Call to_pymc inside `with pymc.Model():`.")
    weights, kept = zip(*((weight, each) for weight, each in components if weight > 0), strict=True)
    return mixture_model(kept[0], kept, name, np.array(weights))
