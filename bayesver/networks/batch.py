"""Many what-ifs at once."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayesver.core.arguments import check_argument
from bayesver.core.arraylike import is_frame, rows_of
from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.forms import whole
from bayesver.core.notices import Notice, notice
from bayesver.core.results import Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.files import cells
from bayesver.files.headings import Heading
from bayesver.files.reading import InputFiles
from bayesver.files.records import Records, read_records
from bayesver.networks.answering import VERTEX_WEIGHTS, bounds_of
from bayesver.networks.compiled.engine import UNOBSERVED, Engine
from bayesver.networks.model import Model
from bayesver.networks.scenario import Scenario, state_of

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
    table: Records | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Batch(Result):
    """The posteriors of many what-ifs. `batch[node]` is an array of scenarios by states, NaN where `impossible`.

    `len(batch)` counts the scenarios. `node in batch`, and a loop over the batch, go by the nodes.
    """

    impossible: NDArray[np.bool_]
    targets: tuple[str, ...]
    alpha: float
    notices: tuple[Notice, ...]
    model: Model
    scenarios: Scenarios
    common: Scenario
    _probabilities: Array
    _engine: Engine

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return (*self.model.snapshots, *self.scenarios.snapshots)

    def __contains__(self, node: object) -> bool:
        return isinstance(node, str) and node in self.model.nodes

    def __iter__(self) -> Iterator[str]:
        return iter(self.targets)

    def __len__(self) -> int:
        return len(self.impossible)

    def __getitem__(self, node: str) -> Array:
        name = self.model.node(node).name
        if self._engine.fills_every_node_of_a_batch or name in self._filled:
            return self._probabilities[self.model.spans[name]].T
        return answer_many(self._engine, self.scenarios, self.common, [name], self.alpha)[name]

    def bounds(self, node: str) -> tuple[Array, Array, list[str | None]]:
        """The lower and upper bounds, shaped like `batch[node]`, and each row's kind. Each takes its own search.

        Parameters
        ----------
        node : str

        Examples
        --------
        >>> batch = bayesver.load_network("cooling-fault-tree.toml").query_many([{"power": "works"}])
        >>> lower, upper, kinds = batch.bounds("cooling")
        >>> bool(lower[0, 0] < batch["cooling"][0, 0] < upper[0, 0]), kinds
        (True, ['exact'])
        """
        if self.model.node(node).name not in self._bounds:
            lower, upper, kinds = np.array(self[node]), np.array(self[node]), []
            for row in range(len(self)):
                kinds.append(None if self.impossible[row] else "exact")
                if self.model.fuzzy and not self.impossible[row]:
                    found = bounds_of(self.model, self._scenario(row), [node], self.alpha)[0][node]
                    lower[row], upper[row] = found.lower[: lower.shape[1]], found.upper[: lower.shape[1]]
                    kinds[row] = "exact" if found.exact else "outer"
            self._bounds[node] = lower, upper, kinds
        return self._bounds[node]

    def to_dict(self) -> dict[str, Any]:
        model, labels, rows = self.model, self.scenarios.labels, []
        for row in range(len(self)):
            marginals: dict[str, dict[str, Any]] = {}
            for name in () if self.impossible[row] else self.targets:
                marginals[name] = {"states": model.nodes[name].states, "probability": self[name][row]}
                if model.fuzzy:
                    lower, upper, kinds = self.bounds(name)
                    marginals[name] |= {"lower": lower[row], "upper": upper[row], "bounds": kinds[row]}
            entry = {
                "name": labels[row] if labels else None,
                "given": self.given(row),
                "impossible": self.impossible[row],
            }
            rows.append({**entry, "marginals": marginals})
            if (heps := self.conditional_hep) is not None:
                rows[-1]["conditional_hep"] = heps[row]
        return dict(plain({"scenarios": rows, "file": model.path and str(model.path), **messages(self.notices)}))

    def to_frame(self) -> Any:
        """The probabilities, with a row per scenario and a column per target and state."""
        columns = {
            (name, state): column
            for name in self.targets
            for state, column in zip(self.model.nodes[name].states, self[name].T, strict=True)
        }
        table = frame(columns).rename_axis(columns=["node", "state"])
        return table.set_axis(list(self.scenarios.labels)) if self.scenarios.labels else table

    @cached_property
    def conditional_hep(self) -> Array | None:
        therp = self.model.therp
        return self[therp.node] @ therp.error_probabilities if therp else None

    @cached_property
    def _filled(self) -> set[str]:
        return set(self.model.with_therp(self.targets))

    @cached_property
    def _bounds(self) -> dict[str, tuple[Array, Array, list[str | None]]]:
        return {}

    def _scenario(self, row: int) -> Scenario:
        states = zip(self.model.nodes, self.scenarios.observed[:, row].tolist(), strict=True)
        return self.common.also_given({name: at for name, at in states if at != UNOBSERVED})

    def given(self, row: int) -> dict[str, str]:
        """What was observed in one scenario.

        Parameters
        ----------
        row : int
            Its position, from 0.

        Examples
        --------
        >>> bayesver.load_network("cooling-fault-tree.toml").query_many([{}, {"power": "fails"}]).given(1)
        {'power': 'fails'}
        """
        row = check_argument("row", row, whole(0, len(self) - 1))
        return {name: self.model.nodes[name].states[state] for name, state in self._scenario(row).given.items()}


def answer_many(engine: Engine, scenarios: Scenarios, common: Scenario, targets: Sequence[str], alpha: float) -> Batch:
    model, count = engine.model, scenarios.observed.shape[1]
    for name in (*common.fixed, *common.likelihood):
        if (scenarios.observed[model.rows[name]] != UNOBSERVED).any():
            raise InputError(
                f"node {shown(name)} is set both for all scenarios and in one of them. Keep one of the two."
            )
    probabilities = np.zeros((model.state_count, count))
    first = model.spans[next(iter(model.nodes if engine.fills_every_node_of_a_batch else targets))]
    for vertex in model.vertices:
        for chosen, found in engine.posteriors(scenarios.observed, common, vertex, model.with_therp(targets)):
            probabilities[:, chosen] = (
                probabilities[:, chosen] + VERTEX_WEIGHTS[vertex] * found if model.fuzzy else found
            )
    totals = probabilities[first].sum(axis=0)
    impossible, notices = totals == 0, [*model.notices, *(scenarios.table.notices if scenarios.table else ())]
    if model.fuzzy:
        if partly := int(np.count_nonzero((totals > 0) & (totals < sum(VERTEX_WEIGHTS) - 0.5))):
            notices.append(notice("scenarios_partly_impossible", count=partly))
        probabilities /= np.where(impossible, 1, totals)
    if impossible.any():
        probabilities[:, impossible] = np.nan
        notices.append(notice("scenarios_impossible", count=int(impossible.sum()), scenarios=count))
    if any(
        (scenarios.observed[model.rows[name]] == state).any() or common.given.get(name) == state
        for name, state in model.zero_roots
    ):
        notices.append(notice("zero_root_in_scenarios"))
    probabilities.flags.writeable = impossible.flags.writeable = False
    return Batch(impossible, tuple(targets), alpha, tuple(notices), model, scenarios, common, probabilities, engine)


def scenarios_from(model: Model, given: Any) -> Scenarios:
    labels = None
    if is_frame(given) and "name" not in model.nodes:
        given = rows_of(given, "scenarios")
        if any("name" in row for row in given):
            labels = tuple(str(row.pop("name", "")) for row in given)
    elif not isinstance(given, list):
        given = rows_of(given.reset_index(drop=True) if is_frame(given) else given, "scenarios")
    if not isinstance(given, list):
        raise InputError(
            "the scenarios must be a list of dictionaries, a DataFrame or a table's path. For a single one, use query."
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
    return Scenarios(observed, labels)


def read_scenarios(model: Model, path: Path, sheet: str | None) -> Scenarios:
    """A column per node, and perhaps a first one of names. A blank cell leaves its node unobserved."""
    with within(path):
        file = InputFiles().read(path)
        table = read_records(file, sheet, model.nodes)
        has_names = table.headings[0] not in model.nodes and (
            Heading(table.headings[0]).names_the_rows or not table.headings[0]
        )
        observed, columns = _blank(model, len(table.rows)), []
        for column, heading in list(enumerate(table.headings))[has_names:]:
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
    labels = tuple(row.cells[0] for row in table.rows) if has_names else None
    return Scenarios(observed, labels, tuple(columns), (file,), table)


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
