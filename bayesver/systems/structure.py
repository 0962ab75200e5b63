"""The structure as it is written: unit names within series(...), parallel(...) and at_least(k, ...). Never run."""

import graphlib
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NoReturn

from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.systems.logic import Gate, Part, units_in

MOST_DEPTH = 100
MOST_MENTIONS = 50_000
GATES = ("series", "parallel", "at_least")

_TOKEN = re.compile(r"""[(),]|"[^"]*"|'[^']*'|[^\s(),](?:[^(),\n]*[^\s(),])?""")


def parse_structure(text: str, blocks: Mapping[str, str], units: Collection[str]) -> tuple[Part, dict[str, Part]]:
    """The whole, and each block by its name."""
    names, written = dict.fromkeys([*units, *blocks]), {}
    for name, own in blocks.items():
        with within(f"block {shown(name)}"):
            written[name] = _parsed(own, names)
    needs = {name: [each for each in units_in(part) if each in blocks] for name, part in written.items()}
    try:
        order = list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        first, *others = error.args[1][::-1]
        raise InputError(f"block {shown(first)} holds itself, by way of {shown(others)}. Break the circle.") from None
    resolved: dict[str, Part] = {}
    for name in order:
        resolved[name] = _with_blocks(written[name], resolved)
    return _with_blocks(_parsed(text, names), resolved), resolved


def _with_blocks(part: Part, blocks: Mapping[str, Part]) -> Part:
    if isinstance(part, str):
        return blocks.get(part, part)
    return replace(part, parts=tuple(_with_blocks(inner, blocks) for inner in part.parts))


def _parsed(text: str, names: Collection[str]) -> Part:
    parser = _Parser(text, names)
    part = parser.part(0)
    if parser.peek() == ")":
        parser.fail('is unbalanced: this ")" closes nothing. Remove it')
    if parser.peek():
        parser.fail("goes on after its end. Put the parts inside series(...) or parallel(...)")
    return part


class _Parser:
    def __init__(self, text: str, units: Collection[str]) -> None:
        self._text, self._units, self._at = text, units, 0
        self._tokens = list(_TOKEN.finditer(text))
        if len(self._tokens) > 3 * MOST_MENTIONS:
            raise InputError(f"structure is longer than the limit of about {MOST_MENTIONS:,} names. Group some units.")

    def peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead][0] if self._at + ahead < len(self._tokens) else ""

    def fail(self, problem: str, at: int | None = None) -> NoReturn:
        at = self._at if at is None else at
        start = self._tokens[at].start() if at < len(self._tokens) else len(self._text)
        place = (
            f"at character {start + 1} ({shown(self._text[start : start + 24])})"
            if self._text[start:]
            else "at its end"
        )
        raise InputError(f"structure, {place}, {problem}{'' if problem[-1] in '.?' else '.'}")

    def part(self, depth: int) -> Part:
        word = self.peek()
        if word in ("", "(", ")", ","):
            self.fail("needs a unit or a gate. Write one, such as series(A, B)")
        if self.peek(1) == "(":
            return self._gate(depth)
        name = word[1:-1] if word not in self._units and word[0] in "'\"" else word
        if name not in self._units:
            self.fail(f"names {shown(name)}, which is no unit or block. {suggestion(name, self._units)}")
        self._at += 1
        return name

    def _gate(self, depth: int) -> Gate:
        start, kind, needed = self._at, self.peek().lower(), None
        if kind not in GATES:
            self.fail(f"has the gate {shown(self.peek())}, which is not known. {suggestion(kind, GATES)}")
        if depth >= MOST_DEPTH:
            self.fail(f"is nested deeper than the limit of {MOST_DEPTH}. Flatten it: a gate takes any number of parts")
        self._at += 2
        if kind == "at_least":
            if not re.fullmatch(r"\d{1,9}", self.peek()) or self.peek(1) != ",":
                self.fail("needs the number of parts that must work. Write at_least(2, A, B, C)")
            needed, self._at = int(self.peek()), self._at + 2
        parts = [self.part(depth + 1)]
        while self.peek() == ",":
            self._at += 1
            if self.peek() != ")":
                parts.append(self.part(depth + 1))
        if not self.peek():
            self.fail('is unbalanced: this gate\'s "(" is never closed. Add a ")"', start)
        if self.peek() != ")":
            self.fail('needs a comma or a ")". Add one')
        self._at += 1
        if needed is not None and not 1 <= needed <= len(parts):
            self.fail(f"asks for {needed} of {len(parts)} parts. Ask for 1 to {len(parts)}", start)
        return Gate(needed or (len(parts) if kind == "series" else 1), tuple(parts))
