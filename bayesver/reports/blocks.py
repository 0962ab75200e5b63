"""The parts of a page, free of any medium. All their strings are plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Tone = Literal["good", "bad", "unsure", "plain"]


@dataclass(frozen=True)
class Headline:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Caution:
    text: str


@dataclass(frozen=True)
class Grid:
    """A table whose first `text_columns` hold words, and the rest figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    caption: str | None = None


Block = Headline | Paragraph | Caution | Grid


def origin(noun: str, title: str | None, path: Path | None) -> list[str]:
    """The line that says what a result was computed from, if there is anything to say."""
    name = f"{title}, in {path}" if title and path else title or path
    return [f"{noun}: {name}"] if name else []
