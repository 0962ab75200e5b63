"""What moves one probability most: observations, and entries of the tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown
from bayesver.networks.compiled.engine import Engine
from bayesver.networks.model import Node, row_label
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
    if (now := engine.posterior(scenario, 1, [name])) is None:
        raise InputError("sensitivity uses the middle values, at which this evidence is impossible. Remove some of it.")
    probability = float(now[model.spans[name]][state])
    observations = sorted(_observations(engine, scenario, name, state), key=lambda each: each.low - each.high)
    entries = _entries(engine, scenario, name, state, probability) if 0 < probability < 1 else []
    kept = tuple(each for each in observations if each.high - each.low > _NO_EFFECT * each.high)
    return Sensitivity(name, model.nodes[name].states[state], probability, kept, tuple(entries))


def _observations(engine: Engine, scenario: Scenario, asked: str, state: int) -> Iterator[ObservationEffect]:
    """A node that is already given is tried in each of its states, in place of the given one."""
    model = engine.model
    tried = [
        name for name in model.nodes if name != asked and name not in scenario.do and name not in scenario.likelihood
    ]
    effects = _after_each_state(engine, scenario, asked, state, tried)
    for node in map(model.nodes.__getitem__, tried):
        others = replace(scenario, given={name: at for name, at in scenario.given.items() if name != node.name})
        found = _after_each_state(engine, others, asked, state, [node.name]) if node.name in scenario.given else effects
        own = found[model.spans[node.name]]
        for at in range(len(node.states)):
            if (node.name, at) in model.zero_roots:  # Bayes' rule cannot reach it, but a what-if may set it
                forced = engine.posterior(others.also_given({node.name: at}), 1, [asked])
                own[at] = np.nan if forced is None else forced[model.spans[asked]][state]
        low, high = int(np.nanargmin(own)), int(np.nanargmax(own))
        yield ObservationEffect(node.name, float(own[low]), node.states[low], float(own[high]), node.states[high])


def _after_each_state(engine: Engine, scenario: Scenario, asked: str, state: int, names: Sequence[str]) -> Array:
    """The target's probability once a state is observed, or NaN if it cannot be. By Bayes' rule two passes give all."""
    before = engine.posterior(scenario, 1, [*names, asked])
    if before is None:
        return np.full(engine.model.state_count, np.nan)
    probability = before[engine.model.spans[asked]][state]
    with_target = engine.posterior(_with_target(scenario, asked, state), 1, [*names, asked]) if probability else None
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.minimum(probability * (0 if with_target is None else with_target) / before, 1))


def _with_target(scenario: Scenario, asked: str, state: int) -> Scenario:
    likelihood = {name: weights for name, weights in scenario.likelihood.items() if name != asked}
    return replace(scenario, given={**scenario.given, asked: state}, likelihood=likelihood)


def _entries(engine: Engine, scenario: Scenario, asked: str, state: int, probability: float) -> list[EntryEffect]:
    """The chance of the evidence is linear in an entry, and so is that of the evidence with the target.

    Two passes therefore give the exact effect of every entry. Entries of 0 and 1 are logic, and are left alone.
    """
    model, effects = engine.model.tabular, []
    relevant = model.with_ancestors([asked, *scenario.given, *scenario.likelihood])
    names = [name for name, node in scenario.apply(model).items() if name in relevant and node is model.nodes[name]]
    joints = [engine.families(each, 1, names) for each in (_with_target(scenario, asked, state), scenario)]
    gate_of = {link.name: gate for gate in engine.model.nodes.values() for link in gate.chain}
    for name in names:
        gate = gate_of.get(name)
        node, table, moved = model.nodes[name], model.nodes[name].table(), []
        for factor in (1 / ODDS_FACTOR, ODDS_FACTOR):
            rest = 1 / (1 + (factor - 1) * table)  # how the row's other entries scale
            changes = [
                1 + (factor - 1) * rest * joint[name] + (rest - 1) * joint[name].sum(-1, keepdims=True)
                for joint in joints
            ]
            moved.append(probability * changes[0] / changes[1])
        swing = np.where((table > 0) & (table < 1), abs(moved[1] - moved[0]), 0)
        if len(node.states) == 2:
            swing[..., 0 if gate and gate.stated_active else 1] = 0  # the mirror image of the other
        parents = [(parent, model.nodes[parent].states) for parent in node.parents]
        candidates = np.flatnonzero(swing > _NO_EFFECT * probability)
        for flat in candidates[np.argsort(-swing.ravel()[candidates], kind="stable")[:MOST_ENTRIES_RANKED]]:
            index = tuple(map(int, np.unravel_index(flat, table.shape)))
            entry = _link_label(gate, node) if gate else f"{name}={node.states[index[-1]]}{row_label(parents, index)}"
            figures = (float(each[index]) for each in (table, *moved))
            effects.append(EntryEffect(entry, gate.name if gate else name, *figures))
    return sorted(effects, key=lambda each: -abs(each.when_raised - each.when_lowered))[:MOST_ENTRIES_RANKED]


def _link_label(gate: Node, link: Node) -> str:
    """Each node of a wide noisy-OR's chain holds one of the user's figures."""
    return f"{gate.name}: link from {link.parents[-1]}" if link.parents else f"{gate.name}: leak"
