"""The ways to state a life test or source."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from bayesver.core.errors import InputError
from bayesver.core.forms import LARGEST, SMALLEST, OneOf, Positive, PositiveCount, Refusal, items
from bayesver.core.notices import notice
from bayesver.families.failure_rate.sources import Prediction, Shape, UnderOtherConditions, from_parameters
from bayesver.families.sources import Fitted, SourceForm, Terms
from bayesver.families.weibull_life.checks import shape_flatters
from bayesver.families.weibull_life.record import Lives, Wear


class Units(UnderOtherConditions):
    mark = "times"

    times: tuple[Positive, ...] = ()
    stopped: tuple[Positive, ...] = ()

    @classmethod
    def is_stated_by(cls, keys: Collection[str]) -> bool:
        return "times" in keys or "stopped" in keys

    @model_validator(mode="after")
    def _has_a_unit(self) -> Self:
        if not (self.times or self.stopped):
            raise Refusal(
                "and `stopped` has no unit either. Give the age of each one that failed, or did not.", "times"
            )
        return self

    def fit(self, family: Any, terms: Terms) -> Fitted:
        lives = self.lives(family.wear)
        fitted = from_parameters(family, len(self.times) + 1, float(lives.time), terms.max_worth)
        if not shape_flatters(lives, terms.limit):
            return fitted
        return replace(fitted, notices=(*fitted.notices, notice("source_contradicts_shape", shape=family.shape)))

    def lives(self, wear: Wear) -> Lives:
        return Lives.of(wear, self.times, self.stopped, self.factor, ended=False)


class LifeData(Units):
    ended: Annotated[str, OneOf(("time", "failure"))] = "time"

    @model_validator(mode="after")
    def _ends_at_its_failure(self) -> Self:
        if self.ended == "failure" and max(self.times, default=0) < max(self.stopped, default=0):
            raise Refusal('but a unit ran on after the last failure, if there was one. Write "time".', "ended")
        return self


class PredictedLife(Prediction):
    """It is as sure as a test of `units` units, each run for `worth`."""

    units: PositiveCount = 1

    def exposure(self, family: Any) -> float:
        return float(self.units * family.wear.total([self.worth]))


def _exposure(value: object) -> object:
    """A power of time can pass the range of other numbers."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < float("inf"):
        raise Refusal("but must be a number above 0.")
    return value


class GivenGamma(SourceForm):
    """Its rate is a sum of (age / `gamma_time`) ^ shape."""

    mark = "gamma"

    gamma: Annotated[tuple[Shape, Annotated[float, BeforeValidator(_exposure)]], items(2, "[shape, rate]")]
    gamma_time: Positive = 1.0

    def fit(self, family: Any, terms: Terms) -> Fitted:
        # At another shape it still says the same of the units that have failed by the limit.
        exposure = self.gamma[1] * float(family.stated_wear.of([self.gamma_time])[0])
        if not SMALLEST <= exposure <= LARGEST:
            raise InputError(
                f"gamma has the rate {self.gamma[1]:g}, which is out of all proportion to the limit. It is a sum of "
                "ages to the power of the shape: check it."
            )
        return from_parameters(family, self.gamma[0], exposure, terms.max_worth)
