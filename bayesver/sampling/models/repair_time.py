"""Lognormal repair times in PyMC."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesver.core.arrays import Array
from bayesver.families.repair_time.model import KnownSpread, UnknownSpread
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic
from bayesver.sampling.models.declaring import (
    SOURCE,
    Declared,
    as_data,
    components_model,
    data_of,
    each_of,
    mixture_model,
)


@components_model.register(KnownSpread)
def _known_components(first: KnownSpread, distributions: Sequence[KnownSpread], record: Repairs | None) -> Declared:
    if first.proper:
        log_mean = pm.Normal("log_mean", *data_of(distributions, "mean", "sd"), dims=SOURCE)
    else:
        log_mean = pm.Flat("log_mean", dims=SOURCE)
    _observe_repairs(log_mean, as_data(each_of(distributions, "log_sd")), record, len(distributions))
    return Declared(log_mean + as_data(first.statistic.offset(first.log_sd)), {"log_mean": log_mean})


@mixture_model.register(KnownSpread)
def _known_mixture(first: KnownSpread, distributions: Sequence[KnownSpread], name: str, weights: Array) -> Any:
    components = pm.Normal.dist(each_of(distributions, "mean"), each_of(distributions, "sd"))
    log_mean = pm.Mixture(f"{name}_log_mean", weights, components)
    log_sd = pm.Deterministic(f"{name}_log_sd", pt.as_tensor(np.float64(first.log_sd)))
    return pm.Deterministic(name, pt.exp(log_mean + first.statistic.offset(log_sd)))


@components_model.register(UnknownSpread)
def _unknown_components(
    first: UnknownSpread, distributions: Sequence[UnknownSpread], record: Repairs | None
) -> Declared:
    # μ is sampled as a number of σs from a centre near its posterior mean, which removes the funnel between the two.
    means, counts = each_of(distributions, "mean"), each_of(distributions, "count")
    centres = (counts * means + record.count * record.log_mean) / (counts + record.count) if record else means
    if first.proper:
        variance = pm.InverseGamma("variance", *data_of(distributions, "shape", "scale"), dims=SOURCE)
        log_sd = pt.sqrt(variance)
        steps = pm.Normal("steps", as_data(means - centres) / log_sd, as_data(counts**-0.5), dims=SOURCE)
    else:
        # Flat on μ and on ln σ is flat on these two, since dμ = σ d(steps).
        log_sd = pm.HalfFlat("spread", dims=SOURCE)
        steps = pm.Flat("steps", dims=SOURCE)
    log_mean = as_data(centres) + log_sd * steps
    _observe_repairs(log_mean, log_sd, record, len(distributions))
    statistic = Statistic(as_data(first.statistic.linear), as_data(first.statistic.quadratic))
    return Declared(log_mean + statistic.offset(log_sd), {"log_mean": log_mean, "log_sd": log_sd})


@mixture_model.register(UnknownSpread)
def _unknown_mixture(first: UnknownSpread, distributions: Sequence[UnknownSpread], name: str, weights: Array) -> Any:
    """σ² from its marginal mixture, then μ from a mixture whose weights depend on σ²: the joint is unchanged."""
    spreads = pm.InverseGamma.dist(each_of(distributions, "shape"), each_of(distributions, "scale"))
    variance = pm.Mixture(f"{name}_variance", weights, spreads)
    log_sd = pm.Deterministic(f"{name}_log_sd", pt.sqrt(variance))
    given_spread = pt.special.softmax(np.log(weights) + pm.logp(spreads, variance), axis=-1)
    means = pm.Normal.dist(each_of(distributions, "mean"), log_sd * each_of(distributions, "count") ** -0.5)
    log_mean = pm.Mixture(f"{name}_log_mean", given_spread, means)
    return pm.Deterministic(name, pt.exp(log_mean + first.statistic.offset(log_sd)))


def _observe_repairs(log_mean: Any, log_sd: Any, record: Repairs | None, sources: int) -> None:
    """The lognormal likelihood through its sufficient statistics, so that its cost does not grow with the repairs."""
    if record and record.count:
        observed = as_data(np.full(sources, record.log_mean))
        pm.Normal("test", log_mean, log_sd * as_data(record.count**-0.5), observed=observed, dims=SOURCE)
        pm.Potential(
            "scatter",
            as_data(1.0 - record.count) * pt.log(log_sd) - as_data(record.squares / 2) / log_sd**2,
            dims=SOURCE,
        )
    if record and record.stopped:
        stops, repeats = np.unique(np.log(record.stopped), return_counts=True)
        log_unfinished = pm.logcdf(pm.Normal.dist(), (log_mean[:, None] - as_data(stops)) / log_sd[:, None])
        pm.Potential("stopped", (log_unfinished * as_data(repeats.astype(float))).sum(axis=-1), dims=SOURCE)
