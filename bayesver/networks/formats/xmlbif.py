"""XMLBIF 0.3, as JavaBayes, Weka and aGrUM write it, and JavaBayes' earlier 0.2."""

from functools import partial
from xml.etree.ElementTree import Element

from bayesver.core.errors import InputError, shown
from bayesver.files.xml import parse_xml, without_namespaces
from bayesver.networks.formats import unbbayes
from bayesver.networks.formats.draft import Draft, flat_table, refuse_decision
from bayesver.networks.formats.java_bayes import Entry, apply_properties, table_of
from bayesver.networks.model import Model


def read(text: str) -> Model:
    root = without_namespaces(parse_xml(text))
    for element in root.iter():
        element.tag, element.attrib = element.tag.upper(), {key.upper(): each for key, each in element.attrib.items()}
    networks = list(root.iter("NETWORK"))
    if len(networks) != 1:
        raise InputError(f"it has {len(networks)} NETWORK elements. Save one network in XMLBIF 0.3.")
    if networks[0].find("VARIABLES") is not None:
        return unbbayes.read(root)
    draft = Draft("".join(_texts(networks[0], "NAME")) or None)
    for variable in networks[0].findall("VARIABLE"):
        _variable(draft, variable)
    for definition in networks[0].findall("DEFINITION"):
        if stray := [each.tag for each in definition if each.tag in ("ENTRY", "DEFAULT")]:
            raise InputError(f"a DEFINITION has an {stray[0]}, which XMLBIF 0.3 does not. Give its whole TABLE.")
        draft.define(" ".join(_texts(definition, "FOR")), _texts(definition, "GIVEN"), flat_table(_values(definition)))
    for probability in networks[0].findall("PROBABILITY"):  # version 0.2, whose tables are in the order of BIF's
        table = partial(table_of, _entries(probability))
        draft.define(" ".join(_texts(probability, "FOR")), _texts(probability, "GIVEN"), table)
    return draft.build()


def _variable(draft: Draft, variable: Element) -> None:
    name = "".join(_texts(variable, "NAME"))
    kind = variable.get("TYPE", "".join(_texts(variable, "TYPE")) or "nature").lower()
    if kind == "decision":
        raise refuse_decision(name)
    if kind == "utility":
        draft.utilities.append(name)
        return
    if kind not in ("nature", "discrete", "chance"):
        raise InputError(f"node {shown(name)} has the type {shown(kind)}. Make it a discrete node of type nature.")
    draft.add(name, _texts(variable, "OUTCOME") or _texts(variable, "VALUE"))
    apply_properties(
        draft, name, [*_texts(variable, "PROPERTY"), *(f"observed {each}" for each in _texts(variable, "OBSERVED"))]
    )


def _entries(probability: Element) -> list[Entry]:
    return [
        *(Entry("table", (), text.split()) for text in _texts(probability, "TABLE")),
        *(Entry("default", (), "".join(each.itertext()).split()) for each in probability.findall("DEFAULT")),
        *(Entry("row", _texts(each, "VALUE"), _values(each)) for each in probability.findall("ENTRY")),
    ]


def _values(element: Element) -> list[str]:
    return " ".join(_texts(element, "TABLE")).split()


def _texts(element: Element, tag: str) -> list[str]:
    return [(child.text or "").strip() for child in element.findall(tag)]
