"""XMLBIF 0.3, as JavaBayes, Weka and aGrUM write it."""

from xml.etree.ElementTree import Element

from bayesver.core.errors import InputError, shown
from bayesver.files.xml import parse_xml
from bayesver.networks.formats.draft import Draft, flat_table, refuse_decision
from bayesver.networks.model import Model


def read(text: str) -> Model:
    root = parse_xml(text)
    networks = _children(root, "NETWORK")
    if len(networks) != 1:
        raise InputError(f"it has {len(networks)} NETWORK elements. Save one network in XMLBIF 0.3.")
    draft = Draft("".join(_texts(networks[0], "NAME")) or None)
    for variable in _children(networks[0], "VARIABLE"):
        name, kind = "".join(_texts(variable, "NAME")), variable.get("TYPE", variable.get("type", "nature")).lower()
        if kind == "decision":
            raise refuse_decision(name)
        if kind == "utility":
            draft.utilities.append(name)
        elif kind in ("nature", "discrete", "chance"):
            draft.add(name, _texts(variable, "OUTCOME"))
        else:
            raise InputError(f"node {shown(name)} has the type {shown(kind)}. Make it a discrete node of type nature.")
    for definition in _children(networks[0], "DEFINITION"):
        words = " ".join(_texts(definition, "TABLE")).split()
        draft.define(" ".join(_texts(definition, "FOR")), _texts(definition, "GIVEN"), flat_table(words))
    return draft.build()


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if child.tag.rpartition("}")[2].upper() == tag]


def _texts(element: Element, tag: str) -> list[str]:
    return [(child.text or "").strip() for child in _children(element, tag)]
