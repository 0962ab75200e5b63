"""The network as users hold it, and `query`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from bayesver.errors import InputError, counted, shown, within
from bayesver.forms import check_argument, fraction, one_of
from bayesver.networks.answering import answer
from bayesver.networks.documents import build_model, read_toml
from bayesver.networks.model import VERTICES, Model
from bayesver.networks.result import Answer
from bayesver.networks.scenario import Scenario


@dataclass(frozen=True, init=False, repr=False)
class Network:
    """A discrete Bayesian network, crisp or fuzzy. The arguments have the keys of the model file's tables."""

    _model: Model

    def __init__(
        self,
        *,
        nodes: Sequence[Mapping[str, Any]],
        experts: Mapping[str, Any] | None = None,
        therp: Mapping[str, Any] | None = None,
        title: str | None = None,
    ) -> None:
        model = build_model({"node": nodes, "experts": experts, "therp": therp, "title": title})
        object.__setattr__(self, "_model", model)

    @classmethod
    def _of(cls, model: Model) -> Self:
        network = object.__new__(cls)
        object.__setattr__(network, "_model", model)
        return network

    @classmethod
    def from_pgmpy(cls, model: Any) -> Self:
        """A crisp network from a `DiscreteBayesianNetwork`. Names of nodes and states become text."""
        from bayesver.networks.pgmpy_adapter import from_pgmpy

        return cls._of(from_pgmpy(model))

    @property
    def states(self) -> dict[str, tuple[str, ...]]:
        """Each node's states, by the node's name."""
        return {name: node.states for name, node in self._model.nodes.items()}

    def to_pgmpy(self, vertex: str = "middle") -> Any:
        """A `DiscreteBayesianNetwork` of the "low", "middle" or "high" values, with its rows normalised."""
        from bayesver.networks.pgmpy_adapter import to_pgmpy

        return to_pgmpy(self._model.nodes, VERTICES.index(check_argument("vertex", vertex, one_of(VERTICES))))

    def query(
        self,
        given: Mapping[str, Any] | None = None,
        *,
        do: Mapping[str, Any] | None = None,
        likelihood: Mapping[str, Sequence[float]] | None = None,
        targets: Sequence[str] | str | None = None,
        alpha: float = 0.0,
    ) -> Answer:
        """The posteriors of `targets`, by default all nodes.

        `given` observes states, `do` forces them whatever their parents are, and `likelihood` weights a node's
        states. `alpha`, from 0 to 1, shrinks the ranges behind the bounds towards the middle values.
        """
        model = self._model
        with within(model.path):
            scenario = Scenario.of(model, given, do, likelihood)
            with within("target"):
                wanted = [targets] if isinstance(targets, str) else targets or model.nodes
                names = list(dict.fromkeys(model.node(name).name for name in wanted))
            return answer(model, scenario, names, check_argument("alpha", alpha, fraction))

    def __repr__(self) -> str:
        return f"<{'Fuzzy' if self._model.fuzzy else 'Crisp'} network of {counted(len(self._model.nodes), 'node')}>"


def load_network(path: str | os.PathLike[str]) -> Network:
    """Read and check a network's file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the model is {shown(path)}, but must be a file's path.")
    with within(path):
        return Network._of(read_toml(Path(path)))


def query(model: Network | str | os.PathLike[str], given: Mapping[str, Any] | None = None, **options: Any) -> Answer:
    """Answer a what-if on a network or its file. The options are those of `Network.query`."""
    return (model if isinstance(model, Network) else load_network(model)).query(given, **options)
