"""A stream of tokens, for the formats that are neither TOML nor XML."""

import re
from typing import NoReturn

from bayesver.core.errors import InputError, shown


class Tokens:
    """`pattern` has one group, which is empty for a comment. A long table can be taken as text, in one piece."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self.text, self.at, self._pattern = text, 0, pattern

    def peek(self) -> str:
        at, token = self.at, self._next()
        self.at = at
        return token

    def take(self) -> str:
        if not (token := self._next()):
            raise InputError("the file ends in the middle of a block, so it is incomplete. Save it again.")
        return token

    def skip(self, token: str) -> bool:
        return self.peek() == token and bool(self.take())

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            self.fail(f"expected {shown(token)} but found {shown(found)}. Correct that line.")

    def until(self, end: str) -> list[str]:
        """The tokens before the next `end`, which is passed over."""
        start, tokens = self.at, []
        while (token := self._next()) != end:
            if not token:
                self.at = start
                self.fail(f"no {shown(end)} follows, so the file is incomplete. Save it again.")
            tokens.append(token)
        return tokens

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Passes over what it matches from here."""
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def fail(self, problem: str) -> NoReturn:
        """About the token last taken."""
        line = self.text.count("\n", 0, self.at) + 1
        raise InputError(f"line {line}: {problem}")

    def _next(self) -> str:
        while found := self._pattern.search(self.text, self.at):
            self.at = found.end()
            if found[1]:
                return found[1]
        return ""


def unquoted(token: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", token[1:-1]) if token[:1] == '"' and len(token) > 1 else token
