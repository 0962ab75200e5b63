"""Gamma distributions and Poisson failures in PyMC."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesver.core.arrays import Array
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.families.failure_rate.scales import PowerOfRate, RateScale, Survival
from bayesver.families.laws import Poisson
from bayesver.sampling.models.declaring import (
    SOURCE,
    Declared,
    as_data,
    components_model,
    counts_model,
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
    return Declared(_position(first.scale, rate), {"rate": rate})


@mixture_model.register(Gamma)
def _gamma_mixture(first: Gamma, distributions: Sequence[Gamma], name: str, weights: Array) -> Any:
    components = pm.Gamma.dist(each_of(distributions, "shape"), each_of(distributions, "rate"))
    position = _position(first.scale, pm.Mixture(f"{name}_rate", weights, components))
    return pm.Deterministic(name, pt.sigmoid(position) if isinstance(first.scale, Survival) else pt.exp(position))


@counts_model.register(Poisson)
def _poisson_counts(law: Poisson, x: Any, sizes: Array, failures: Array, dims: str) -> None:
    pm.Poisson("history", pt.exp(x + as_data(np.log(sizes))), observed=as_data(failures.astype(int)), dims=dims)


def _position(scale: RateScale, rate: Any) -> Any:
    if isinstance(scale, Survival):
        return -pt.log(pt.expm1(rate * as_data(scale.time)))
    assert isinstance(scale, PowerOfRate)
    return as_data(np.log(scale.coefficient)) + as_data(scale.power) * pt.log(rate)
