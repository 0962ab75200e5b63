"""The belief rule base as users hold it."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bayesver.arrays import Array, frozen
from bayesver.errors import InputError, shown
from bayesver.forms import Form, Fraction, NotNegative, Number, Positive, between, check_argument, validate
from bayesver.holders import Holder
from bayesver.lifetime.fitting import LEAST_WEIGHT, Fit, Group, groups_of, with_values
from bayesver.lifetime.rules import Rules, build_rules, expected_range, rising


class _Arguments(Form):
    references: tuple[tuple[Number, ...], ...]
    grades: tuple[Number, ...]
    rules: tuple[tuple[Fraction, ...], ...]
    rule_weights: tuple[NotNegative, ...] | None
    attribute_weights: tuple[Positive, ...] | None


@dataclass(frozen=True, eq=False)
class Inference:
    """An entry per case. `expected` is midway between `lower` and `upper`, which differ if belief is unassigned."""

    belief: Array
    unassigned: Array
    expected: Array
    lower: Array
    upper: Array
    clamped: NDArray[np.bool_]
    """Whether an input lay beyond its references, and was taken at the nearest."""


class RuleBase(Holder[tuple[Array, Rules]]):
    """A belief rule base.

    `references` has a rising list of values for each input, or just that list for one input. `rules` has a row of
    beliefs in the `grades` for every combination of references, with the last input changing fastest. A row may sum to
    less than 1. `rule_weights` has an entry per rule, and `attribute_weights` one per input.
    """

    def __init__(
        self,
        *,
        references: Any,
        grades: ArrayLike,
        rules: ArrayLike,
        rule_weights: ArrayLike | None = None,
        attribute_weights: ArrayLike | None = None,
    ) -> None:
        single = hasattr(references, "__iter__") and not any(hasattr(each, "__len__") for each in references)
        given = {"grades": grades, "rules": rules, "rule_weights": rule_weights, "attribute_weights": attribute_weights}
        form = validate(_Arguments, {"references": [references] if single else references, **given})
        built = build_rules(form.references, len(form.grades), form.rules, form.rule_weights, form.attribute_weights)
        self._hold((rising(form.grades, "grades"), built))

    @property
    def rules(self) -> Array:
        return frozen(self._held[1].beliefs)

    @property
    def rule_weights(self) -> Array:
        return frozen(self._held[1].weights)

    @property
    def attribute_weights(self) -> Array:
        return frozen(self._held[1].attribute_weights)

    def infer(self, inputs: ArrayLike) -> Inference:
        """`inputs` has a row per case and a column per input. With one input, a flat list of cases will do."""
        (grades, rules), cases = self._held, self._cases(inputs)
        belief, unassigned = rules.infer(cases)
        lower, upper = expected_range(grades, belief, unassigned)
        ends = np.array([(values[0], values[-1]) for values in rules.references])
        clamped = ((cases < ends[:, 0]) | (cases > ends[:, 1])).any(axis=1)
        return Inference(belief, unassigned, (lower + upper) / 2, lower, upper, np.asarray(clamped))

    def fit(self, inputs: ArrayLike, outputs: ArrayLike, *, stiffness: float = 1e-5) -> Self:
        """A new rule base whose beliefs and weights are fitted to pairs of inputs and outputs, by least squares.

        `stiffness` is the price of a squared change in a parameter, against the mean squared miss in units of the
        grades' span. Rules that no case touches stay as they are.
        """
        (grades, rules), cases, targets = self._held, self._cases(inputs), _finite(outputs, "outputs")
        if targets.shape != (len(cases),) or not len(cases):
            raise InputError(
                f"outputs has the shape {targets.shape}, but needs one number for each of {len(cases)} cases."
            )

        if len(beyond := targets[(targets < grades[0]) | (targets > grades[-1])]):
            raise InputError(f"outputs has {beyond[0]:g}, beyond the grades, which no rule can give. Widen the grades.")

        def variant(values: list[Array]) -> Rules:
            return replace(with_values(rules, values), attribute_weights=values[2])

        def misses(values: list[Array]) -> Array:
            lower, upper = expected_range(grades, *variant(values).infer(cases))
            return np.asarray(((lower + upper) / 2 - targets) / np.ptp(grades))

        most = float(rules.attribute_weights.max())
        groups = [*groups_of(rules), Group(rules.attribute_weights, LEAST_WEIGHT * most, most)]
        fitted = Fit(groups, misses).least_squares(check_argument("stiffness", stiffness, between(0, 1e6)))
        return self._of((grades, variant(fitted)))

    def __repr__(self) -> str:
        grades, rules = self._held
        return f"<Rule base of {len(rules.beliefs)} rules for {len(grades)} grades>"

    def _cases(self, inputs: ArrayLike) -> Array:
        values, count = _finite(inputs, "inputs"), len(self._held[1].references)
        cases = values.reshape(-1, 1) if count == 1 and values.ndim < 2 else np.atleast_2d(values)
        if cases.shape[1:] != (count,):
            raise InputError(f"inputs has the shape {values.shape}, but needs a column for each of {count} inputs.")
        return cases


def _finite(values: ArrayLike, name: str) -> Array:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {shown(values)}, but must be an array of numbers.") from None
    if not np.isfinite(array).all():
        row = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0][0] + 1
        raise InputError(f"{name} item {row} has a missing or infinite value. Fill it in, or leave that case out.")
    return array
