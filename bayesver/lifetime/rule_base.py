"""The belief rule base as users hold it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bayesver.core.arguments import check_argument
from bayesver.core.arraylike import Converter, numbers_in
from bayesver.core.arrays import Array, frozen
from bayesver.core.checked import CheckedInput
from bayesver.core.errors import InputError
from bayesver.core.forms import Form, Fraction, NotNegative, Number, Positive, between, validate
from bayesver.core.results import frame
from bayesver.lifetime.belief_inputs import matched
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
    grades: Array

    def to_frame(self) -> Any:
        """A row per case. The beliefs are `belief_1`, `belief_2` and so on, in the grades' order."""
        beliefs = {f"belief_{position}": column for position, column in enumerate(self.belief.T, 1)}
        return frame(
            {name: values for name, values in vars(self).items() if name not in ("belief", "grades")} | beliefs
        )


class RuleBase(CheckedInput[tuple[Array, Rules]]):
    """A belief rule base.

    Parameters
    ----------
    references : array-like
        A rising list of values for each input, or just that list for one input.
    grades : array-like
        The output's values, rising.
    rules : array-like
        A row of beliefs in the grades for every combination of references, with the last input changing fastest. A
        row may sum to less than 1.
    rule_weights, attribute_weights : array-like, optional
        An entry per rule, and one per input.

    Examples
    --------
    >>> bayesver.RuleBase(references=[20, 80], grades=[0, 10], rules=[[1, 0], [0.2, 0.8]])
    <Rule base of 2 rules for 2 grades>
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
        references = Converter().value(references, "references")
        single = isinstance(references, list) and not any(isinstance(each, list) for each in references)
        given = {"grades": grades, "rules": rules, "rule_weights": rule_weights, "attribute_weights": attribute_weights}
        form = validate(
            _Arguments, {"references": [references] if single else references, **Converter().value(given, "")}
        )
        built = build_rules(form.references, len(form.grades), form.rules, form.rule_weights, form.attribute_weights)
        self._keep((rising(form.grades, "grades"), built))

    @property
    def rules(self) -> Array:
        return frozen(self._checked[1].beliefs)

    @property
    def rule_weights(self) -> Array:
        return frozen(self._checked[1].weights)

    @property
    def attribute_weights(self) -> Array:
        return frozen(self._checked[1].attribute_weights)

    def infer(self, inputs: Any) -> Inference:
        """The beliefs and the expected output for each case.

        Parameters
        ----------
        inputs : array-like, Inference, dict, or a list with these
            A row per case and a column per input. With one input, a flat list of cases will do. An input may also be a
            belief distribution: an `Inference`, or a dictionary from values to beliefs. Then give a list with one item
            for each input, and each item has its cases.

        Examples
        --------
        >>> wear = bayesver.RuleBase(references=[20, 80], grades=[0, 10], rules=[[1, 0], [0.2, 0.8]])
        >>> wear.infer([20, 80]).expected.round(6).tolist()
        [0.0, 8.0]
        >>> risk = bayesver.RuleBase(references=[0, 10], grades=[0, 1], rules=[[1, 0], [0, 1]])
        >>> risk.infer(wear.infer([20, 80])).expected.round(2).tolist()
        [0.0, 0.94]
        """
        grades, rules = self._checked
        columns = inputs if isinstance(inputs, list | tuple) else [inputs]
        if any(isinstance(column, Inference | Mapping) for column in columns):
            beliefs, clamped = matched([_by_value(column) for column in columns], rules.references)
            belief, unassigned = rules.infer_from_beliefs(beliefs)
        else:
            cases, ends = self._cases(inputs), np.array([(values[0], values[-1]) for values in rules.references])
            belief, unassigned = rules.infer(cases)
            clamped = ((cases < ends[:, 0]) | (cases > ends[:, 1])).any(axis=1)
        lower, upper = expected_range(grades, belief, unassigned)
        return Inference(belief, unassigned, (lower + upper) / 2, lower, upper, np.asarray(clamped), frozen(grades))

    def fit(self, inputs: ArrayLike, outputs: ArrayLike, *, stiffness: float = 1e-5) -> Self:
        """A new rule base whose beliefs and weights are fitted to pairs of inputs and outputs, by least squares.

        Parameters
        ----------
        inputs, outputs : array-like
            The cases, as for `infer`, and the output of each. Rules that no case touches stay as they are.
        stiffness : float
            The price of a squared change in a parameter, against the mean squared miss in units of the grades' span.

        Examples
        --------
        >>> wear = bayesver.RuleBase(references=[20, 80], grades=[0, 10], rules=[[1, 0], [0.2, 0.8]])
        >>> wear.fit([80], [9]).infer([80]).expected.round(2).tolist()
        [9.0]
        """
        (grades, rules), cases, targets = self._checked, self._cases(inputs), _finite(outputs, "outputs")
        targets = targets[:, 0] if targets.shape[1:] == (1,) else targets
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
        grades, rules = self._checked
        return f"<Rule base of {len(rules.beliefs)} rules for {len(grades)} grades>"

    def _cases(self, inputs: ArrayLike) -> Array:
        values, count = _finite(inputs, "inputs"), len(self._checked[1].references)
        cases = values.reshape(-1, 1) if count == 1 and values.ndim < 2 else np.atleast_2d(values)
        if cases.shape[1:] != (count,):
            raise InputError(f"inputs has the shape {values.shape}, but needs a column for each of {count} inputs.")
        return cases


def _by_value(column: Any) -> Any:
    return dict(zip(column.grades.tolist(), column.belief.T, strict=True)) if isinstance(column, Inference) else column


def _finite(values: ArrayLike, name: str) -> Array:
    array = numbers_in(values, name)
    if not np.isfinite(array).all():
        row = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0][0] + 1
        raise InputError(f"{name} item {row} has a missing or infinite value. Fill it in, or leave that case out.")
    return array
