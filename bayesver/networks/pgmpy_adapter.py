"""The only module that imports pgmpy."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, within
from bayesver.networks.model import Model, Node, check_rows, check_structure
from bayesver.networks.scenario import Scenario

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # pgmpy warns about its own deprecated modules as it loads them
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.inference import VariableElimination
    from pgmpy.models import DiscreteBayesianNetwork


def to_pgmpy(nodes: Mapping[str, Node], vertex: int) -> Any:
    network = DiscreteBayesianNetwork()
    network.add_nodes_from(nodes)
    for node in nodes.values():
        network.add_edges_from([(parent, node.name) for parent in node.parents])
        network.add_cpds(
            TabularCPD(
                node.name,
                len(node.states),
                node.table(vertex).reshape(-1, len(node.states)).T,
                evidence=list(node.parents),
                evidence_card=[len(nodes[parent].states) for parent in node.parents],
                state_names={name: list(nodes[name].states) for name in (node.name, *node.parents)},
            )
        )
    return network


def from_pgmpy(network: Any) -> Model:
    if not isinstance(network, DiscreteBayesianNetwork):
        raise InputError(f"the model is a {type(network).__name__}, but must be pgmpy's DiscreteBayesianNetwork.")
    tables = {name: network.get_cpds(name) for name in network.nodes}
    for name, table in tables.items():
        if table is None or set(table.variables[1:]) != set(network.get_parents(name)):
            raise InputError(f"node {shown(name)} has no table over its parents. Add its TabularCPD.")
    states = {name: tuple(map(str, table.state_names[name])) for name, table in tables.items()}
    check_structure([(str(name), states[name], list(map(str, table.variables[1:]))) for name, table in tables.items()])
    nodes = {}
    for name, table in tables.items():
        parents, values = table.variables[1:], np.moveaxis(np.array(table.values, dtype=float), 0, -1)
        with within(f"node {shown(name)}"):
            for axis, parent in enumerate(parents):
                listed_here = list(map(str, table.state_names[parent]))
                if sorted(listed_here) != sorted(states[parent]):
                    raise InputError(
                        f"its table gives {shown(parent)} the states {shown(listed_here)}. Use that node's."
                    )
                values = values.take([listed_here.index(state) for state in states[parent]], axis=axis)
            check_rows(values[None], [(str(parent), states[parent]) for parent in parents])
        nodes[str(name)] = Node(str(name), states[name], tuple(map(str, parents)), values[None])
    return Model(nodes)


def posteriors(nodes: Mapping[str, Node], scenario: Scenario, vertex: int, targets: Sequence[str]) -> dict[str, Array]:
    """Each target's posterior. pgmpy does not notice impossible evidence, so the caller must rule that out."""
    hosted = dict(nodes)
    evidence = {name: nodes[name].states[state] for name, state in scenario.fixed.items()}
    for name, weights in scenario.likelihood.items():
        # An observed child with these chances is the same as the likelihood. No node's name starts with a space.
        witness = Node(f" {name}", ("seen", "unseen"), (name,), np.stack([weights, 1 - weights], axis=-1)[None])
        hosted[witness.name], evidence[witness.name] = witness, "seen"
    inference = VariableElimination(to_pgmpy(hosted, vertex))
    # One query each: asked for several, pgmpy builds their joint distribution.
    return {
        name: np.eye(len(nodes[name].states))[scenario.fixed[name]]
        if name in scenario.fixed
        else np.array(inference.query([name], evidence, show_progress=False).values)
        for name in targets
    }
