"""What a hierarchical source says of each past programme, of their differences, and of a new one."""

from dataclasses import dataclass

import numpy as np

from bayesver.families.counting import CountingFamily
from bayesver.families.programmes.mixture import Programmes
from bayesver.families.programmes.posterior import posterior_of

_LEVELS = np.array([0.05, 0.5, 0.95])


@dataclass(frozen=True)
class Span:
    """A middle value, and the ends of a 90% interval."""

    low: float
    middle: float
    high: float


@dataclass(frozen=True)
class Programme:
    name: str | None
    size: float
    failures: int
    own: Span
    """The measured value, and its exact confidence interval."""
    shrunken: Span
    """Its posterior, which the other programmes have drawn towards their mean."""


@dataclass(frozen=True)
class ProgrammesResult:
    between_sd: float
    spread: Span
    """The posterior of the programmes' standard deviation, on the logit or logarithm."""
    programmes: tuple[Programme, ...]
    new_programme: Span
    fit_error: float


def programmes_result(family: CountingFamily, fitted: Programmes) -> ProgrammesResult:
    model, metric = fitted.model, family.metric
    posterior = posterior_of(model)
    shrunken = np.sort(metric.from_axis(family.position_of(posterior.own_values_at(_LEVELS))))
    programmes = tuple(
        Programme(name, size, failures, _on_its_own(family, size, failures), Span(*values.tolist()))
        for name, (size, failures), values in zip(
            fitted.names or [None] * len(shrunken), model.groups, shrunken, strict=True
        )
    )
    return ProgrammesResult(
        between_sd=model.between_sd,
        spread=Span(*posterior.spread_at(_LEVELS).tolist()),
        programmes=programmes,
        new_programme=Span(*(fitted.prediction.quantile(metric, level) for level in _LEVELS)),
        fit_error=fitted.fit_error,
    )


def _on_its_own(family: CountingFamily, size: float, failures: int) -> Span:
    """The good end is the opposite bound for one failure fewer."""
    record = family.outcome(size, failures)
    measured, bad = family.observed(record), family.classical_bound(record, _LEVELS[-1]).value
    good = family.classical_bound(family.outcome(size, failures - 1), _LEVELS[0]).value if failures else measured
    assert measured is not None
    assert bad is not None
    assert good is not None
    return Span(min(good, bad), measured, max(good, bad))
