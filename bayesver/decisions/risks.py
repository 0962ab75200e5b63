"""A rule's true risks, and the operating curve behind them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesver.core.results import frame
from bayesver.families.operating import OperatingCharacteristic
from bayesver.studies.study import Study

CURVE_POINTS = 101
WELL_ABOVE = 1.5
"""A true consumer's risk this many times the nominal one is pointed out."""


@dataclass(frozen=True)
class Risks:
    """`error` is a simulation's standard error. `log_sd` is the true spread behind the consumer's risk and the curve.

    `producer_log_sd` is that behind the producer's risk, where it can differ.
    """

    consumer: float | None = None
    producer: float | None = None
    method: str | None = None
    error: float = 0.0
    log_sd: float | None = None
    producer_log_sd: float | None = None
    posterior_consumer: float | None = None
    posterior_producer: float | None = None


@dataclass(frozen=True)
class Curve:
    """The chance of acceptance at each true `value` of the metric."""

    value: tuple[float, ...]
    accept: tuple[float, ...]

    def to_frame(self) -> Any:
        """A row per true value."""
        return frame({"value": self.value, "accept": self.accept})


def true_risks(study: Study, characteristic: OperatingCharacteristic) -> Risks:
    consumer, *at_target = characteristic.chance(np.array(study.requirement.marks)).tolist()
    passing, producer_log_sd = characteristic.worst_at_target or (at_target[0] if at_target else None, None)
    return Risks(
        consumer=min(consumer, characteristic.most_at_limit),
        producer=None if passing is None else 1 - passing,
        method=characteristic.method,
        error=characteristic.error,
        log_sd=characteristic.log_sd,
        producer_log_sd=producer_log_sd,
    )


def operating_curve(study: Study, characteristic: OperatingCharacteristic) -> Curve:
    """It covers the characteristic's span, the limit and the target."""
    ends = (*characteristic.span, *study.requirement.marks)
    values = study.family.metric.spaced(min(ends), max(ends), CURVE_POINTS)
    return Curve(tuple(values.tolist()), tuple(characteristic.chance(values).tolist()))
