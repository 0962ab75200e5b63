"""The conjugate distributions of lognormal repair times, whose logarithms have mean μ and spread σ."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.families.beliefs import Conjugate, Side
from bayesver.families.metric import Metric
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic


@dataclass(frozen=True)
class KnownSpread(Conjugate):
    """μ is normal about `mean` with variance σ²/`count`, and σ is `log_sd`."""

    mean: Values
    count: float
    log_sd: float
    statistic: Statistic

    @property
    def proper(self) -> bool:
        return self.count > 0

    @property
    def sd(self) -> float:
        return float(self.log_sd / np.sqrt(self.count)) if self.count else np.inf

    def parameters(self) -> dict[str, float]:
        return {"mean": float(self.mean), "sd": self.sd, "log_sd": self.log_sd}

    def tails(self, position: Values) -> tuple[Array, Array]:
        score = (position - self.statistic.offset(self.log_sd) - self.mean) / self.sd
        return special.ndtr(score), special.ndtr(-score)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        return np.asarray(rng.normal(self.mean, self.sd, size) + self.statistic.offset(self.log_sd))

    def density(self, position: Array) -> Array:
        score = (position - self.statistic.offset(self.log_sd) - self.mean) / self.sd
        return np.asarray(np.exp(-(score**2) / 2) / (self.sd * np.sqrt(2 * np.pi)))

    def moment(self, metric: Metric, order: int) -> float:
        return float(
            metric.from_axis(order * (self.mean + self.statistic.offset(self.log_sd) + order * self.sd**2 / 2))
        )

    def as_source(self) -> dict[str, Any]:
        return {"log_mean": {"mean": float(self.mean), "sd": self.sd}}

    def update(self, record: Repairs) -> Self:
        count = self.count + record.count
        return replace(self, mean=self.mean + (record.log_mean - self.mean) * record.count / (count or 1), count=count)

    def log_evidence(self, record: Repairs) -> Array:
        variance = self._predictive_variance(record)
        return np.asarray(-((record.log_mean - self.mean) ** 2 / variance + np.log(variance)) / 2)

    def distance(self, record: Repairs) -> Array | None:
        test = record.as_if_finished(self.log_sd)
        if test is None:
            return None
        return _normal_distance(self.mean - test.log_mean, self.sd**2, self.log_sd**2 / test.count)

    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Repairs:
        return _simulated(rng, int(size), rng.normal(self.mean, self.sd, tests), self.log_sd)

    def predictive_tails(self, record: Repairs) -> dict[Side, float]:
        test = record.as_if_finished(self.log_sd) or _at_least(record)
        score = (test.log_mean - self.mean) / np.sqrt(self._predictive_variance(test))
        return {"good": float(special.ndtr(score)) if record.count else 1.0, "bad": float(special.ndtr(-score))}

    def _predictive_variance(self, record: Repairs) -> Values:
        return self.log_sd**2 * (1 / self.count + 1 / record.count)


@dataclass(frozen=True)
class UnknownSpread(Conjugate):
    """Given σ², μ is normal about `mean` with variance σ²/`count`; σ² is inverse gamma with `shape` and `scale`."""

    mean: Values
    count: float
    shape: float
    scale: Values
    statistic: Statistic

    @property
    def proper(self) -> bool:
        return self.count > 0 and self.shape > 0 and bool(np.all(self.scale > 0))

    def parameters(self) -> dict[str, float]:
        return {name: float(getattr(self, name)) for name in ("mean", "count", "shape", "scale")}

    def tails(self, position: Values) -> tuple[Array, Array]:
        return self.statistic.tails(position - self.mean, self.count, self.shape, self.scale)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        log_sd = np.sqrt(self.scale / rng.gamma(self.shape, size=size))
        return np.asarray(rng.normal(self.mean, log_sd / np.sqrt(self.count)) + self.statistic.offset(log_sd))

    def moment(self, metric: Metric, order: int) -> float:
        """The logarithm's tail falls only as a power, so the metric has no moments."""
        return np.inf

    def as_source(self) -> dict[str, Any]:
        return {"normal_inverse_gamma": self.parameters()}

    def update(self, record: Repairs) -> Self:
        count = self.count + record.count
        gap, share = record.log_mean - self.mean, record.count / (count or 1)
        scale = self.scale + (record.squares + self.count * share * gap**2) / 2
        return replace(
            self, mean=self.mean + gap * share, count=count, shape=self.shape + record.count / 2, scale=scale
        )

    def log_evidence(self, record: Repairs) -> Array:
        return np.asarray(self.update(record)._log_normaliser() - self._log_normaliser())

    def distance(self, record: Repairs) -> Array | None:
        test = record.as_if_finished(None)
        if test is None or np.any(test.squares == 0):
            return None
        test_variance = test.squares / (test.count - 1) / test.count
        return _normal_distance(self.mean - test.log_mean, self.scale / self.shape / self.count, test_variance)

    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Repairs:
        log_sd = np.sqrt(self.scale / rng.gamma(self.shape, size=tests))
        return _simulated(rng, int(size), rng.normal(self.mean, log_sd / np.sqrt(self.count)), log_sd)

    def predictive_tails(self, record: Repairs) -> dict[Side, float]:
        """The source predicts the test's log mean by Student's t, and its log variance by F."""
        test = record.as_if_finished(None) or _at_least(record)
        variance = self.scale / self.shape
        score = (test.log_mean - self.mean) / np.sqrt(variance * (1 / self.count + 1 / test.count))
        as_bad, as_good = special.stdtr(2 * self.shape, [-score, score])
        found: dict[Side, float] = {"good": float(as_good) if record.count else 1.0, "bad": float(as_bad)}
        if test.count > 1 and test.squares > 0:
            arguments = test.count - 1, 2 * self.shape, test.squares / (test.count - 1) / variance
            found["scattered"] = float(special.fdtrc(*arguments))
            found["uniform"] = float(special.fdtr(*arguments))
        return found

    def _log_normaliser(self) -> Values:
        return special.gammaln(self.shape) - self.shape * np.log(self.scale) - np.log(self.count) / 2


def _simulated(rng: np.random.Generator, count: int, means: Array, log_sd: Values) -> Repairs:
    squares = 2 * log_sd**2 * rng.gamma((count - 1) / 2, size=len(means))
    return Repairs(count, rng.normal(means, log_sd / np.sqrt(count)), squares)


def _at_least(record: Repairs) -> Repairs:
    """The repairs as if each stopped one had finished just then, which is the best that they can have been."""
    return replace(replace(record, stopped=()).pooled(Repairs.of(record.stopped)), squares=0.0)


def _normal_distance(gap: Values, variance: Values, other: Values) -> Array:
    return np.asarray(((variance + gap**2) / other + (other + gap**2) / variance - 2) / 4)
