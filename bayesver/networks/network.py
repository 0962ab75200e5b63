"""The network as users hold it, and `query`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from bayesver.core.arguments import FilePath, check_argument, check_path, given_word
from bayesver.core.arraylike import Converter, labelled, names_in, rows_of
from bayesver.core.checked import CheckedInput
from bayesver.core.errors import InputError, counted, shown, within
from bayesver.core.forms import fraction, one_of
from bayesver.core.notices import Notice
from bayesver.core.results import in_english
from bayesver.networks.answering import ENGINES, answer
from bayesver.networks.batch import Batch, answer_many, read_scenarios, scenarios_from
from bayesver.networks.compiled.engine import Engine
from bayesver.networks.documents import build_model
from bayesver.networks.formats import read_network, write_network
from bayesver.networks.model import VERTICES, Model
from bayesver.networks.result import Answer
from bayesver.networks.scenario import Scenario, state_of
from bayesver.networks.sensitivity import analyse


class Network(CheckedInput[Model]):
    """A discrete Bayesian network, crisp or fuzzy.

    Parameters
    ----------
    nodes : list of dict, or DataFrame
        Each has the keys of a model file's `[[node]]`.
    experts, therp : dict, optional
        The model file's tables of those names.
    title : str, optional

    Examples
    --------
    >>> bayesver.Network(nodes=[{"name": "pump", "states": ["fails", "works"], "probabilities": [0.02, "rest"]}])
    <Crisp network of 1 node>
    """

    def __init__(
        self,
        *,
        nodes: Sequence[Mapping[str, Any]],
        experts: Mapping[str, Any] | None = None,
        therp: Mapping[str, Any] | None = None,
        title: str | None = None,
    ) -> None:
        rows = rows_of(nodes, "node")
        if isinstance(rows, list):
            rows = [_plain_node(row, f"node item {position}") for position, row in enumerate(rows, 1)]
        tables = {"node": rows, "experts": experts, "therp": labelled(therp), "title": title}
        self._keep(build_model(Converter().value(tables, "")))

    @classmethod
    def from_pgmpy(cls, model: Any) -> Self:
        """A crisp network from pgmpy's.

        Parameters
        ----------
        model : pgmpy.models.DiscreteBayesianNetwork
            The names of its nodes and states become text.

        Examples
        --------
        >>> bayesver.Network.from_pgmpy(bayesver.load_network("cooling-fault-tree.toml").to_pgmpy())
        <Crisp network of 6 nodes>
        """
        from bayesver.networks.pgmpy_adapter import from_pgmpy

        return cls._of(from_pgmpy(model))

    @property
    def model(self) -> Model:
        return self._checked

    @property
    def states(self) -> dict[str, tuple[str, ...]]:
        """Each node's states, by the node's name."""
        return {name: node.states for name, node in self._checked.nodes.items()}

    def to_pgmpy(self, vertex: str = "middle") -> Any:
        """The network as pgmpy's `DiscreteBayesianNetwork`, with its rows normalised.

        A wide gate becomes a chain of further nodes.

        Parameters
        ----------
        vertex : {"low", "middle", "high"}
            Which of a fuzzy network's values to take.

        Examples
        --------
        >>> bayesver.load_network("cooling-fault-tree.toml").to_pgmpy("high").check_model()
        True
        """
        from bayesver.networks.pgmpy_adapter import to_pgmpy

        return to_pgmpy(self._checked.tabular.nodes, _vertex_index(vertex))

    def save(self, path: FilePath, *, vertex: str | None = None) -> list[str]:
        """Write BIF or XDSL, by the name's ending, and return a warning for whatever was left out or renamed.

        Parameters
        ----------
        path : str or Path
            A name that ends in .bif or .xdsl. For pyAgrum choose .bif, since it misreads GeNIe's XDSL.
        vertex : {"low", "middle", "high"}, optional
            These formats are crisp, so a fuzzy network needs to be told which values to write.

        Examples
        --------
        >>> bayesver.load_network("cooling-fault-tree.toml").save("cooling.bif", vertex="middle")
        []
        """
        return list(in_english(save_network(self, path, vertex)))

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
        """Answer one what-if.

        Parameters
        ----------
        given : dict, optional
            Observed states, by node.
        do : dict, optional
            States that are forced, whatever their parents are.
        likelihood : dict, optional
            Uncertain evidence: a weight for each of a node's states.
        targets : str or list of str, optional
            The nodes whose posteriors are wanted. By default, all.
        alpha : float
            From 0 to 1. It shrinks the ranges behind the bounds towards the middle values.
        engine : {"compiled", "pgmpy"}, optional
        sensitivity : (node, state), optional
            Also rank what moves this probability most.

        Returns
        -------
        Answer

        Examples
        --------
        >>> network = bayesver.load_network("cooling-fault-tree.toml")
        >>> network.query(do={"power": "fails"}, targets="cooling").marginals["cooling"].probability
        (1.0, 0.0)
        """
        model = self._checked
        with within(model.path):
            scenario, alpha = Scenario.of(model, given, do, likelihood), check_argument("alpha", alpha, fraction)
            engine = check_argument("engine", engine, one_of(ENGINES)) if given_word(engine) else None
            if sensitivity is None:
                return answer(self._engine, scenario, self._targets(targets), alpha, engine)
            with within("sensitivity"):
                asked = Converter().value(sensitivity, "it")
                if not isinstance(asked, list) or len(asked) != 2:
                    raise InputError(f"{shown(asked)} must be a node and one of its states.")
                node = model.node(asked[0])
                state = state_of(node, asked[1])
            found = answer(self._engine, scenario, self._targets(targets, [node.name]), alpha, engine)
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
        """Answer many what-ifs at once.

        Parameters
        ----------
        scenarios : list of dict, DataFrame, or the path of a table
            The observed states of each. A missing value leaves its node unobserved.
        given, do, likelihood, targets, alpha
            As for `query`. They apply to every scenario.
        sheet : str, optional
            The table's sheet, in a workbook of several.

        Returns
        -------
        Batch

        Examples
        --------
        >>> network = bayesver.load_network("cooling-fault-tree.toml")
        >>> network.query_many([{"power": "fails"}, {"power": "works"}, {}])["cooling"].shape
        (3, 2)
        """
        model = self._checked
        if isinstance(scenarios, str | os.PathLike):
            cases = read_scenarios(model, Path(scenarios), sheet)
        elif given_word(sheet):
            raise InputError(f"sheet is {shown(sheet)}, but the scenarios are not in a file. Leave it out.")
        else:
            cases = scenarios_from(model, scenarios)
        with within(model.path):
            common, alpha = Scenario.of(model, given, do, likelihood), check_argument("alpha", alpha, fraction)
            return answer_many(self._engine, cases, common, self._targets(targets), alpha)

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._checked)

    def _targets(self, targets: object, default: list[str] | None = None) -> list[str]:
        names = names_in(targets, "targets")
        if names in (None, "", []):
            return default or list(self._checked.nodes)
        with within("target"):
            nodes = [self._checked.node(name) for name in (names if isinstance(names, list) else [names])]
        return list(dict.fromkeys(node.name for node in nodes))

    def __repr__(self) -> str:
        return f"<{'Fuzzy' if self._checked.fuzzy else 'Crisp'} network of {counted(len(self._checked.nodes), 'node')}>"


def _plain_node(node: Any, place: str) -> Any:
    """A Series that is labelled by the node's states, or by its parents, is read by those labels."""
    if not isinstance(node, Mapping):
        return node
    lists = {key: Converter().value(node[key], f"{place}.{key}") for key in ("states", "parents") if key in node}
    states, parents = (each if isinstance(each := lists.get(key), list) else [] for key in ("states", "parents"))
    orders = {"probabilities": states, "scores": states, "opinions": states, "anchors": states, "noisy_or": parents}
    return Converter(columns=orders).value({**node, **lists}, place)


