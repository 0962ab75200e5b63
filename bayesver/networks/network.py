"""The network as users hold it, and `query`."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

from bayesver.errors import counted, within
from bayesver.forms import check_argument, fraction, one_of
from bayesver.holders import FilePath, Holder
from bayesver.networks.answering import answer
from bayesver.networks.documents import build_model, read_toml
from bayesver.networks.model import VERTICES, Model
from bayesver.networks.result import Answer
from bayesver.networks.scenario import Scenario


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

        return to_pgmpy(self._held.nodes, VERTICES.index(check_argument("vertex", vertex, one_of(VERTICES))))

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
        model = self._held
        with within(model.path):
            scenario = Scenario.of(model, given, do, likelihood)
            with within("target"):
                wanted = [targets] if isinstance(targets, str) else targets or model.nodes
                names = list(dict.fromkeys(model.node(name).name for name in wanted))
            return answer(model, scenario, names, check_argument("alpha", alpha, fraction))

    def __repr__(self) -> str:
        return f"<{'Fuzzy' if self._held.fuzzy else 'Crisp'} network of {counted(len(self._held.nodes), 'node')}>"


def load_network(path: FilePath) -> Network:
    """Read and check a network's file."""
    return Network._of(Network._open(path, read_toml))


def query(model: Network | FilePath, given: Mapping[str, Any] | None = None, **options: Any) -> Answer:
    """Answer a what-if on a network or its file. The options are those of `Network.query`."""
    return (model if isinstance(model, Network) else load_network(model)).query(given, **options)
