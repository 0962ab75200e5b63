"""The keys of a `[plan]` table. A family with keys of its own extends the form."""

from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from bayesver.core.forms import (
    OR_PERCENTAGE,
    Count,
    Form,
    Fraction,
    Name,
    NotNegative,
    OneOf,
    Positive,
    PositiveCount,
    Refusal,
    inner_fraction,
    number,
    whole,
)
from bayesver.families.sizes import Sizes

CRITERIA = ["confidence", "posterior", "classical", "sequential", "fixed", "given"]
"""A study is checked without loading the planners, so their names stand here. Registering a planner adds its own."""


def _risk(value: object) -> float:
    if (result := inner_fraction(value)) >= 0.5:
        raise Refusal(f"but must be below 0.5. If that is the confidence, write {1 - result:.12g}.")
    return result


def _log_sd(value: object) -> float:
    if not 1e-9 <= (result := number(value)) <= 5:
        raise Refusal("but must be above 0 and at most 5. It is a spread of ln(time), not of the times themselves.")
    return result


Risk = Annotated[float, BeforeValidator(_risk), OR_PERCENTAGE]
LogSd = Annotated[float, BeforeValidator(_log_sd)]
_SOME = Field(min_length=1)


class Stratum(Form):
    name: Name
    rate: NotNegative
    quantity: NotNegative = 1.0
    duty: Fraction = 1.0


class PlanForm(Form):
    criterion: Annotated[str, OneOf(CRITERIA)]
    max_failures: Annotated[int, BeforeValidator(whole(0, 100_000))] | None = None
    assumed: Positive | None = None
    log_sd: LogSd | None = None
    producer_risk: Risk | None = None
    consumer_risk: Risk | None = None
    max_trials: PositiveCount | None = None
    max_time: Positive | None = None
    max_repairs: PositiveCount | None = None
    shortest_at: Annotated[str, OneOf(("prior", "target"))] | None = None
    accept: Annotated[tuple[Annotated[int, BeforeValidator(whole(-1))], ...], _SOME] | None = None
    reject: Annotated[tuple[Count, ...], _SOME] | None = None
    accept_time: Annotated[tuple[Positive, ...], _SOME] | None = None
    reject_time: Annotated[tuple[NotNegative, ...], _SOME] | None = None
    accept_chance: Annotated[tuple[Fraction, ...], _SOME] | None = None
    reject_chance: Annotated[tuple[Fraction, ...], _SOME] | None = None
    threshold: Positive | None = None
    agreed: Name | None = None
    trials: PositiveCount | None = None
    time: Positive | None = None
    units: PositiveCount | None = None
    unit_time: Positive | None = None
    stratum: tuple[Stratum, ...] = ()

    @property
    def risk_limits(self) -> tuple[float, float]:
        """The consumer's and the producer's, for the criteria that have them."""
        assert self.consumer_risk
        assert self.producer_risk
        return self.consumer_risk, self.producer_risk


@cache
def with_size_key(form: type[PlanForm], sizes: Sizes) -> type[PlanForm]:
    """The form, with a key for the size of a test if it has none by that name."""
    if sizes.key in form.model_fields:
        return form
    size: Any = (Annotated[int | float, BeforeValidator(sizes.check)] | None, None)
    return create_model(form.__name__, __base__=form, **{sizes.key: size})