def save_network(network: Network, path: FilePath, vertex: str | None) -> list[Notice]:
    model = network._checked
    if model.fuzzy and vertex is None:
        raise InputError('BIF and XDSL cannot hold triangles. Choose a vertex to write: "low", "middle" or "high".')
    index = _vertex_index(vertex if given_word(vertex) else "middle")
    return [*model.notices, *write_network(model, check_path(path), index)]


def _vertex_index(vertex: object) -> int:
    return VERTICES.index(check_argument("vertex", vertex, one_of(VERTICES)))


def load_network(path: FilePath) -> Network:
    """Read and check a network.

    Parameters
    ----------
    path : str or Path
        A file in TOML; or in BIF, XMLBIF, Hugin NET, GeNIe XDSL, Netica DNET or UnBBayes' XML, gzipped or not.

    Examples
    --------
    >>> bayesver.load_network("cooling-fault-tree.toml")
    <Fuzzy network of 6 nodes>
    """
    return Network._of(Network._open(path, read_network))


def query(model: Network | FilePath, given: Mapping[str, Any] | None = None, **options: Any) -> Answer:
    """Answer a what-if on a network.

    Parameters
    ----------
    model : Network, or the path of its file
    given : dict, optional
        Observed states, by node.
    **options
        Those of `Network.query`.

    Returns
    -------
    Answer

    Examples
    --------
    >>> bayesver.query("cooling-fault-tree.toml", {"power": "fails"}).marginals["cooling"].probability
    (1.0, 0.0)
    """
    return (model if isinstance(model, Network) else load_network(model)).query(given, **options)
