"""The structure as it is written: unit names within series(...), parallel(...) and at_least(k, ...). Never run."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NoReturn

from bayesver.core.errors import InputError, shown, suggestion

MOST_DEPTH = 100
MOST_MENTIONS = 50_000
GATES = ("series", "parallel", "at_least")

_TOKEN = re.compile(r"""[(),]|"[^"]*"|'[^']*'|[^\s(),](?:[^(),\n]*[^\s(),])?""")


@dataclass(frozen=True, eq=False)
class Gate:
    """Works if at least `needed` of its parts do. A part is a gate or a unit's name."""

    needed: int
    parts: tuple["Gate | str", ...]


Part = Gate | str


def mentions(part: Part) -> Iterator[str]:
    if isinstance(part, str):
        yield part
    else:
        for inner in part.parts:
            yield from mentions(inner)


def parse_structure(text: str, units: Collection[str]) -> Part:
    parser = _Parser(text, units)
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
            self.fail(f"names {shown(name)}, which is no unit. {suggestion(name, self._units)}")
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
