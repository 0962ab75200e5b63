"""What moves one probability most: observations, and entries of the tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bayesver.core.errors import InputError, shown
from bayesver.networks.compiled.engine import UNOBSERVED, Engine
from bayesver.networks.model import row_label
from bayesver.networks.scenario import Scenario

ODDS_FACTOR = 2
MOST_ENTRIES_RANKED = 50
_NO_EFFECT = 1e-12


@dataclass(frozen=True)
class ObservationEffect:
    """The probability's extremes over the states that could be observed at `node`."""

    node: str
    low: float
    low_state: str
    high: float
    high_state: str


@dataclass(frozen=True)
class EntryEffect:
    """The probability with one entry's odds divided and multiplied by 2, the rest of its row keeping in proportion."""

    entry: str
    node: str
    value: float
    when_lowered: float
    when_raised: float


@dataclass(frozen=True)
class Sensitivity:
    node: str
    state: str
    probability: float
    observations: tuple[ObservationEffect, ...]
    entries: tuple[EntryEffect, ...]


def analyse(engine: Engine, scenario: Scenario, name: str, state: int) -> Sensitivity:
    """A fuzzy model is analysed at its middle values."""
    model = engine.model
    if name in scenario.fixed:
        raise InputError(f"sensitivity is asked for {shown(name)}, which the question fixes. Choose another node.")
    if (now := engine.posterior(scenario, 1)) is None:
        raise InputError("sensitivity uses the middle values, at which this evidence is impossible. Remove some of it.")
    target = model.spans[name].start + state
    observations = sorted(_observations(engine, scenario, name, target), key=lambda each: each.low - each.high)
    entries = _entries(engine, scenario, name, state, float(now[target])) if 0 < now[target] < 1 else []
    kept = tuple(each for each in observations if each.high - each.low > _NO_EFFECT)
    return Sensitivity(name, model.nodes[name].states[state], float(now[target]), kept, tuple(entries))


def _observations(engine: Engine, scenario: Scenario, asked: str, target: int) -> Iterator[ObservationEffect]:
    """A node that is already given is tried in each of its states, in place of the given one."""
    model = engine.model
    tried = [
        name for name in model.nodes if name != asked and name not in scenario.do and name not in scenario.likelihood
    ]
    cases = [(model.rows[name], state) for name in tried for state in range(len(model.nodes[name].states))]
    observed = np.full((len(model.nodes), len(cases)), UNOBSERVED, dtype=np.int32)
    for name, state in scenario.given.items():
        observed[model.rows[name]] = state
    for column, (row, state) in enumerate(cases):
        observed[row, column] = state
    values = np.empty(len(cases))
    for chosen, found in engine.posteriors(observed, replace(scenario, given={}), 1):
        values[chosen] = np.where(found[model.spans[asked]].any(axis=0), found[target], np.nan)
    start = 0
    for node in map(model.nodes.__getitem__, tried):
        own, start = values[start : start + len(node.states)], start + len(node.states)
        low, high = int(np.nanargmin(own)), int(np.nanargmax(own))
        yield ObservationEffect(node.name, float(own[low]), node.states[low], float(own[high]), node.states[high])


def _entries(engine: Engine, scenario: Scenario, asked: str, state: int, probability: float) -> list[EntryEffect]:
    """The chance of the evidence is linear in an entry, and so is that of the evidence with the target.

    Two passes therefore give the exact effect of every entry. Entries of 0 and 1 are logic, and are left alone.
    """
    model = engine.model
    likelihood = {name: weights for name, weights in scenario.likelihood.items() if name != asked}
    with_target = replace(scenario, given={**scenario.given, asked: state}, likelihood=likelihood)
    joints, effects = (engine.families(with_target, 1), engine.families(scenario, 1)), []
    for name, node in scenario.apply(model).items():
        table, moved = node.table(), []
        if node is not model.nodes[name]:
            continue
        for factor in (1 / ODDS_FACTOR, ODDS_FACTOR):
            rest = 1 / (1 + (factor - 1) * table)  # how the row's other entries scale
            changes = [
                1 + (factor - 1) * rest * joint[name] + (rest - 1) * joint[name].sum(-1, keepdims=True)
                for joint in joints
            ]
            moved.append(probability * changes[0] / changes[1])
        swing = np.where((table > 0) & (table < 1), abs(moved[1] - moved[0]), 0)
        if len(node.states) == 2:
            swing[..., 1] = 0  # the mirror image of the first
        parents = [(parent, model.nodes[parent].states) for parent in node.parents]
        for flat in np.argsort(-swing, axis=None, kind="stable")[:MOST_ENTRIES_RANKED]:
            index = tuple(map(int, np.unravel_index(flat, table.shape)))
            if swing[index] > _NO_EFFECT:
                entry = f"{name}={node.states[index[-1]]}{row_label(parents, index)}"
                effects.append(
                    EntryEffect(entry, name, float(table[index]), float(moved[0][index]), float(moved[1][index]))
                )
    return sorted(effects, key=lambda each: -abs(each.when_raised - each.when_lowered))[:MOST_ENTRIES_RANKED]
