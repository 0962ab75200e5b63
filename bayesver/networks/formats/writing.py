"""Networks as BIF and XDSL, in the plain forms that other programs are sure to read."""

import graphlib
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from bayesver.core.notices import Notice, notice
from bayesver.networks.formats.bif import ORIGINALS
from bayesver.networks.layout import arrange
from bayesver.networks.model import Model

_BIF_KEYWORDS = {"network", "variable", "probability", "property", "type", "discrete", "default", "table"}
_BIF_NAME = re.compile(r"(?:[A-Za-z_]|\d+(?![eE])[A-Za-z_])[\w.-]*", re.ASCII)
_LIKE_A_TABLE = re.compile(r"(table|default)(?=[-.\deE])")
_GENIE_NODE = 110, 50


def _bif_name(name: str, prefix: str) -> str:
    """pyAgrum takes only ASCII, no quotes and no keywords, and whole numbers only as states.

    pgmpy finds a table wherever its keyword is followed by what could start a number.
    """
    name = _LIKE_A_TABLE.sub(r"\1_", name)
    if (_BIF_NAME.fullmatch(name) and name not in _BIF_KEYWORDS) or (
        prefix == "s" and re.fullmatch(r"0|[1-9][0-9]*", name)
    ):
        return name
    plain = re.sub(r"\W+", "_", name, flags=re.ASCII)
    return plain if plain[0].isalpha() and plain not in _BIF_KEYWORDS else prefix + plain


def _xdsl_name(name: str, prefix: str) -> str:
    return re.sub(r"\W", "_", name if name[:1].isalpha() else prefix + name)


@dataclass
class _Renaming:
    legal: Callable[[str, str], str]
    changes: dict[tuple[str, str], None] = field(default_factory=dict)

    def of(self, names: Iterable[str], prefix: str, key: Callable[[str], str] = str) -> dict[str, str]:
        """Names with the same `key` count as the same. A name that is legal as it stands has first call on itself."""
        names = list(names)
        found, owners = {}, {key(name): name for name in reversed(names)}
        for name in names:
            identifier = first_choice = self.legal(name or "_", prefix)
            while owners.setdefault(key(identifier), name) != name:
                identifier = f"{first_choice}_{len(owners)}" if identifier == first_choice else f"{identifier}_"
            found[name] = identifier
        self.changes |= dict.fromkeys(pair for pair in found.items() if pair[0] != pair[1])
        return found

    def notices(self, code: str) -> list[Notice]:
        old, new = [name for name, _ in self.changes], [identifier for _, identifier in self.changes]
        return [notice(code, names=old, identifiers=new)] if old else []


def bif(model: Model, vertex: int) -> tuple[str, list[Notice]]:
    renaming = _Renaming(_bif_name)
    names = renaming.of(model.nodes, "n", str.lower)  # pgmpy ignores their case
    states = {name: list(renaming.of(node.states, "s").values()) for name, node in model.nodes.items()}
    title = re.sub("variable|probability", lambda word: word[0].title(), model.title or "unknown")  # for pgmpy's sake
    lines = [f"network {_bif_name(title, 'n')} {{", "}"]
    originals: dict[str, object] = {"": {"title": model.title}} if model.title else {}
    for name, node in model.nodes.items():
        lines += [
            f"variable {names[name]} {{",
            f"  type discrete [ {len(node.states)} ] {{ {', '.join(states[name])} }};",
            "}",
        ]
        renamed = {new: old for new, old in zip(states[name], node.states, strict=True) if new != old}
        own = {"name": name if names[name] != name else None, "title": node.title, "states": renamed}
        if any(own.values()):
            originals[names[name]] = {key: value for key, value in own.items() if value}
    for name, node in model.nodes.items():
        given = f" | {', '.join(map(names.__getitem__, node.parents))}" if node.parents else ""
        lines.append(f"probability ( {names[name]}{given} ) {{")
        for index in np.ndindex(node.table().shape[:-1]):
            row = ", ".join(states[parent][at] for parent, at in zip(node.parents, index, strict=True))
            values = ", ".join(map(repr, node.table(vertex)[index].tolist()))
            lines.append(f"  ({row}) {values};" if row else f"  table {values};")
        lines.append("}")
    if originals:  # in a comment, because pyAgrum refuses properties
        lines.append(ORIGINALS + json.dumps(originals))
    notices = renaming.notices("bif_names_changed")
    if constant := [name for name, node in model.nodes.items() if len(node.states) == 1]:
        notices.append(notice("one_state_not_for_pyagrum", nodes=constant))
    return "\n".join([*lines, ""]), notices


def xdsl(model: Model, vertex: int) -> tuple[str, list[Notice]]:
    renaming = _Renaming(_xdsl_name)
    identifiers = renaming.of(model.nodes, "n")
    root = Element("smile", version="1.0", id="Network")
    nodes = SubElement(root, "nodes")
    genie = SubElement(
        SubElement(root, "extensions"), "genie", version="1.0", app="bayesver", name=_legal(model.title or "")
    )
    boxes = arrange(model.nodes, dict.fromkeys(model.nodes, _GENIE_NODE), gap=40, across=8).boxes
    parents = {name: node.parents for name, node in model.nodes.items()}
    for name in graphlib.TopologicalSorter(parents).static_order():  # SMILE needs parents first
        node, element = model.nodes[name], SubElement(nodes, "cpt", id=identifiers[name])
        for state in renaming.of(node.states, "s").values():
            SubElement(element, "state", id=state)
        if node.parents:
            SubElement(element, "parents").text = " ".join(map(identifiers.__getitem__, node.parents))
        SubElement(element, "probabilities").text = " ".join(map(repr, node.table(vertex).ravel().tolist()))
        shape = SubElement(genie, "node", id=identifiers[name])
        SubElement(shape, "name").text = _legal(node.title or name)
        SubElement(shape, "interior", color="e5f6f7")
        SubElement(shape, "outline", color="000080")
        SubElement(shape, "font", color="000000", name="Arial", size="8")
        SubElement(shape, "position").text = " ".join(str(round(edge)) for edge in boxes[name])
    indent(root)
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
    return text, renaming.notices("xdsl_names_changed")


def _legal(text: str) -> str:
    return re.sub(r"[\x00-\x1f]", " ", text)
