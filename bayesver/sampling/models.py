"""Each family as a PyMC model.

The engine's model is the mixture prior with its component index written out: every parameter has the dimension
"source", and each component meets the whole test. One compiled model then samples all of them, and no chain has to
cross from one source's mode to another's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from bayesver.arrays import Array
from bayesver.families.base import Conjugate
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.families.repair_time.model import KnownSpread, UnknownSpread
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic

SOURCE = "source"


@dataclass(frozen=True)
class Declared:
    """The tensors that the engine reads, each with one entry per source."""

    position: Any
    """The metric on its axis."""
    parameters: dict[str, Any]


def declare_components(distributions: Sequence[Conjugate], record: Any) -> Declared:
    """Add every component's prior, and the test's likelihood under each, to the enclosing model."""
    return _components(distributions[0], distributions, record)


def declare_mixture(name: str, distributions: Sequence[Conjugate], weights: Array) -> Any:
    """Add the mixture to the enclosing model as one continuous prior, and return the metric."""
    kept = [each for each, weight in zip(distributions, weights, strict=True) if weight > 0]
    return _mixture(kept[0], kept, name, weights[weights > 0])


@singledispatch
def _components(first: Conjugate, distributions: Sequence[Any], record: Any) -> Declared:
    raise NotImplementedError(f"{type(first).__name__} has no PyMC model")


@singledispatch
def _mixture(first: Conjugate, distributions: Sequence[Any], name: str, weights: Array) -> Any:
    raise NotImplementedError(f"{type(first).__name__} has no PyMC model")


def _each(distributions: Sequence[Conjugate], attribute: str) -> Array:
    return np.array([getattr(each, attribute) for each in distributions], dtype=float)


def _data(values: Any) -> Any:
    """Numbers as shared data, never as constants.

    The graph is then the same for every study of a family, so its compiled code is reused. With constants, PyTensor 2
    also rewrites some studies' graphs in an endless loop.
    """
    return pytensor.shared(np.array(values))


def _given(distributions: Sequence[Conjugate], *attributes: str) -> list[Any]:
    return [_data(_each(distributions, attribute)) for attribute in attributes]


@_components.register(Beta)
def _beta_components(first: Beta, distributions: Sequence[Beta], record: Trials | None) -> Declared:
    # Each source samples the chance of its rarer outcome, since floats run out near 1 long before they do near 0.
    shapes = np.array([_each(distributions, "a"), _each(distributions, "b")])
    counts = np.array(first.counts(record) if record else (0, 0))
    rare = np.argmin(shapes + counts[:, None], axis=0)
    chance = pm.Beta("rare_chance", _data(np.choose(rare, shapes)), _data(np.choose(1 - rare, shapes)), dims=SOURCE)
    if record:
        pm.Binomial("test", n=_data(record.trials), p=chance, observed=_data(counts[rare]), dims=SOURCE)
    return Declared(_data(1.0 - 2 * rare) * (pt.log(chance) - pt.log1p(-chance)), {})


@_mixture.register(Beta)
def _beta_mixture(first: Beta, distributions: Sequence[Beta], name: str, weights: Array) -> Any:
    components = pm.Beta.dist(_each(distributions, "a"), _each(distributions, "b"))
    return pm.Mixture(name, weights, components)


@_components.register(Gamma)
def _gamma_components(first: Gamma, distributions: Sequence[Gamma], record: Exposure | None) -> Declared:
    if first.proper:
        rate = pm.Gamma("rate", *_given(distributions, "shape", "rate"), dims=SOURCE)
    else:
        rate = pm.HalfFlat("rate", dims=SOURCE)
    if record:
        observed = _data(np.full(len(distributions), record.failures))
        pm.Poisson("test", rate * _data(record.time), observed=observed, dims=SOURCE)
    return Declared(-pt.log(rate), {"rate": rate})


@_mixture.register(Gamma)
def _gamma_mixture(first: Gamma, distributions: Sequence[Gamma], name: str, weights: Array) -> Any:
    components = pm.Gamma.dist(_each(distributions, "shape"), _each(distributions, "rate"))
    return pm.Deterministic(name, 1 / pm.Mixture(f"{name}_rate", weights, components))


@_components.register(KnownSpread)
def _known_components(first: KnownSpread, distributions: Sequence[KnownSpread], record: Repairs | None) -> Declared:
    if first.proper:
        log_mean = pm.Normal("log_mean", *_given(distributions, "mean", "sd"), dims=SOURCE)
    else:
        log_mean = pm.Flat("log_mean", dims=SOURCE)
    _observe_repairs(log_mean, _data(_each(distributions, "log_sd")), record, len(distributions))
    return Declared(log_mean + _data(first.statistic.offset(first.log_sd)), {"log_mean": log_mean})


@_mixture.register(KnownSpread)
def _known_mixture(first: KnownSpread, distributions: Sequence[KnownSpread], name: str, weights: Array) -> Any:
    components = pm.Normal.dist(_each(distributions, "mean"), _each(distributions, "sd"))
    log_mean = pm.Mixture(f"{name}_log_mean", weights, components)
    log_sd = pm.Deterministic(f"{name}_log_sd", pt.as_tensor(np.float64(first.log_sd)))
    return pm.Deterministic(name, pt.exp(log_mean + first.statistic.offset(log_sd)))


@_components.register(UnknownSpread)
def _unknown_components(
    first: UnknownSpread, distributions: Sequence[UnknownSpread], record: Repairs | None
) -> Declared:
    # μ is sampled as a number of σs from a centre near its posterior mean, which removes the funnel between the two.
    means, counts = _each(distributions, "mean"), _each(distributions, "count")
    centres = (counts * means + record.count * record.log_mean) / (counts + record.count) if record else means
    if first.proper:
        variance = pm.InverseGamma("variance", *_given(distributions, "shape", "scale"), dims=SOURCE)
        log_sd = pt.sqrt(variance)
        steps = pm.Normal("steps", _data(means - centres) / log_sd, _data(counts**-0.5), dims=SOURCE)
    else:
        # Flat on μ and on ln σ is flat on these two, since dμ = σ d(steps).
        log_sd = pm.HalfFlat("spread", dims=SOURCE)
        steps = pm.Flat("steps", dims=SOURCE)
    log_mean = _data(centres) + log_sd * steps
    _observe_repairs(log_mean, log_sd, record, len(distributions))
    statistic = Statistic(_data(first.statistic.linear), _data(first.statistic.quadratic))
    return Declared(log_mean + statistic.offset(log_sd), {"log_mean": log_mean, "log_sd": log_sd})


@_mixture.register(UnknownSpread)
def _unknown_mixture(first: UnknownSpread, distributions: Sequence[UnknownSpread], name: str, weights: Array) -> Any:
    """σ² from its marginal mixture, then μ from a mixture whose weights depend on σ²: the joint is unchanged."""
    spreads = pm.InverseGamma.dist(_each(distributions, "shape"), _each(distributions, "scale"))
    variance = pm.Mixture(f"{name}_variance", weights, spreads)
    log_sd = pm.Deterministic(f"{name}_log_sd", pt.sqrt(variance))
    given_spread = pt.special.softmax(np.log(weights) + pm.logp(spreads, variance), axis=-1)
    means = pm.Normal.dist(_each(distributions, "mean"), log_sd * _each(distributions, "count") ** -0.5)
    log_mean = pm.Mixture(f"{name}_log_mean", given_spread, means)
    return pm.Deterministic(name, pt.exp(log_mean + first.statistic.offset(log_sd)))


def _observe_repairs(log_mean: Any, log_sd: Any, record: Repairs | None, sources: int) -> None:
    """The lognormal likelihood through its sufficient statistics, so that its cost does not grow with the repairs."""
    if record and record.count:
        observed = _data(np.full(sources, record.log_mean))
        pm.Normal("test", log_mean, log_sd * _data(record.count**-0.5), observed=observed, dims=SOURCE)
        pm.Potential(
            "scatter", _data(1.0 - record.count) * pt.log(log_sd) - _data(record.squares / 2) / log_sd**2, dims=SOURCE
        )
    if record and record.stopped:
        stops, repeats = np.unique(np.log(record.stopped), return_counts=True)
        log_unfinished = pm.logcdf(pm.Normal.dist(), (log_mean[:, None] - _data(stops)) / log_sd[:, None])
        pm.Potential("stopped", (log_unfinished * _data(repeats.astype(float))).sum(axis=-1), dims=SOURCE)
