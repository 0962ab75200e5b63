"""Many what-ifs at once."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayesver.arrays import Array
from bayesver.errors import InputError, shown, suggestion, within
from bayesver.files import cells
from bayesver.files.records import read_records
from bayesver.files.snapshots import Snapshot, snapshots
from bayesver.networks.answering import VERTEX_WEIGHTS, bounds_of
from bayesver.networks.compiled.engine import UNOBSERVED, Engine
from bayesver.networks.model import Model
from bayesver.networks.scenario import Scenario, state_of
from bayesver.results import Result, plain

MOST_RESULTS = 50_000_000
"""Scenarios times the states of the nodes."""


@dataclass(frozen=True, eq=False)
class Scenarios:
    observed: NDArray[np.int32]
    """(node, scenario)."""
    labels: tuple[str, ...] | None = None
    columns: tuple[str, ...] | None = None
    """The nodes that a table had columns for."""
    snapshots: tuple[Snapshot, ...] = ()
    warnings: tuple[str, ...] = ()
    origin: str | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Batch(Result):
    """The posteriors of many what-ifs. `batch[node]` is an array of scenarios by states, NaN where `impossible`."""

    _presented_by = "scenarios"

    impossible: NDArray[np.bool_]
    targets: tuple[str, ...]
    alpha: float
    warnings: tuple[str, ...]
    _inputs: Model
    _scenarios: Scenarios
    _common: Scenario
    _probabilities: Array

    def __len__(self) -> int:
        return len(self.impossible)

    def __getitem__(self, node: str) -> Array:
        return self._probabilities[self._inputs.spans[self._inputs.node(node).name]].T

    def bounds(self, node: str) -> tuple[Array, Array, list[str | None]]:
        """The lower and upper bounds, shaped like `batch[node]`, and each row's kind. Each takes its own search."""
        if node not in self._bounds:
            lower, upper, kinds = np.array(self[node]), np.array(self[node]), []
            for row in range(len(self)):
                kinds.append(None if self.impossible[row] else "exact")
                if self._inputs.fuzzy and not self.impossible[row]:
                    found = bounds_of(self._inputs, self._scenario(row), [node], self.alpha, [])[node]
                    lower[row], upper[row] = found.lower[: lower.shape[1]], found.upper[: lower.shape[1]]
                    kinds[row] = "exact" if found.exact else "outer"
            self._bounds[node] = lower, upper, kinds
        return self._bounds[node]

    def to_dict(self) -> dict[str, Any]:
        model, labels, rows = self._inputs, self._scenarios.labels, []
        for row in range(len(self)):
            marginals: dict[str, dict[str, Any]] = {}
            for name in () if self.impossible[row] else self.targets:
                marginals[name] = {"states": model.nodes[name].states, "probability": self[name][row]}
                if model.fuzzy:
                    lower, upper, kinds = self.bounds(name)
                    marginals[name] |= {"lower": lower[row], "upper": upper[row], "bounds": kinds[row]}
            entry = {
                "name": labels[row] if labels else None,
                "given": self._given(row),
                "impossible": self.impossible[row],
            }
            rows.append({**entry, "marginals": marginals})
            if (heps := self.conditional_hep) is not None:
                rows[-1]["conditional_hep"] = heps[row]
        return dict(plain({"scenarios": rows, "file": model.path and str(model.path), "warnings": self.warnings}))

    @cached_property
    def conditional_hep(self) -> Array | None:
        therp = self._inputs.therp
        return self[therp.node] @ therp.error_probabilities if therp else None

    @cached_property
    def _bounds(self) -> dict[str, tuple[Array, Array, list[str | None]]]:
        return {}

    def _scenario(self, row: int) -> Scenario:
        states = zip(self._inputs.nodes, self._scenarios.observed[:, row].tolist(), strict=True)
        return replace(
            self._common, given={**self._common.given, **{name: at for name, at in states if at != UNOBSERVED}}
        )

    def _given(self, row: int) -> dict[str, str]:
        return {name: self._inputs.nodes[name].states[state] for name, state in self._scenario(row).given.items()}


