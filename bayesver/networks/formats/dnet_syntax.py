"""The grammar of Netica's DNET-1: nested structures whose fields hold words, strings and lists."""

import re
from dataclasses import dataclass, field

from bayesver.core.errors import shown
from bayesver.networks.formats.tokens import Tokens

_TOKEN = re.compile(
    r'//[^\n]*|/\*.*?(?:\*/|\Z)|("(?:[^"\\]|\\.)*"|[{}();=,"]|(?:[^\s{}();=,"/]|/(?![/*]))+)', re.DOTALL
)
_PLAIN_LIST = re.compile(r'(?:[^;"/{}=]++|//[^\n]*+)*+;')
_ESCAPE = re.compile(r"\\(\n\s*|.)")
_MOST_DEPTH = 20


@dataclass
class Structure:
    kind: str
    name: str
    fields: dict[str, list[str]] = field(default_factory=dict)
    """Each value is flattened: its brackets only repeat the shape that the parents give."""
    members: list["Structure"] = field(default_factory=list)

    def word(self, key: str) -> str:
        return " ".join(self.fields.get(key, ()))


def parse(text: str) -> list[Structure]:
    tokens, file = Tokens(text, _TOKEN), Structure("file", "")
    classes: dict[str, Structure] = {}
    while tokens.peek():
        _statement(tokens, file, classes, 0)
    return file.members


def _statement(tokens: Tokens, parent: Structure, classes: dict[str, Structure], depth: int) -> None:
    word = tokens.take()
    if word == ";":
        return
    if word == "define":
        defined = _structure(tokens, tokens.take(), classes, depth)
        classes[defined.name] = defined
    elif not tokens.skip("="):
        parent.members.append(_structure(tokens, word, classes, depth))
    elif word in ("probs", "belief", "numcases") and (plain := tokens.match(_PLAIN_LIST)):
        parent.fields[word] = re.sub(r"//[^\n]*|[(),;]", " ", plain[0]).split()
    else:
        parent.fields[word] = _value(tokens, classes, depth)


def _structure(tokens: Tokens, kind: str, classes: dict[str, Structure], depth: int) -> Structure:
    if depth > _MOST_DEPTH:
        tokens.fail(f"structures are nested deeper than the limit of {_MOST_DEPTH}. Save the file again.")
    found = Structure(kind, "" if tokens.peek() in "({" else tokens.take())
    bases = [name for name in tokens.until(")") if name != ","] if tokens.skip("(") else []
    tokens.expect("{")
    while not tokens.skip("}"):
        _statement(tokens, found, classes, depth + 1)
    inherited: dict[str, list[str]] = {}
    for name in bases:
        if name not in classes:
            tokens.fail(f"{shown(found.name)} inherits from {shown(name)}, which is not defined before it. Define it.")
        for key, value in classes[name].fields.items():
            if inherited.setdefault(key, value) != value and key not in found.fields:
                tokens.fail(f"{shown(found.name)} inherits two values of {shown(key)}. Give it one of its own.")
    found.fields = inherited | found.fields
    return found


def _value(tokens: Tokens, classes: dict[str, Structure], depth: int) -> list[str]:
    words, previous = [], ""
    while (token := tokens.take()) != ";":
        if token == "{":  # a structure as a value, such as a font
            tokens.at -= 1
            _structure(tokens, "", classes, depth + 1)
        elif token in "=}":
            tokens.fail("a value runs into the next one. End it with a semicolon.")
        elif (previous, token) in (("(", ","), (",", ","), (",", ")")):
            words.append("")
        elif token not in "(),":
            words.append(_ESCAPE.sub(_unescaped, token[1:-1]) if token[0] == '"' else token)
        previous = token
    return words


def _unescaped(escape: re.Match[str]) -> str:
    return "" if escape[1][0] == "\n" else " " if escape[1] in "ntr" else escape[1]
