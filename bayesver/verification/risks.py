"""The true risks of the whole procedure, and the operating curve behind them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bayesver.arrays import Array
from bayesver.families.counting import CountingFamily
from bayesver.families.mixture import flat_posterior
from bayesver.families.repair_time import RepairTime
from bayesver.families.repair_time.record import Repairs
from bayesver.verification.inputs import Inputs
from bayesver.verification.procedure import Mask, Procedure, Region, Rows, find_region

CURVE_POINTS = 101
MOST_ENUMERATED = 2000
_SPREADS = 48
"""Sample spreads drawn for a repair test, two from each of equally likely strata."""
_MEANS = 25


@dataclass(frozen=True)
class Risks:
    """`error` is a simulation's standard error. `log_sd` is the true spread of repair times that was assumed."""

    consumer: float | None = None
    producer: float | None = None
    method: str | None = None
    error: float = 0.0
    log_sd: float | None = None
    posterior_consumer: float | None = None
    posterior_producer: float | None = None


@dataclass(frozen=True)
class Curve:
    """The chance of acceptance at each true `value` of the metric."""

    value: tuple[float, ...]
    accept: tuple[float, ...]


def marked_values(inputs: Inputs) -> list[float]:
    """The limit, and the target if there is one."""
    return [inputs.requirement.limit, *filter(None, [inputs.requirement.target])]


def risks_and_curve(inputs: Inputs, span: list[float], chance: Callable[[Array], Array]) -> tuple[Risks, Curve]:
    """From the chance of acceptance at any true values. The curve covers `span`, the limit and the target."""
    marks = marked_values(inputs)
    spaced = np.linspace if inputs.family.metric.is_fraction else np.geomspace
    values = np.asarray(spaced(min(*span, *marks), max(*span, *marks), CURVE_POINTS))
    consumer, *at_target = chance(np.array(marks)).tolist()
    risks = Risks(consumer, 1 - at_target[0] if at_target else None, "exact")
    return risks, Curve(tuple(values.tolist()), tuple(chance(values).tolist()))


def count_span(family: CountingFamily, size: float, failures: float) -> list[float]:
    """The true values that would often give about this many failures."""
    alone = flat_posterior(family, family.outcome(size, failures))
    return [alone.quantile(0.003), alone.quantile(0.997 if failures or family.sizes_are_whole else 0.97)]


def accepted_counts(procedure: Procedure, family: CountingFamily, sizes: Array) -> tuple[Region, bool]:
    """The accepted failures for each size, and whether it is certain that no run of them was missed."""
    expected = sizes * family.failures_per_size(procedure.prior.inputs.requirement.limit)
    most = sizes.astype(float) if family.sizes_are_whole else np.ceil(2 * expected + 50)
    while not family.sizes_are_whole and most.max() < 1e12 and procedure.accepts(family.outcome(sizes, most)).any():
        most *= 4

    def accepts(rows: Rows, failures: Array) -> Mask:
        return procedure.accepts(family.outcome(sizes[rows], failures))

    if procedure.weights_are_fixed:
        return find_region(accepts, np.column_stack([np.zeros(len(sizes)), most]), None), True
    if most.max() <= MOST_ENUMERATED:
        return find_region(accepts, np.minimum(np.arange(most.max() + 1), most[:, None]), None), True
    near_limit = expected[:, None] + np.sqrt(expected[:, None] + 1) * np.linspace(-10, 10, 400)
    grid = np.concatenate([near_limit, most[:, None] * np.linspace(0, 1, 200)], axis=1)
    return find_region(accepts, np.sort(np.clip(grid.round(), 0, most[:, None])), None), False


def count_curves(procedure: Procedure, family: CountingFamily, sizes: Array, values: Array) -> Array:
    """The chance of acceptance, as (size, true value)."""
    region, _ = accepted_counts(procedure, family, sizes)
    return region.chance(lambda rows, failures: family.at_most(failures, sizes[rows], values))


def count_risks(procedure: Procedure, family: CountingFamily, size: float) -> tuple[Risks, Curve, int]:
    """Also the most failures that are accepted, or -1."""
    region, certain = accepted_counts(procedure, family, np.array([float(size)]))
    most = int(size) if region.accepts_at_end[0] else int(region.edges.max(initial=-1))
    risks, curve = risks_and_curve(
        procedure.prior.inputs,
        count_span(family, size, max(most, 0)),
        lambda values: region.chance(lambda _, failures: family.at_most(failures, size, values))[0],
    )
    return replace(risks, method="exact" if certain else "searched"), curve, most


def repair_span(inputs: Inputs, family: RepairTime, count: int, log_sd: float) -> list[float]:
    slope = family.statistic.linear + 2 * family.statistic.quadratic * log_sd
    error = log_sd * math.sqrt(1 / count + (0 if family.known_log_sd else slope**2 / (2 * max(count - 1, 1))))
    return [inputs.requirement.limit * math.exp(sign * min(4.5 * error, 5)) for sign in (-1, 0.6)]


def repair_risks(procedure: Procedure, family: RepairTime, count: int, log_sd: float, seed: int) -> tuple[Risks, Curve]:
    """Only the sample's spread is simulated. For each, the accepted log means are found, and their chance is exact."""
    inputs, simulated = procedure.prior.inputs, count > 1 and not family.known_log_sd
    squares = np.full(1, (count - 1) * log_sd**2)
    if simulated:
        levels = (np.arange(_SPREADS) // 2 + np.random.default_rng(seed).random(_SPREADS)) / (_SPREADS // 2)
        squares = log_sd**2 * special.chdtri(count - 1, levels)
    span, error = repair_span(inputs, family, count, log_sd), log_sd / math.sqrt(count)
    centres = np.log([*span, *marked_values(inputs)]) - family.statistic.offset(log_sd)
    grid = np.linspace(centres.min() - 4 * error, centres.max() + 4 * error, _MEANS if simulated else 400)
    region = find_region(
        lambda rows, means: procedure.accepts(Repairs(count, means, squares[rows])),
        np.tile(grid, (len(squares), 1)),
        error * (1e-3 if simulated else 1e-9),
    )

    def chances(values: Array) -> Array:
        true_means = np.log(values) - family.statistic.offset(log_sd)
        return region.chance(lambda _, means: special.ndtr((means - true_means) / error))

    risks, curve = risks_and_curve(inputs, span, lambda values: chances(values).mean(axis=0))
    if not simulated:
        return replace(risks, log_sd=log_sd), curve
    each = chances(np.array(marked_values(inputs)))
    standard_error = float(np.linalg.norm(each[::2] - each[1::2], axis=0).max()) / _SPREADS
    return replace(risks, method="simulated", error=standard_error, log_sd=log_sd), curve
