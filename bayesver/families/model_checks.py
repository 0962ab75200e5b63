"""The figures behind the pictures that show how well a family's model fits a test."""

from dataclasses import dataclass

from bayesver.core.arrays import Array


@dataclass(frozen=True, eq=False)
class ProbabilityPlot:
    """Sorted times against their normal scores, and the two ends of the fitted line."""

    finished: tuple[Array, Array]
    stopped: tuple[Array, Array]
    line: tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class WeibullPlot:
    """Failures at their median ranks. A line is the B-life at which it meets the required fraction, and its slope."""

    failed: tuple[Array, Array]
    stopped: Array
    fraction: float
    assumed: tuple[float, float] | None
    bound: tuple[float, float]
    free: tuple[float, float] | None
    """The fit with no shape assumed, from five failures on."""


DataPlot = ProbabilityPlot | WeibullPlot


@dataclass(frozen=True, eq=False)
class PredictiveCheck:
    """One statistic of the real test, and of tests simulated from the posterior. Counts have an integer type."""

    observed: float
    simulated: Array
