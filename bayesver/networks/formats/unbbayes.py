"""UnBBayes' XML, which it calls XMLBIF 0.4 to 0.7. Tags and attributes come here in capitals."""

from xml.etree.ElementTree import Element

from bayesver.core.errors import InputError, shown
from bayesver.networks.formats.draft import Draft, first_parent_fastest, position_in, refuse_decision
from bayesver.networks.model import Model


def read(root: Element) -> Model:
    draft = Draft(root.findtext("HEADER/NAME"))
    for variable in root.findall("NETWORK/VARIABLES/*"):
        _variable(draft, variable)
    for table in root.findall("NETWORK/POTENTIAL/POT"):
        _define(draft, table.findall("PRIVATE"), table.findall("CONDSET/*"), table.findall("DPIS/DPI"))
    for table in root.findall("NETWORK/CONDITIONALDISTRIBUTIONSET/*"):
        parents, values = (_by_index(table.findall(path)) for path in ("PARENTS/*", "CPT/*"))
        _define(draft, table.findall("OWNER"), parents, values)
    return draft.build()


def _variable(draft: Draft, variable: Element) -> None:
    name, kind = variable.get("NAME", ""), variable.get("TYPE", "discrete").lower()
    if kind == "decision":
        raise refuse_decision(name)
    if kind == "utility":
        draft.utilities.append(name)
        return
    if not kind.startswith("discrete"):
        raise InputError(f"node {shown(name)} is {shown(kind)}, but bayesver reads only discrete nodes. Discretise it.")
    states = [each.get("NAME", each.text or "").strip() for each in variable if each.tag in ("STATE", "STATENAME")]
    title = variable.findtext("LABEL") or variable.findtext("DESCRIPTION")
    draft.add(name, states, title, position_in(f"{variable.get('XPOS')} {variable.get('YPOS')}"))


def _by_index(elements: list[Element]) -> list[Element]:
    indices = [each.get("INDEX", "") for each in elements]
    if sorted(indices) != sorted(map(str, range(len(elements)))):
        raise InputError(f"a table has the indices {shown(indices)}, but needs each from 0 once. Save the file again.")
    return sorted(elements, key=lambda each: int(each.attrib["INDEX"]))


def _define(draft: Draft, owner: list[Element], parents: list[Element], values: list[Element]) -> None:
    table = first_parent_fastest([each.text or "" for each in values])
    draft.define(" ".join(each.get("NAME", "") for each in owner), [each.get("NAME", "") for each in parents], table)
