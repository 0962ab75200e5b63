"""A what-if question, and the network as that question leaves it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from bayesver.core.arraylike import Converter, labelled
from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import Refusal, number
from bayesver.networks.forms import state_name
from bayesver.networks.model import Model, Node


@dataclass(frozen=True)
class Scenario:
    """States are held by their index."""

    given: Mapping[str, int] = field(default_factory=dict)
    do: Mapping[str, int] = field(default_factory=dict)
    likelihood: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        model: Model,
        given: Mapping[str, Any] | None = None,
        do: Mapping[str, Any] | None = None,
        likelihood: Mapping[str, Sequence[float]] | None = None,
    ) -> Self:
        parts: dict[str, dict[str, Any]] = {}
        for key, settings in (("given", given), ("do", do), ("likelihood", likelihood)):
            settings = settings if settings is None or type(settings) is dict else labelled(settings)
            if not isinstance(settings, Mapping | None):
                raise InputError(f"{key} is {shown(settings)}, but must be a dictionary whose keys are nodes.")
            read = _likelihood if key == "likelihood" else state_of
            with within(key):
                parts[key] = {name: read(model.node(name), value) for name, value in (settings or {}).items()}
            for earlier in parts.keys() - {key}:
                if twice := sorted(parts[earlier].keys() & parts[key].keys()):
                    raise InputError(f"node {shown(twice[0])} is in both {earlier} and {key}. Keep one of them.")
        return cls(**parts)

    def as_arguments(self, model: Model) -> dict[str, Any]:
        """Those of `of`."""
        return {
            "given": {name: model.nodes[name].states[state] for name, state in self.given.items()},
            "do": {name: model.nodes[name].states[state] for name, state in self.do.items()},
            "likelihood": {name: weights.tolist() for name, weights in self.likelihood.items()},
        }

    def __bool__(self) -> bool:
        return bool(self.given or self.do or self.likelihood)

    @property
    def fixed(self) -> dict[str, int]:
        return {**self.given, **self.do}

    def also_given(self, given: Mapping[str, int]) -> Self:
        return replace(self, given={**self.given, **given})

    def apply(self, model: Model) -> dict[str, Node]:
        """The nodes, with each one that is set from outside made a certain root. A given root counts as set."""
        nodes = dict(model.tabular.nodes)
        for name, state in self.fixed.items():
            if name in self.do or not nodes[name].parents:
                nodes[name] = replace(nodes[name], parents=(), values=np.eye(len(nodes[name].states))[[state]])
        return nodes

    def describe(self, model: Model) -> str:
        settings = [f"{name}={model.nodes[name].states[state]}" for name, state in self.fixed.items()]
        return ", ".join([*settings, *(f"a likelihood on {name}" for name in self.likelihood)])


def state_of(node: Node, value: object) -> int:
    return node.state_index(value if str(value) in node.states else state_name(value))


def _likelihood(node: Node, values: Any) -> Array:
    try:
        ordered = Converter(columns={"weights": node.states}).value(values, "weights")
        weights = np.array([number(value) for value in ordered])
    except (Refusal, TypeError):
        weights = np.zeros(0)
    if len(weights) != len(node.states) or weights.min() < 0 or not weights.any():
        raise InputError(
            f"node {shown(node.name)} has {shown(values)}, but needs {len(node.states)} numbers, one for each state, "
            "with none below 0 and at least one above."
        )
    return np.asarray(weights / weights.max())
