"""A batch of what-ifs as a table."""

import math

from bayesver.networks.batch import Batch
from bayesver.networks.compiled.engine import UNOBSERVED
from bayesver.reports.blocks import Grid, Headline, Line
from bayesver.reports.notices import cautions
from bayesver.reports.numbers import chance
from bayesver.reports.subjects import summary

MOST_ROWS = 30


@summary.register
def _summary(result: Batch) -> list[Line]:
    name = focus(result)
    states = result.model.nodes[name].states
    rows = [
        [label(result, row), *("impossible" if math.isnan(value) else chance(value) for value in values)]
        for row, values in enumerate(result[name][:MOST_ROWS].tolist())
    ]
    caption = f"{name}, in the first {MOST_ROWS}" if len(result) > MOST_ROWS else name
    headline = Headline(f"{len(result) - result.impossible.sum():,} of {len(result):,} scenarios are possible.")
    return [headline, Grid(["Scenario", *states], rows, caption=caption), *cautions(result.notices)]


def focus(result: Batch) -> str:
    return result.model.leading_node(result.targets, result.scenarios.columns or ())


def label(result: Batch, row: int) -> str:
    named = result.scenarios.labels[row] if result.scenarios.labels else ""
    return named or ", ".join(f"{name}={state}" for name, state in result.given(row).items()) or "nothing given"


def table(result: Batch) -> list[list[str | float]]:
    """The scenarios as they were given, then each one's status and probabilities, under a row of headings."""
    model, scenarios = result.model, result.scenarios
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
