"""Training a life model on products whose lives are known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from bayesver.core.arguments import check_argument
from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.forms import Form, Positive, Text, positive, validate
from bayesver.lifetime.aggregation import aggregate, translate
from bayesver.lifetime.fitting import LEAST_WEIGHT, Fit, Group, groups_of, with_values
from bayesver.lifetime.model import LifeTests

_TOLERANCE = 1e-6
"""Of the grades' span."""


class Product(Form):
    life: Positive
    failures: dict[Text, tuple[Positive, ...]]


class _Products(Form):
    train_to: Annotated[tuple[Product, ...], Field(min_length=1, max_length=200)]


@dataclass(frozen=True)
class Change:
    environment: str
    parameter: str
    before: float
    after: float


@dataclass(frozen=True)
class Training:
    targets: tuple[float, ...]
    before: tuple[float, ...]
    after: tuple[float, ...]
    reached: bool
    largest_change: float
    changes: tuple[Change, ...]
    """Largest first."""


def train(model: LifeTests, train_to: float | Sequence[Mapping[str, Any]]) -> tuple[LifeTests, Training]:
    failures, targets = _products(model, train_to)
    ruled = [each.rules for each in model.environments if each.rules]

    def variant(values: Sequence[Array]) -> LifeTests:
        trained = (with_values(rules, values[2 * at :]) for at, rules in enumerate(ruled))
        environments = tuple(replace(each, rules=next(trained)) if each.rules else each for each in model.environments)
        return replace(model, environments=environments, weights=values[-1])

    def lives(candidate: LifeTests) -> Array:
        found = []
        for times in failures:
            pairs = zip(candidate.environments, times, strict=True)
            product = replace(candidate, environments=tuple(replace(each, failures=own) for each, own in pairs))
            found.append(aggregate(product, translate(product), product.weights).life)
        return np.stack(found, axis=-1)

    groups = [group for rules in ruled for group in groups_of(rules)]
    groups.append(Group(model.weights, LEAST_WEIGHT, max(1 - LEAST_WEIGHT, model.weights.max()), keeps_sums=True))
    span = np.ptp(model.grades)
    trained = variant(Fit(groups, lambda values: (lives(variant(values)) - targets) / span).nearest_exact(_TOLERANCE))
    changes = sorted(_changes(model, trained), key=lambda change: -abs(change.after - change.before))
    return trained, Training(
        targets=tuple(targets.tolist()),
        before=tuple(lives(model).tolist()),
        after=tuple(lives(trained).tolist()),
        reached=bool(np.abs(lives(trained) - targets).max() < 100 * _TOLERANCE * span),
        largest_change=abs(changes[0].after - changes[0].before) if changes else 0.0,
        changes=tuple(changes),
    )


def _products(model: LifeTests, train_to: object) -> tuple[list[list[Array]], Array]:
    names = [each.name for each in model.environments]
    if not isinstance(train_to, list | tuple):
        failures, targets = (
            [[each.failures for each in model.environments]],
            [check_argument("train_to", train_to, positive)],
        )
    else:
        products = validate(_Products, {"train_to": train_to}).train_to
        for position, product in enumerate(products, 1):
            for name in product.failures:
                if name not in names:
                    raise InputError(
                        f"train_to item {position} has no such environment as {shown(name)}. {suggestion(name, names)}"
                    )
            if not any(product.failures.values()):
                raise InputError(f"train_to item {position} has no failures. Give them by environment.")
        failures = [[np.array(product.failures.get(name, ())) for name in names] for product in products]
        targets = [product.life for product in products]
    for target in targets:
        if not model.grades[0] <= target <= model.grades[-1]:
            raise InputError(
                f"a life of {target:g} cannot be reached: every estimate lies within the grades, from "
                f"{model.grades[0]:g} to {model.grades[-1]:g}. Check the life, or add a grade."
            )
    return failures, np.array(targets)


def _changes(before: LifeTests, after: LifeTests) -> list[Change]:
    changes = []
    for position, (old, new) in enumerate(zip(before.environments, after.environments, strict=True)):
        values = [("weight", before.weights[position], after.weights[position])]
        if old.rules and new.rules:
            for rule, reference in enumerate(old.rules.references[0]):
                values.append((f"rule at {reference:g}: weight", old.rules.weights[rule], new.rules.weights[rule]))
                beliefs = zip(before.grades, old.rules.beliefs[rule], new.rules.beliefs[rule], strict=True)
                values += [(f"rule at {reference:g}: belief in {grade:g}", was, now) for grade, was, now in beliefs]
        changes += [
            Change(old.name, name, float(was), float(now)) for name, was, now in values if abs(now - was) > 1e-9
        ]
    return changes
