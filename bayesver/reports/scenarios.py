"""A batch of what-ifs as a table."""

import math

from bayesver.networks.batch import Batch
from bayesver.networks.compiled.engine import UNOBSERVED
from bayesver.reports.blocks import Caution, Grid, Headline, Line
from bayesver.reports.numbers import chance

MOST_ROWS = 30


def summary(result: Batch) -> list[Line]:
    name = focus(result)
    states = result._inputs.nodes[name].states
    rows = [
        [label(result, row), *("impossible" if math.isnan(value) else chance(value) for value in values)]
        for row, values in enumerate(result[name][:MOST_ROWS].tolist())
    ]
    caption = name + f", in the first {MOST_ROWS}" * (len(result) > MOST_ROWS)
    headline = Headline(f"{len(result) - result.impossible.sum():,} of {len(result):,} scenarios are possible.")
    return [headline, Grid(["Scenario", *states], rows, caption=caption), *map(Caution, result.warnings)]


def focus(result: Batch) -> str:
    return result._inputs.leading_node(result.targets, result._scenarios.columns or ())


def label(result: Batch, row: int) -> str:
    named = result._scenarios.labels[row] if result._scenarios.labels else ""
    return named or ", ".join(f"{name}={state}" for name, state in result._given(row).items()) or "nothing given"


def table(result: Batch) -> list[list[str | float]]:
    """The scenarios as they were given, then each one's status and probabilities, under a row of headings."""
    model, scenarios = result._inputs, result._scenarios
    columns: list[list[str | float]] = [["name", *scenarios.labels]] if scenarios.labels else []
    for name in scenarios.columns or ():
        states = dict(enumerate(model.nodes[name].states)) | {UNOBSERVED: ""}
        columns.append([name, *map(states.__getitem__, scenarios.observed[model.rows[name]].tolist())])
    columns.append(["status", *("impossible" if impossible else "ok" for impossible in result.impossible)])

    def add(heading: str, values: list[float]) -> None:
        columns.append([heading, *("" if math.isnan(value) else value for value in values)])

    if result.conditional_hep is not None:
        add("conditional_hep", result.conditional_hep.tolist())
    for name in result.targets:
        parts = {"P": result[name]}
        if model.fuzzy:
            parts["lower"], parts["upper"], kinds = result.bounds(name)
            columns.append([f"bounds({name})", *(kind or "" for kind in kinds)])
        for prefix, values in parts.items():
            for state, column in zip(model.nodes[name].states, values.T.tolist(), strict=True):
                add(f"{prefix}({name}={state})", column)
    return [list(row) for row in zip(*columns, strict=True)]
