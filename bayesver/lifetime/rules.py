"""Inference in a belief rule base. Parameters may carry leading axes, so that many variants run at once."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array, shares
from bayesver.core.errors import InputError, counted, shown
from bayesver.evidence.mass import ROUNDING
from bayesver.evidence.reasoning import evidential_reasoning

MOST_INPUTS = 8


@dataclass(frozen=True, eq=False)
class Rules:
    references: tuple[Array, ...]
    beliefs: Array
    """(..., rule, grade). There is a rule per combination of references, with the last input changing fastest."""
    weights: Array
    attribute_weights: Array

    def infer(self, inputs: Array) -> tuple[Array, Array]:
        """The beliefs (..., case, grade) and what is left unassigned, for `inputs` of (case, input)."""
        active, match = self.matches(inputs)
        activation = self.weights[..., active] * match
        total = activation.sum(axis=-1, keepdims=True)
        if not total.all():
            case = inputs[np.argwhere(total == 0)[0][-2]]
            raise InputError(f"every rule that matches {shown(case.tolist())} has weight 0. Give one a weight above 0.")
        return evidential_reasoning(self.beliefs[..., active, :], activation / total)

    def infer_from_beliefs(self, inputs: Sequence[Array]) -> tuple[Array, Array]:
        """The same for beliefs in each input's references. What they leave unassigned weakens every rule."""
        powers = self.attribute_weights / self.attribute_weights.max()
        match = np.ones((len(inputs[0]), 1))
        for beliefs, power in zip(inputs, powers, strict=True):
            match = (match[:, :, None] * shares(beliefs)[:, None, :] ** power).reshape(len(match), -1)
        activation = self.weights * match
        if not activation.any(axis=1).all():
            case = activation.any(axis=1).argmin() + 1
            raise InputError(f"every rule that matches case {case} has weight 0. Give one a weight above 0.")
        completeness = np.mean([beliefs.sum(axis=1) for beliefs in inputs], axis=0)
        return evidential_reasoning(completeness[:, None, None] * self.beliefs, shares(activation))

    def matches(self, inputs: Array) -> tuple[NDArray[np.intp], Array]:
        """For each case, the rules at the corners of its cell, and how well it matches each."""
        corners = np.array(list(itertools.product((0, 1), repeat=len(self.references))))
        powers = self.attribute_weights / self.attribute_weights.max(axis=-1, keepdims=True)
        active: Any = 0
        match: Any = 1.0
        for axis, references in enumerate(self.references):
            below, share = locate(references, inputs[:, axis])
            active = active * len(references) + below[:, None] + corners[:, axis]
            match = match * np.column_stack([1 - share, share])[:, corners[:, axis]] ** powers[..., axis, None, None]
        return active, match


def locate(references: Array, values: Array) -> tuple[NDArray[np.intp], Array]:
    """The reference below each value, and how far it lies towards the next. Values beyond the ends are clamped."""
    below = np.clip(np.searchsorted(references, values, side="right") - 1, 0, len(references) - 2)
    return below, np.clip((values - references[below]) / np.diff(references)[below], 0, 1)


def match_to(grades: Array, values: Array) -> Array:
    """Each value as beliefs in its two neighbouring grades."""
    below, share = locate(grades, values)
    offset = np.arange(len(grades)) - below[..., None]
    return np.asarray((offset == 0) * (1 - share[..., None]) + (offset == 1) * share[..., None])


def expected_range(grades: Array, beliefs: Array, unassigned: Array) -> tuple[Array, Array]:
    """The expectation with the unassigned belief at the lowest grade, and at the highest."""
    assigned = beliefs @ grades
    return assigned + unassigned * grades[0], assigned + unassigned * grades[-1]


def rising(values: Sequence[float], key: str) -> Array:
    if len(values) < 2 or any(later <= earlier for earlier, later in itertools.pairwise(values)):
        raise InputError(
            f"{key} is {shown(list(values))}, but must be two or more values in rising order. "
            "Sort them, and the beliefs that go with them."
        )
    return np.array(values, dtype=float)


def build_rules(
    references: Sequence[Sequence[float]],
    grades: int,
    rows: Sequence[Sequence[float]],
    weights: Sequence[float] | None,
    attribute_weights: Sequence[float] | None = None,
) -> Rules:
    """From values whose types and signs are already checked."""
    if not 0 < len(references) <= MOST_INPUTS:
        raise InputError(
            f"references has {len(references)} inputs, but must have from 1 to the limit of {MOST_INPUTS}."
        )
    axes = tuple(rising(values, "references") for values in references)
    count = math.prod(map(len, axes))
    each = "reference" if len(axes) == 1 else "combination of references"
    for key, values, needed, noun in (
        ("rules", rows, count, each),
        ("rule_weights", weights, count, "rule"),
        ("attribute_weights", attribute_weights, len(axes), "input"),
    ):
        if values is not None and len(values) != needed:
            raise InputError(f"{key} has {counted(len(values), 'item')}, but needs {needed}: one for each {noun}.")
    for position, row in enumerate(rows, 1):
        if len(row) != grades:
            raise InputError(f"rules item {position} is {shown(row)}, but needs {grades} beliefs: one for each grade.")
        if sum(row) > 1 + ROUNDING + 1e-12:
            raise InputError(
                f"rules item {position} is {shown(row)}, which sums to {sum(row):.6g}. Lower it to at most 1."
            )
    beliefs = np.array(rows, dtype=float)
    sums = beliefs.sum(axis=1, keepdims=True)
    return Rules(
        axes,
        beliefs / np.where((sums >= 1 - ROUNDING - 1e-12) & (abs(sums - 1) > 1e-12), sums, 1),
        np.ones(count) if weights is None else np.array(weights, dtype=float),
        np.ones(len(axes)) if attribute_weights is None else np.array(attribute_weights, dtype=float),
    )
