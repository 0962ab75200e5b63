"""Beta distributions and binomial trials in PyMC."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesver.core.arrays import Array
from bayesver.families.laws import Binomial
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.sampling.models.declaring import (
    SOURCE,
    Declared,
    as_data,
    components_model,
    counts_model,
    each_of,
    mixture_model,
)


@components_model.register(Beta)
def _beta_components(first: Beta, distributions: Sequence[Beta], record: Trials | None) -> Declared:
    # Each source samples the chance of its rarer outcome, since floats run out near 1 long before they do near 0.
    shapes = np.array([each_of(distributions, "a"), each_of(distributions, "b")])
    counts = np.array(first.counts(record) if record else (0, 0))
    rare = np.argmin(shapes + counts[:, None], axis=0)
    chance = pm.Beta("rare_chance", as_data(np.choose(rare, shapes)), as_data(np.choose(1 - rare, shapes)), dims=SOURCE)
    if record:
        pm.Binomial("test", n=as_data(record.trials), p=chance, observed=as_data(counts[rare]), dims=SOURCE)
    return Declared(as_data(1.0 - 2 * rare) * (pt.log(chance) - pt.log1p(-chance)), {})


@mixture_model.register(Beta)
def _beta_mixture(first: Beta, distributions: Sequence[Beta], name: str, weights: Array) -> Any:
    components = pm.Beta.dist(each_of(distributions, "a"), each_of(distributions, "b"))
    return pm.Mixture(name, weights, components)


@counts_model.register(Binomial)
def _binomial_counts(law: Binomial, x: Any, sizes: Array, failures: Array, dims: str) -> None:
    pm.Binomial("history", n=as_data(sizes.astype(int)), logit_p=x, observed=as_data(failures.astype(int)), dims=dims)
