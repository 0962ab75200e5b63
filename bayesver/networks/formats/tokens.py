"""A stream of tokens, for the two formats that are neither TOML nor XML."""

import itertools
import re
from typing import NoReturn

from bayesver.core.errors import InputError, shown


class Tokens:
    """`pattern` has one group, which is empty for a comment."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._text, self._pattern, self._at = text, pattern, 0
        self._tokens: list[str] = list(filter(None, pattern.findall(text)))

    def peek(self) -> str:
        return self._tokens[self._at] if self._at < len(self._tokens) else ""

    def take(self) -> str:
        if self._at >= len(self._tokens):
            raise InputError("the file ends in the middle of a block, so it is incomplete. Save it again.")
        self._at += 1
        return self._tokens[self._at - 1]

    def skip(self, token: str) -> bool:
        found = self.peek() == token
        self._at += found
        return found

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            self.fail(f"expected {shown(token)} but found {shown(found)}. Correct that line.")

    def until(self, end: str) -> list[str]:
        """The tokens before the next `end`, which is passed over."""
        try:
            start, self._at = self._at, self._tokens.index(end, self._at) + 1
        except ValueError:
            self.fail(f"no {shown(end)} follows, so the file is incomplete. Save it again.")
        return self._tokens[start : self._at - 1]

    def fail(self, problem: str) -> NoReturn:
        """About the token last taken."""
        real = (found for found in self._pattern.finditer(self._text) if found[1])
        last = next(itertools.islice(real, max(self._at - 1, 0), None), None)
        line = self._text.count("\n", 0, last.start() if last else 0) + 1
        raise InputError(f"line {line}: {problem}")


def unquoted(token: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", token[1:-1]) if token[0] == '"' and len(token) > 1 else token
