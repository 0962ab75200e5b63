"""The result of `query`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from bayesver.networks.model import Model
from bayesver.networks.scenario import Scenario
from bayesver.networks.sensitivity import Sensitivity
from bayesver.results import Result, plain

Row = tuple[float, ...]


class Marginal(NamedTuple):
    """A node's posterior. A crisp model has no vertices or bounds, and a plain query no baseline or change."""

    states: tuple[str, ...]
    probability: Row
    baseline: Row | None = None
    change: Row | None = None
    vertices: tuple[Row | None, ...] | None = None
    """The posterior at the low, middle and high vertex; None where the evidence is impossible."""
    lower: Row | None = None
    upper: Row | None = None
    bounds: str | None = None


@dataclass(frozen=True)
class ErrorProbability:
    probability: float
    lower: float
    upper: float
    bounds: str
    baseline: float | None = None
    change: float | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Answer(Result):
    """The posteriors of a network under one what-if."""

    _presented_by = "networks"

    marginals: Mapping[str, Marginal]
    conditional_hep: ErrorProbability | None
    alpha: float
    engine: str
    warnings: tuple[str, ...]
    _inputs: Model
    _scenario: Scenario
    sensitivity: Sensitivity | None = None

    def to_dict(self) -> dict[str, Any]:
        model, scenario = self._inputs, self._scenario
        panels = {name: node for name, node in model.nodes.items() if node.panel}
        content = {
            "marginals": {name: _present(marginal._asdict()) for name, marginal in self.marginals.items()},
            **({"conditional_hep": _present(vars(self.conditional_hep))} if self.conditional_hep else {}),
            **(
                {
                    "fused": {name: node.values.T for name, node in panels.items()},
                    "conflict": {name: node.panel for name, node in panels.items()},
                    "alpha": self.alpha,
                }
                if model.fuzzy
                else {}
            ),
            **({"sensitivity": self.sensitivity} if self.sensitivity else {}),
            "given": {name: model.nodes[name].states[state] for name, state in scenario.given.items()},
            "do": {name: model.nodes[name].states[state] for name, state in scenario.do.items()},
            "likelihood": scenario.likelihood,
            "engine": self.engine,
            "file": model.path and str(model.path),
            "title": model.title,
            "warnings": self.warnings,
        }
        return dict(plain(content))


def _present(part: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in part.items() if value is not None}
