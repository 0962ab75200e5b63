"""The network as users hold it, and `query`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from bayesver.errors import InputError, counted, shown, within
from bayesver.forms import check_argument, fraction, one_of
from bayesver.holders import FilePath, Holder
from bayesver.networks.answering import ENGINES, answer
from bayesver.networks.batch import Batch, answer_many, read_scenarios, scenarios_from
from bayesver.networks.compiled.engine import Engine
from bayesver.networks.documents import build_model
from bayesver.networks.formats import read_network, write_network
from bayesver.networks.model import VERTICES, Model
from bayesver.networks.result import Answer
from bayesver.networks.scenario import Scenario, state_of
from bayesver.networks.sensitivity import analyse


class Network(Holder[Model]):
    """A discrete Bayesian network, crisp or fuzzy. The arguments have the keys of the model file's tables."""

    def __init__(
        self,
        *,
        nodes: Sequence[Mapping[str, Any]],
        experts: Mapping[str, Any] | None = None,
        therp: Mapping[str, Any] | None = None,
        title: str | None = None,
    ) -> None:
        self._hold(build_model({"node": nodes, "experts": experts, "therp": therp, "title": title}))

    @classmethod
    def from_pgmpy(cls, model: Any) -> Self:
        """A crisp network from a `DiscreteBayesianNetwork`. Names of nodes and states become text."""
        from bayesver.networks.pgmpy_adapter import from_pgmpy

        return cls._of(from_pgmpy(model))

    @property
    def states(self) -> dict[str, tuple[str, ...]]:
        """Each node's states, by the node's name."""
        return {name: node.states for name, node in self._held.nodes.items()}

    def to_pgmpy(self, vertex: str = "middle") -> Any:
        """A `DiscreteBayesianNetwork` of the "low", "middle" or "high" values, with its rows normalised."""
        from bayesver.networks.pgmpy_adapter import to_pgmpy

        return to_pgmpy(self._held.nodes, _vertex_index(vertex))

    def save(self, path: FilePath, *, vertex: str | None = None) -> list[str]:
        """Write BIF or XDSL, by the name's ending, and return a warning for whatever was left out or renamed.

        These formats are crisp, so a fuzzy network needs the `vertex` to write.
        """
        model = self._held
        if model.fuzzy and vertex is None:
            raise InputError('BIF and XDSL cannot hold triangles. Choose a vertex to write: "low", "middle" or "high".')
        return [*model.warnings, *write_network(model, Path(path), _vertex_index(vertex or "middle"))]

    def query(
        self,
        given: Mapping[str, Any] | None = None,
        *,
        do: Mapping[str, Any] | None = None,
        likelihood: Mapping[str, Sequence[float]] | None = None,
        targets: Sequence[str] | str | None = None,
        alpha: float = 0.0,
        engine: str | None = None,
        sensitivity: tuple[str, Any] | None = None,
    ) -> Answer:
        """The posteriors of `targets`, by default all nodes.

        `given` observes states, `do` forces them whatever their parents are, and `likelihood` weights a node's
        states. `alpha`, from 0 to 1, shrinks the ranges behind the bounds towards the middle values. `engine` is
        "compiled" or "pgmpy". `sensitivity`, a node and a state, also ranks what moves that probability most.
        """
        model = self._held
        with within(model.path):
            scenario, alpha = Scenario.of(model, given, do, likelihood), check_argument("alpha", alpha, fraction)
            engine = engine and check_argument("engine", engine, one_of(ENGINES))
            if sensitivity is None:
                return answer(self._engine, scenario, self._targets(targets), alpha, engine)
            with within("sensitivity"):
                if isinstance(sensitivity, str) or len(sensitivity) != 2:
                    raise InputError(f"{shown(sensitivity)} must be a node and one of its states.")
                node = model.node(sensitivity[0])
                state = state_of(node, sensitivity[1])
            found = answer(self._engine, scenario, self._targets(targets or node.name), alpha, engine)
            return replace(found, sensitivity=analyse(self._engine, scenario, node.name, state))

    def query_many(
        self,
        scenarios: Sequence[Mapping[str, Any]] | FilePath,
        *,
        given: Mapping[str, Any] | None = None,
        do: Mapping[str, Any] | None = None,
        likelihood: Mapping[str, Sequence[float]] | None = None,
        targets: Sequence[str] | str | None = None,
        alpha: float = 0.0,
        sheet: str | None = None,
    ) -> Batch:
        """Many what-ifs, each a dictionary of observed states or a row of a table. The other options apply to all."""
        model = self._held
        if isinstance(scenarios, str | os.PathLike):
            cases = read_scenarios(model, Path(scenarios), sheet)
        else:
            cases = scenarios_from(model, scenarios)
        with within(model.path):
            common, alpha = Scenario.of(model, given, do, likelihood), check_argument("alpha", alpha, fraction)
            return answer_many(self._engine, cases, common, self._targets(targets), alpha)

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._held)

    def _targets(self, targets: Sequence[str] | str | None) -> list[str]:
        if not targets:
            return list(self._held.nodes)
        with within("target"):
            return list(
                dict.fromkeys(
                    self._held.node(name).name for name in ([targets] if isinstance(targets, str) else targets)
                )
            )

    def __repr__(self) -> str:
        return f"<{'Fuzzy' if self._held.fuzzy else 'Crisp'} network of {counted(len(self._held.nodes), 'node')}>"


def _vertex_index(vertex: str) -> int:
    return VERTICES.index(check_argument("vertex", vertex, one_of(VERTICES)))


def load_network(path: FilePath) -> Network:
    """Read and check a network in TOML, BIF, XMLBIF, Hugin NET or GeNIe XDSL. The last four may be gzipped."""
    return Network._of(Network._open(path, read_network))


def query(model: Network | FilePath, given: Mapping[str, Any] | None = None, **options: Any) -> Answer:
    """Answer a what-if on a network or its file. The options are those of `Network.query`."""
    return (model if isinstance(model, Network) else load_network(model)).query(given, **options)
