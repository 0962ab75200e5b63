"""The metrics that follow from a constant failure rate, each as a map between that rate and the metric's axis."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values


class RateScale(ABC):
    @property
    @abstractmethod
    def rises_with_rate(self) -> bool: ...

    @abstractmethod
    def rate(self, value: Values) -> Array:
        """When the metric has this value."""

    @abstractmethod
    def value(self, rate: Values) -> Array: ...

    @abstractmethod
    def log_rate(self, position: Values) -> Array: ...

    @abstractmethod
    def position(self, log_rate: Values) -> Array: ...

    @abstractmethod
    def steepness(self, position: Values) -> Values:
        """How far the log rate moves for a unit step along the axis."""

    @abstractmethod
    def moment(self, shape: float, rate: float, order: int) -> float:
        """Of the metric, if the failure rate is Gamma(shape, rate)."""


@dataclass(frozen=True)
class PowerOfRate(RateScale):
    """The metric is `coefficient` × rate ^ `power`."""

    power: float
    coefficient: float = 1.0

    @property
    def rises_with_rate(self) -> bool:
        return self.power > 0

    def rate(self, value: Values) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            return np.asarray((np.asarray(value, dtype=float) / self.coefficient) ** (1 / self.power))

    def value(self, rate: Values) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            return np.asarray(self.coefficient * np.asarray(rate, dtype=float) ** self.power)

    def log_rate(self, position: Values) -> Array:
        return np.asarray((position - math.log(self.coefficient)) / self.power)

    def position(self, log_rate: Values) -> Array:
        return np.asarray(math.log(self.coefficient) + self.power * log_rate)

    def steepness(self, position: Values) -> Values:
        return 1 / abs(self.power)

    def moment(self, shape: float, rate: float, order: int) -> float:
        if shape + self.power * order <= 0:
            return math.inf
        return float(self.value(1 / rate) ** order * special.poch(shape, self.power * order))


@dataclass(frozen=True)
class Survival(RateScale):
    """The metric is the chance of no failure in this `time`."""

    time: float

    @property
    def rises_with_rate(self) -> bool:
        return False

    def rate(self, value: Values) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(abs(np.log(value)) / self.time)

    def value(self, rate: Values) -> Array:
        return np.asarray(np.exp(-rate * self.time))

    def log_rate(self, position: Values) -> Array:
        near_one = np.asarray(position) > 40
        hazard = -special.log_expit(np.where(near_one, 0, position))
        return np.asarray(np.where(near_one, -position, np.log(hazard)) - math.log(self.time))

    def position(self, log_rate: Values) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            hazard = self.time * np.exp(log_rate)
            return np.asarray(-hazard - np.log(-np.expm1(-hazard)))

    def steepness(self, position: Values) -> Values:
        return np.exp(special.log_expit(-position) - self.log_rate(position)) / self.time

    def moment(self, shape: float, rate: float, order: int) -> float:
        return math.exp(-shape * math.log1p(order * self.time / rate))


MEAN_TIME = PowerOfRate(-1.0)
