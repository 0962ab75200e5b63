"""XML from users' files."""

import re
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from bayesver.core.errors import InputError
from bayesver.files.reading import decode

_DECLARATION = re.compile(r"^(\s*<\?xml\s[^>\n]*>)+", re.IGNORECASE)
"""The text is decoded by then, and JavaBayes writes it in capitals, which XML forbids."""


def declared_text(content: bytes) -> str:
    """GeNIe declares ISO-8859-1 whatever it writes, so only other declarations are believed."""
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", content)
    if declared and not re.fullmatch(rb"(?i)iso-8859-1|us-ascii|utf-?(8|16)", declared[1]):
        try:
            return content.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            raise InputError(f"it is not in {declared[1].decode()}, as it declares. Save it as UTF-8.") from None
    return decode(content)


def parse_xml(text: str) -> Element:
    """An inline DTD is allowed. Entities are never expanded, and nothing outside the file is read."""
    try:
        root: Element = ElementTree.fromstring(_DECLARATION.sub("", text.lstrip(), 1), forbid_dtd=False)
    except DefusedXmlException:
        raise InputError(
            "the XML declares an entity, which bayesver never expands. Write its text out instead."
        ) from None
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"this is not valid XML ({error}). Save it again from the program that made it.") from None
    return root


def without_namespaces(root: Element) -> Element:
    for element in root.iter():
        if element.tag[0] == "{":
            element.tag = element.tag.rpartition("}")[2]
    return root
