"""The format's arithmetic, its laws of failure, and its distributions. Each takes numbers, or arrays of draws."""

from collections.abc import Callable
from functools import partial, reduce
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from bayesver.core.arrays import Values


class Operation(NamedTuple):
    value: Callable[..., Values]
    """Of a distribution, its mean."""
    arguments: tuple[int, ...] | None
    """How many it may have. None is one or more."""
    allows: Callable[..., Values] | None = None
    needs: str = ""
    """What `allows` asks for, in words."""
    draw: Callable[..., Values] | None = None
    """It takes a generator and a size, and then the arguments."""


def _folding(step: Callable[[Values, Values], Values]) -> Operation:
    return Operation(lambda *values: reduce(step, values), None)


def _exponential(rate: Values, time: Values) -> Values:
    return -np.expm1(-rate * time)


def _repairable(on_demand: Values, rate: Values, repair_rate: Values, time: Values) -> Values:
    total = rate + repair_rate
    in_the_long_run = np.where(total > 0, np.divide(rate, total), 0)
    return on_demand * np.exp(-total * time) + in_the_long_run * _exponential(total, time)


def _weibull(scale: Values, shape: Values, shift: Values, time: Values) -> Values:
    return -np.expm1(-np.power(np.maximum(time - shift, 0) / scale, shape))


def _periodic_test(rate: Values, period: Values, first: Values, time: Values) -> Values:
    """At the very time of a test, the value just before it."""
    since_a_test = np.mod(time - first, period)
    return _exponential(
        rate, np.where(time <= first, time, np.where(since_a_test > 1e-12 * time, since_a_test, period))
    )


def _log_moments(first: Values, second: Values, level: Values = None) -> tuple[Values, Values]:
    """A lognormal is given by these two, or by its mean and its error factor at a level."""
    if level is None:
        return first, second
    log_sd = np.log(second) / np.vectorize(NormalDist().inv_cdf)(level)
    return np.log(first) - log_sd**2 / 2, log_sd


def _lognormal_mean(first: Values, second: Values, level: Values = None) -> Values:
    return np.exp(first + np.square(second) / 2) if level is None else first


def _is_lognormal(first: Values, second: Values, level: Values = None) -> Values:
    return second >= 0 if level is None else (first > 0) & (second >= 1) & (level > 0.5) & (level < 1)


def _draw_lognormal(rng: np.random.Generator, size: int, *arguments: Values) -> Values:
    log_mean, log_sd = _log_moments(*arguments)
    return np.exp(log_mean + log_sd * rng.standard_normal(size))


def _all_positive(*values: Values) -> Values:
    return reduce(np.minimum, values) > 0


def _none_negative(*values: Values) -> Values:
    return reduce(np.minimum, values) >= 0


def _truth(test: Callable[..., Values], *values: Values) -> Values:
    return test(*values) * 1.0


_OF_ONE = ("abs", "acos", "asin", "atan", "cos", "cosh", "exp", "log", "log10", "sin", "sinh", "tan", "tanh", "sqrt")
_COMPARISONS = {
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
}

OPERATIONS: dict[str, Operation] = {
    **{name: Operation(getattr(np, name), (1,)) for name in (*_OF_ONE, "ceil", "floor")},
    **{name: Operation(partial(_truth, test), (2,)) for name, test in _COMPARISONS.items()},
    "pi": Operation(lambda: np.pi, (0,)),
    "neg": Operation(np.negative, (1,)),
    "mod": Operation(np.fmod, (2,)),
    "pow": Operation(np.power, (2,)),
    "add": _folding(np.add),
    "sub": _folding(np.subtract),
    "mul": _folding(np.multiply),
    "div": _folding(np.divide),
    "min": _folding(np.minimum),
    "max": _folding(np.maximum),
    "mean": Operation(lambda *values: sum(values) / len(values), None),
    "not": Operation(partial(_truth, np.logical_not), (1,)),
    "and": _folding(partial(_truth, np.logical_and)),
    "or": _folding(partial(_truth, np.logical_or)),
    "ite": Operation(np.where, (3,)),
    "exponential": Operation(_exponential, (2,), _none_negative, "a rate and a time of 0 or more"),
    "GLM": Operation(_repairable, (4,), _none_negative, "a probability, two rates and a time of 0 or more"),
    "Weibull": Operation(
        _weibull,
        (4,),
        lambda scale, shape, shift, time: _all_positive(scale, shape) & _none_negative(shift, time),
        "a scale and a shape above 0, and a shift and a time of 0 or more",
    ),
    "periodic-test": Operation(
        _periodic_test,
        (4,),
        lambda rate, period, first, time: (period > 0) & _none_negative(rate, first, time),
        "a period above 0, and a rate and times of 0 or more",
    ),
    "uniform-deviate": Operation(
        lambda low, high: (low + high) / 2,
        (2,),
        np.less_equal,
        "its lower end first",
        lambda rng, size, low, high: rng.uniform(low, high, size),
    ),
    "normal-deviate": Operation(
        lambda mean, sd: mean,
        (2,),
        lambda mean, sd: sd >= 0,
        "a standard deviation of 0 or more",
        lambda rng, size, mean, sd: rng.normal(mean, sd, size),
    ),
    "lognormal-deviate": Operation(
        _lognormal_mean,
        (2, 3),
        _is_lognormal,
        "a mean above 0, an error factor of 1 or more and a level such as 0.95; or the mean and spread of the log",
        _draw_lognormal,
    ),
    "gamma-deviate": Operation(
        np.multiply,
        (2,),
        _all_positive,
        "a shape and a scale above 0",
        lambda rng, size, shape, scale: rng.gamma(shape, scale, size),
    ),
    "beta-deviate": Operation(
        lambda a, b: a / (a + b),
        (2,),
        _all_positive,
        "two shapes above 0",
        lambda rng, size, a, b: rng.beta(a, b, size),
    ),
}
