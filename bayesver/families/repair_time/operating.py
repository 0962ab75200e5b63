"""How often a rule accepts a test of repair times."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis, find_region
from bayesver.families.repair_time.lognormal import Lognormal
from bayesver.families.repair_time.model import UnknownSpread
from bayesver.families.repair_time.record import Repairs

_SPREADS = 48
"""Sample spreads drawn for a repair test, two from each of equally likely strata."""
_MEANS = 25


def operating_characteristic(
    model: Lognormal, rule: Acceptance, count: int, basis: RiskBasis
) -> OperatingCharacteristic:
    if log_sd := model.known_log_sd or basis.log_sd:
        return _at_spread(model, rule, count, basis, log_sd)
    if isinstance(basis.test, Repairs) and basis.test.squares:
        log_sd, code = basis.test.log_sd, "spread_from_the_test"
    else:
        log_sd, code = _prior_spread(basis), "spread_from_the_sources"
    found = _at_spread(model, rule, count, basis, log_sd)
    return replace(found, notes=(notice(code, log_sd=log_sd), *found.notes))


def span_of_curve(model: Lognormal, count: int, log_sd: float, limit: float) -> tuple[float, float]:
    slope = model.statistic.linear + 2 * model.statistic.quadratic * log_sd
    error = log_sd * math.sqrt(1 / count + (0 if model.known_log_sd else slope**2 / (2 * max(count - 1, 1))))
    reach = min(4.5 * error, 5)
    return limit * math.exp(-reach), limit * math.exp(0.6 * reach)


def _prior_spread(basis: RiskBasis) -> float:
    parts = [(weight, each) for weight, each in basis.prior.components if isinstance(each, UnknownSpread)]
    return sum(weight * math.sqrt(each.scale / each.shape) for weight, each in parts)


def _at_spread(
    model: Lognormal, rule: Acceptance, count: int, basis: RiskBasis, log_sd: float
) -> OperatingCharacteristic:
    """Only the sample's spread is simulated. For each, the accepted log means are found, and their chance is exact."""
    simulated = count > 1 and not model.known_log_sd
    squares = log_sd**2 * (_drawn_chi_squares(count - 1, basis.seed) if simulated else np.full(1, count - 1))
    span, error = span_of_curve(model, count, log_sd, basis.limit), log_sd / math.sqrt(count)
    centres = np.log([*span, *basis.marks]) - model.statistic.offset(log_sd)
    grid = np.linspace(centres.min() - 4 * error, centres.max() + 4 * error, _MEANS if simulated else 400)
    region = find_region(
        lambda rows, means: rule.accepts(Repairs(count, means, squares[rows])),
        np.tile(grid, (len(squares), 1)),
        error * (1e-3 if simulated else 1e-9),
    )

    def by_draw(values: Array) -> Array:
        true_means = np.log(values) - model.statistic.offset(log_sd)
        return region.chance(lambda _, means: special.ndtr((means - true_means) / error))

    def chance(values: Array) -> Array:
        return np.asarray(by_draw(values).mean(axis=0))

    if not simulated:
        return OperatingCharacteristic(chance, span, log_sd=log_sd)
    at_marks = by_draw(np.array(basis.marks))
    standard_error = float(np.linalg.norm(at_marks[::2] - at_marks[1::2], axis=0).max()) / _SPREADS
    notes = (notice("risks_simulated", error=standard_error),)
    return OperatingCharacteristic(chance, span, "simulated", standard_error, log_sd, notes)


def _drawn_chi_squares(freedom: int, seed: int) -> Array:
    levels = (np.arange(_SPREADS) // 2 + np.random.default_rng(seed).random(_SPREADS)) / (_SPREADS // 2)
    return np.asarray(special.chdtri(freedom, levels))
