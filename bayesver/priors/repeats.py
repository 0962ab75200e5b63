"""Signs that evidence is counted twice, or that a claim stands for more than it should."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bayesver.core.notices import Notice, notice
from bayesver.families.beliefs import Updatable
from bayesver.families.sources import Fitted
from bayesver.priors.prior import Prior
from bayesver.studies.sources import Source

_DIGITS = 4
"""A summary that was copied from a report has about this many."""


def repeated_sources(prior: Prior) -> Iterator[Notice]:
    study, seen = prior.study, dict[Any, str]()
    test = set()
    if study.record:
        test = {_by_data(study.record.as_source()), _by_parameters(study.family.flat().update(study.record))}
    for source, fit in zip(prior.sources, prior.fits, strict=True):
        own = {key: value for key, value in source.items() if key not in (*type(source.header).model_fields, "fit")}
        marks = _by_data(own), _by_parameters(_uncapped(prior, source, fit))
        if test.intersection(marks):
            yield notice("source_equals_test", source=source.name)
        elif earlier := next((seen[mark] for mark in marks if mark in seen), None):
            yield notice("source_equals_source", source=source.name, other=earlier)
        for mark in marks:
            seen.setdefault(mark, source.name)


def bold_estimates(prior: Prior, size: float) -> Iterator[Notice]:
    for source, fit in zip(prior.sources, prior.fits, strict=True):
        bare = source.header.max_worth is None and any(form.worth_follows_claim for _, form in source.parts)
        if bare and fit.worth > size:
            yield notice("estimate_outweighs_test", source=source.name, worth=fit.worth, size=size)


def _uncapped(prior: Prior, source: Source, fit: Fitted) -> Updatable:
    if source.header.max_worth is None:
        return fit.distribution
    whole = replace(source, header=source.header.model_copy(update={"max_worth": math.inf}))
    return whole.fit(prior.study.family, prior.study.requirement.limit, prior.seed).distribution


def _by_parameters(distribution: Updatable) -> tuple[Any, ...]:
    parts = [(weight, *each.parameters().values()) for weight, each in distribution.components]
    return tuple(
        value if float(value).is_integer() else float(f"{value:.{_DIGITS}g}") for part in parts for value in part
    )


def _by_data(keys: dict[str, Any]) -> tuple[Any, ...]:
    """The order of a sample's rows makes no difference."""
    return tuple(
        (key, tuple(sorted(map(float, value))) if key == "times" else repr(value))
        for key, value in sorted(keys.items())
    )