def answer_many(engine: Engine, scenarios: Scenarios, common: Scenario, targets: Sequence[str], alpha: float) -> Batch:
    model, count = engine.model, scenarios.observed.shape[1]
    for name in (*common.fixed, *common.likelihood):
        if (scenarios.observed[model.rows[name]] != UNOBSERVED).any():
            raise InputError(
                f"node {shown(name)} is set both for all scenarios and in one of them. Keep one of the two."
            )
    probabilities, first = np.zeros((model.state_count, count)), next(iter(model.spans.values()))
    for vertex in model.vertices:
        for chosen, found in engine.posteriors(scenarios.observed, common, vertex):
            probabilities[:, chosen] = (
                probabilities[:, chosen] + VERTEX_WEIGHTS[vertex] * found if model.fuzzy else found
            )
    totals = probabilities[first].sum(axis=0)
    impossible, warnings = totals == 0, [*model.warnings, *scenarios.warnings]
    if model.fuzzy:
        if partly := int(np.count_nonzero((totals > 0) & (totals < sum(VERTEX_WEIGHTS) - 0.5))):
            warnings.append(f"Scenarios that are impossible at some vertices, and use the others: {partly:,}.")
        probabilities /= np.where(impossible, 1, totals)
    if impossible.any():
        probabilities[:, impossible] = np.nan
        warnings.append(f"Scenarios that are impossible, and have no probabilities: {impossible.sum():,} of {count:,}.")
    if any(
        (scenarios.observed[model.rows[name]] == state).any() or common.given.get(name) == state
        for name, state in model.zero_roots
    ):
        warnings.append(
            "Some scenarios give a root a state of probability zero. It was fixed there anyway, as a what-if."
        )
    probabilities.flags.writeable = impossible.flags.writeable = False
    inputs = replace(model, snapshots=(*model.snapshots, *scenarios.snapshots)) if scenarios.snapshots else model
    return Batch(impossible, tuple(targets), alpha, tuple(warnings), inputs, scenarios, common, probabilities)


def scenarios_from(model: Model, given: Sequence[Mapping[str, Any]]) -> Scenarios:
    if isinstance(given, Mapping) or not hasattr(given, "__len__"):
        raise InputError(
            "the scenarios must be a list of dictionaries, or a table's path. For a single one, use query."
        )
    observed, codes = _blank(model, len(given)), model.codes
    try:
        found = np.array([codes[setting] for scenario in given for setting in scenario.items()], dtype=np.intp)
        states, rows = np.divmod(found, len(model.nodes))
        observed[rows, np.repeat(np.arange(len(given)), list(map(len, given)))] = states
    except (
        KeyError,
        AttributeError,
        TypeError,
    ):  # the slow way also takes numbers as states, and explains what is wrong
        for column, scenario in enumerate(given):
            with within(f"scenario {column + 1}"):
                for name, state in Scenario.of(model, scenario).given.items():
                    observed[model.rows[name], column] = state
    return Scenarios(observed)


def read_scenarios(model: Model, path: Path, sheet: str | None) -> Scenarios:
    """A column per node, and perhaps a first one of names. A blank cell leaves its node unobserved."""
    with within(path):
        table = read_records(path, sheet, model.nodes)
        labelled = table.headings[0] not in model.nodes and (
            cells.names_rows(table.headings[0]) or not table.headings[0]
        )
        observed, columns = _blank(model, len(table.rows)), []
        for column, heading in list(enumerate(table.headings))[labelled:]:
            name = _spelt_like(heading, model.nodes)
            if name not in model.nodes or name in columns:
                raise InputError(
                    f"the heading {shown(heading)} names no node, or one twice. "
                    f"{suggestion(heading, [*model.nodes, 'name'])}"
                )
            node, known = model.nodes[name], {"": UNOBSERVED}
            for at, row in enumerate(table.rows):
                if (text := row.cells[column]) not in known:
                    with within(f"row {row.number}"):
                        known[text] = state_of(node, _spelt_like(text, node.states))
                observed[model.rows[name], at] = known[text]
            columns.append(name)
    labels = tuple(row.cells[0] for row in table.rows) if labelled else None
    return Scenarios(observed, labels, tuple(columns), snapshots({}, path), table.warnings, table.describe())


def _blank(model: Model, count: int) -> NDArray[np.int32]:
    if count * model.state_count > MOST_RESULTS:
        raise InputError(
            f"{count:,} scenarios of {model.state_count:,} states pass the limit of {MOST_RESULTS:,} results. "
            "Run them in parts."
        )
    return np.full((len(model.nodes), count), UNOBSERVED, dtype=np.int32)


def _spelt_like(text: str, known: Collection[str]) -> str:
    """Spreadsheets change the case of words such as true."""
    alike = [] if text in known else [each for each in known if cells.folded(each) == cells.folded(text)]
    return alike[0] if len(alike) == 1 else text
