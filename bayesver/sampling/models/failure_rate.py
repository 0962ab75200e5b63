"""Gamma distributions and Poisson failures in PyMC."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesver.core.arrays import Array
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.sampling.models.declaring import (
    SOURCE,
    Declared,
    as_data,
    components_model,
    data_of,
    each_of,
    mixture_model,
)


@components_model.register(Gamma)
def _gamma_components(first: Gamma, distributions: Sequence[Gamma], record: Exposure | None) -> Declared:
    if first.proper:
        rate = pm.Gamma("rate", *data_of(distributions, "shape", "rate"), dims=SOURCE)
    else:
        rate = pm.HalfFlat("rate", dims=SOURCE)
        pm.Potential("power", as_data(each_of(distributions, "shape") - 1) * pt.log(rate), dims=SOURCE)
    if record:
        observed = as_data(np.full(len(distributions), record.failures))
        pm.Poisson("test", rate * as_data(record.time), observed=observed, dims=SOURCE)
    return Declared(-pt.log(rate), {"rate": rate})


@mixture_model.register(Gamma)
def _gamma_mixture(first: Gamma, distributions: Sequence[Gamma], name: str, weights: Array) -> Any:
    components = pm.Gamma.dist(each_of(distributions, "shape"), each_of(distributions, "rate"))
    return pm.Deterministic(name, 1 / pm.Mixture(f"{name}_rate", weights, components))
