"""A network from its TOML tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.forms import require_unique, validate
from bayesver.core.notices import Notice, notice
from bayesver.core.snapshots import Snapshot
from bayesver.evidence.mass import ROUNDING
from bayesver.files.documents import Document, read_document
from bayesver.files.reading import identity
from bayesver.networks.forms import TABLE_KEYS, NetworkFile, NodeForm
from bayesver.networks.model import Model, Node, Therp, check_structure
from bayesver.networks.tables import active_index, build_node, is_chained, is_gate

_MOST_EXTENSIONS = 20


def read_toml(document: Document) -> Model:
    return build_model(*_with_bases(document, ()))


def build_model(tables: Mapping[str, Any], snapshots: tuple[Snapshot, ...] | None = None) -> Model:
    """Without `snapshots`, the tables were given in Python."""
    form = validate(NetworkFile, tables)
    sizes = {node.name: len(node.states) for node in form.node}
    chained = {node.name for node in form.node if is_chained(node, sizes)}
    check_structure([(node.name, node.states, node.parents) for node in form.node], chained)
    forms = {node.name: node for node in form.node}
    nodes = {}
    for node in form.node:
        with within(f"node {shown(node.name)}"):
            nodes[node.name] = build_node(node, [forms[parent] for parent in node.parents], form.experts)
    for parent in {parent for node in form.node if is_gate(node) for parent in node.parents}:
        nodes[parent] = replace(nodes[parent], stated_active=active_index(forms[parent]))
    snapshots = snapshots or Document(tables).snapshots
    return Model(nodes, form.title, _therp(form, forms), tuple(_notices(form, nodes)), snapshots)


def _therp(form: NetworkFile, nodes: Mapping[str, NodeForm]) -> Therp | None:
    if form.therp is None:
        return None
    name = form.therp.node
    if name not in nodes:
        raise InputError(f"therp.node is {shown(name)}, which is no node. {suggestion(name, nodes)}")
    if len(nodes[name].states) != 5:
        raise InputError(
            f"therp.node is {shown(name)}, which has {len(nodes[name].states)} states. "
            "Name a node with THERP's five levels, from zero to complete dependence."
        )
    return Therp(name, form.therp.basic_hep)


def _notices(form: NetworkFile, nodes: Mapping[str, Node]) -> Iterator[Notice]:
    for node in nodes.values():
        sums = node.values[len(node.values) // 2].sum(axis=-1).ravel()
        if node.panel is None and abs((worst := sums[np.argmax(abs(sums - 1))]) - 1) > ROUNDING + 1e-12:
            yield notice("row_rescaled", node=node.name, total=float(worst))
    negotiated = any(node.panel and any(node.panel.rounds) for node in nodes.values())
    if negotiated and form.experts and form.experts.ratings is None:
        yield notice("ratings_assumed")


def _with_bases(file: Document, extenders: tuple[str, ...]) -> tuple[Mapping[str, Any], tuple[Snapshot, ...]]:
    """The document laid over the one that it `extends`, and the files that were read."""
    document, path = file.tables, file.path or Path()
    name = document.get("extends")
    if not isinstance(name, str):
        return document, file.snapshots
    with within(f"extends {shown(name)}"):
        if len(extenders) >= _MOST_EXTENSIONS or identity(path) in extenders:
            raise InputError("the files extend each other in a circle. Make one of them complete.")
        base, snapshots = _with_bases(read_document(file.beside(name), file.files), (*extenders, identity(path)))
        validate(NetworkFile, base)
    merged = {**base, **document, "title": document.get("title")}
    for key in ("therp", "experts"):
        if isinstance(document.get(key), dict) and "names" not in document[key]:  # other experts need other ratings
            merged[key] = {**base.get(key, {}), **document[key]}
    changes = document.get("node", [])
    if isinstance(changes, list) and all(
        isinstance(node, dict) and isinstance(node.get("name"), str) for node in changes
    ):
        merged["node"] = _overlay(base["node"], changes)
        if isinstance(document.get("experts"), dict) and "names" in document["experts"]:
            _require_own_opinions(base, merged)
    return merged, (*file.snapshots, *snapshots)


def _require_own_opinions(base: Mapping[str, Any], merged: Mapping[str, Any]) -> None:
    """New experts must not be credited with the old ones' scores."""
    if merged["experts"]["names"] == base.get("experts", {}).get("names"):
        return
    for old, new in zip(base["node"], merged["node"], strict=False):
        if any(key in old and old[key] is new.get(key) for key in ("scores", "opinions")):
            raise InputError(
                f"experts.names is changed, but node {shown(old['name'])} still has the earlier experts' scores. "
                "Give it scores of your own, or probabilities."
            )


def _overlay(base: list[dict[str, Any]], changes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    require_unique([node["name"] for node in changes], "node")
    nodes = {node["name"]: node for node in base}
    for change in changes:
        name = change["name"]
        if name not in nodes and "states" not in change:
            raise InputError(f"node {shown(name)} is not in the extended model. {suggestion(name, nodes)}")
        new_table = [key for key in TABLE_KEYS if key in change]
        replaced = () if not new_table else TABLE_KEYS if "noisy_or" in new_table else (*TABLE_KEYS, "leak")
        nodes[name] = {key: value for key, value in nodes.get(name, {}).items() if key not in replaced} | change
    return list(nodes.values())
