"""A life model: its file's tables, checked, and written back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, listed, shown, within
from bayesver.core.forms import (
    FileForm,
    Fraction,
    Name,
    NotNegative,
    OneOf,
    Positive,
    require_unique,
    validate,
)
from bayesver.core.snapshots import Snapshot
from bayesver.files.documents import FORMAT, Document
from bayesver.files.failed_rows import FailureLog
from bayesver.files.readings import Reading
from bayesver.files.tables import Table
from bayesver.lifetime.log import MOST_FAILURES, read_failures
from bayesver.lifetime.rules import Rules, build_rules, rising

AGGREGATIONS = ("grouped", "pooled")
MOST_GRADES = 50


class EnvironmentForm(FailureLog):
    name: Name
    weight: Fraction
    failures: tuple[Positive, ...] | None = None
    references: tuple[NotNegative, ...] | None = None
    rules: tuple[tuple[Fraction, ...], ...] | None = None
    rule_weights: tuple[NotNegative, ...] | None = None
    file: Any = None


class LifeFile(FileForm):
    unit: Name | None = None
    grades: Annotated[tuple[NotNegative, ...], Field(max_length=MOST_GRADES)]
    aggregate: Annotated[str, OneOf(AGGREGATIONS)] = "grouped"
    environment: Annotated[tuple[EnvironmentForm, ...], Field(min_length=1, max_length=100)]


@dataclass(frozen=True, eq=False)
class Environment:
    name: str
    failures: Array
    rules: Rules | None
    """None for the standard environment, whose failures need no translating."""


@dataclass(frozen=True, eq=False)
class LifeTests:
    grades: Array
    environments: tuple[Environment, ...]
    weights: Array
    """(..., environment)."""
    aggregate: str
    title: str | None
    unit: str | None
    path: Path | None
    readings: tuple[Reading, ...]
    snapshots: tuple[Snapshot, ...]
    ancestors: tuple[Path, ...] = ()
    """The files of the model that this one was trained from."""


def read_model(document: Document) -> LifeTests:
    form = validate(LifeFile, document.tables)
    grades = rising(form.grades, "grades")
    require_unique([each.name for each in form.environment], "environment")
    environments, readings = [], []
    for each in form.environment:
        with within(place := f"environment {shown(each.name)}"):
            failures, table = _failures(each, form.unit, document)
            environments.append(Environment(each.name, failures, _rules(each, len(grades))))
        readings += [table.reading(place)] if table else []
    if len(standard := [shown(each.name) for each in environments if each.rules is None]) > 1:
        raise InputError(
            f"{listed(standard)} have no rules, but only one is the standard environment. Add rules, or merge them."
        )
    if not any(each.weight for each in form.environment):
        raise InputError("every environment has weight 0. Give at least one a weight above 0.")
    if (total := sum(len(each.failures) for each in environments)) > MOST_FAILURES:
        raise InputError(
            f"there are {total:,} failures, more than the limit of {MOST_FAILURES:,}. Use a sample of them."
        )
    weights = np.array([each.weight for each in form.environment])
    return LifeTests(
        grades,
        tuple(environments),
        weights,
        form.aggregate,
        form.title,
        form.unit,
        document.path,
        tuple(readings),
        document.snapshots,
    )


def to_document(model: LifeTests) -> dict[str, Any]:
    """Failures from tables are written inline, so that the file stands alone."""
    environments = []
    for each, weight in zip(model.environments, model.weights.tolist(), strict=True):
        entry = {"name": each.name, "weight": weight, "failures": each.failures.tolist()}
        if rules := each.rules:
            arrays = {"references": rules.references[0], "rules": rules.beliefs, "rule_weights": rules.weights}
            entry |= {key: values.tolist() for key, values in arrays.items()}
        environments.append(entry)
    labels = {key: value for key, value in (("title", model.title), ("unit", model.unit)) if value is not None}
    return {
        "format": FORMAT,
        **labels,
        "aggregate": model.aggregate,
        "grades": model.grades.tolist(),
        "environment": environments,
    }


def _failures(form: EnvironmentForm, unit: str | None, document: Document) -> tuple[Array, Table | None]:
    options = {key: form[key] for key in form.keys() if key in FailureLog.model_fields}  # noqa: SIM118
    failures, table = list(form.failures or ()), None
    if options and form.failures is not None:
        raise InputError(
            f"failures and {next(iter(options))} are both given. Give the times here or in a file, not both."
        )
    if options:
        log = validate(FailureLog, options)
        with within(f"file {shown(log.file)}"):
            failures = read_failures(table := Table(log, document), log, unit)
    if not failures:
        raise InputError("it has no failures, and the method cannot use units that survived. Add them, or remove it.")
    return np.array(failures), table


def _rules(form: EnvironmentForm, grades: int) -> Rules | None:
    if form.references is None and form.rules is None and form.rule_weights is None:
        return None
    if form.references is None or form.rules is None:
        missing = "references" if form.references is None else "rules"
        raise InputError(
            f"{missing} is missing. Give both references and rules, or neither for the standard environment."
        )
    return build_rules([form.references], grades, form.rules, form.rule_weights)
