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
class PredictiveCheck:
    """One statistic of the real test, and of tests simulated from the posterior. Counts have an integer type."""

    observed: float
    simulated: Array
