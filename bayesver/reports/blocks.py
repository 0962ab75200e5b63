"""The parts of a page, free of any medium. All their strings are plain text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from bayesver.core.snapshots import Snapshot
from bayesver.reports.language import say

Tone = Literal["good", "bad", "unsure", "plain"]
HALF_PAGE = 4.3
"""The width of a picture that stands beside another, in inches."""


@dataclass(frozen=True)
class Headline:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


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
    role: Literal["verdicts"] | None = None


@dataclass(frozen=True)
class Title:
    text: str
    kind: str


@dataclass(frozen=True)
class Heading:
    text: str
    minor: bool = False


@dataclass(frozen=True)
class Picture:
    """`draw` takes matplotlib axes. The size is in inches, narrow enough to be read on a phone."""

    draw: Callable[[Any], None]
    caption: str
    height: float = 3.2
    width: float = 5.6

    @property
    def size(self) -> tuple[float, float]:
        return self.width, self.height


@dataclass(frozen=True)
class Listing:
    caption: str
    text: str


@dataclass(frozen=True)
class Attachment:
    label: str
    file_name: str
    file: Snapshot
    carried: bool


@dataclass(frozen=True)
class Attachments:
    files: Sequence[Attachment]


@dataclass(frozen=True)
class Fields:
    """Labels and their values, two to a line."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class SideBySide:
    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Sheet:
    """Small ruled tables side by side, to be filled in by hand."""

    grids: Sequence[Grid]


@dataclass(frozen=True)
class Signatures:
    """A line to sign on for each role."""

    roles: Sequence[str]


@dataclass(frozen=True)
class Cover:
    """A page of its own, signed at the foot. On paper the picture takes what room is left, if there is enough."""

    blocks: Sequence["Block"]
    picture: Picture | None
    signatures: Signatures


Line = Headline | Paragraph | Caution | Grid
"""The blocks that a terminal can show."""
Block = Line | Title | Heading | Picture | Listing | Sheet | Signatures | Attachments | Fields | SideBySide | Cover


def origin(noun: str, title: str | None, path: Path | None) -> list[str]:
    """The line that says what a result was computed from, if there is anything to say."""
    file = path and path.as_posix()
    name = say("{title}, in {path}", title=title, path=file) if title and file else title or file
    return [say("{noun}: {name}", noun=noun, name=name)] if name else []
