"""The result of `query`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from bayesver.core.errors import InputError, shown
from bayesver.core.notices import Notice
from bayesver.core.results import Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.networks.active_states import sounds_active
from bayesver.networks.model import Model
from bayesver.networks.scenario import Scenario
from bayesver.networks.sensitivity import Sensitivity

Row = tuple[float, ...]
MOST_NEARBY, MOST_MOVED = 20, 10
_BY_STATE = ("probability", "lower", "upper", "baseline", "change")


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
class Move:
    node: str
    state: str
    baseline: float
    probability: float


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

    marginals: Mapping[str, Marginal]
    conditional_hep: ErrorProbability | None
    alpha: float
    engine: str
    notices: tuple[Notice, ...]
    model: Model
    scenario: Scenario
    nearby: Mapping[str, Marginal]
    """The nodes near the question that were not asked about, without bounds."""
    sensitivity: Sensitivity | None = None

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.model.snapshots

    @property
    def neighbourhood(self) -> dict[str, Marginal]:
        """The nodes nearest the question, for a picture."""
        known = {**self.nearby, **self.marginals}
        names = near_the_question(self.model, self.scenario, list(self.marginals))
        return {name: known[name] for name in names if name in known}

    def leading_state(self, name: str) -> int:
        """The position of the state to speak of: of two, the active one; of more, the likeliest.

        Parameters
        ----------
        name : str
            One of the `marginals`. If nothing says which of its two states is active, it is the rarer.

        Examples
        --------
        >>> bayesver.query("cooling-fault-tree.toml").leading_state("cooling")
        0
        """
        node = self.model.node(name)
        if (marginal := self.marginals.get(name)) is None:
            raise InputError(f"node {shown(name)} was not asked about. Add it to the targets.")
        if len(node.states) != 2:
            return marginal.probability.index(max(marginal.probability))
        usual = marginal.baseline or marginal.probability
        choices = node.stated_active, sounds_active(node.states), usual.index(min(usual))
        return next(state for state in choices if state is not None)

    def moved_most(self) -> list[Move]:
        """The nodes that the what-if moved most, each by one state. A rare event's change counts by its ratio too.

        Examples
        --------
        >>> bayesver.query("cooling-fault-tree.toml", {"power": "fails"}).moved_most()[0].node
        'pumping'
        """
        moves = {}
        for name, marginal in self.marginals.items():
            if marginal.baseline and name not in self.scenario.fixed:
                pairs = list(zip(marginal.baseline, marginal.probability, strict=True))
                gaps = [abs(math.sqrt(now) - math.sqrt(before)) for before, now in pairs]  # as in Hellinger's distance
                state = self.leading_state(name) if len(gaps) == 2 else gaps.index(max(gaps))
                if not math.isclose(*pairs[state], rel_tol=1e-9):
                    moves[Move(name, marginal.states[state], *pairs[state])] = math.hypot(*gaps)
        return sorted(moves, key=lambda move: -round(moves[move], 12))[:MOST_MOVED]

    def to_frame(self) -> Any:
        """A row per node and state, with the figures that this answer has."""
        rows = []
        for name, marginal in self.marginals.items():
            figures = _present({key: getattr(marginal, key) for key in _BY_STATE})
            for at, state in enumerate(marginal.states):
                rows.append({"node": name, "state": state, **{key: column[at] for key, column in figures.items()}})
        return frame(rows, ["node", "state"])

    def to_dict(self) -> dict[str, Any]:
        model, scenario = self.model, self.scenario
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
            **messages(self.notices),
        }
        return dict(plain(content))


def near_the_question(model: Model, scenario: Scenario, targets: Sequence[str]) -> list[str]:
    asked = targets if len(targets) < len(model.nodes) else []
    start = [model.leading_node(targets, scenario.fixed), *scenario.fixed, *scenario.likelihood, *asked]
    return model.nearest(start, MOST_NEARBY)


def _present(part: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in part.items() if value is not None}
