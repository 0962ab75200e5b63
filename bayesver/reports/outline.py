"""What a written report holds: its visible text, its markup, its pictures and what it carries."""

import hashlib
from dataclasses import dataclass, field
from html.parser import HTMLParser

MANIFEST = "data-bayesver"
_LINE_ENDS = {"p", "h1", "h2", "h3", "tr", "caption", "figcaption", "pre", "summary", "title", "dd"}


@dataclass
class Outline:
    lines: list[str] = field(default_factory=list)
    """Paragraphs and table rows, outside the pictures."""
    verdicts: list[str] = field(default_factory=list)
    """Those of the lines that are headlines, or rows of the table of verdicts."""
    markup: list[str] = field(default_factory=list)
    pictures: list[str] = field(default_factory=list)
    downloads: list[str] = field(default_factory=list)
    manifests: list[str] = field(default_factory=list)

    def seal(self, leaving_out: str) -> str:
        """A digest of the visible text."""
        return hashlib.sha256("\n".join(self.lines).replace(leaving_out, "").encode(errors="replace")).hexdigest()


def outline_of(page: str) -> Outline:
    parser = _Parser()
    parser.feed(page)
    parser.close()
    parser.end_line()
    return parser.outline


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.outline = Outline()
        self._line: list[str] = []
        self._picture: list[str] | None = None
        self._in_style = False
        self._verdict_tag: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if MANIFEST in attributes:
            self.outline.manifests.append(attributes.pop(MANIFEST))
        if "download" in attributes:
            self.outline.downloads.append(attributes.pop("href", ""))
        if {"headline", "verdicts"} & set(attributes.get("class", "").split()):
            self._verdict_tag = tag
        if tag == "svg" and self._picture is None:
            self._picture = []
        self._in_style = tag == "style"
        self._note(f"<{tag} {sorted(attributes.items())}>")

    def handle_endtag(self, tag: str) -> None:
        self._note(f"</{tag}>")
        self._in_style = False
        if tag == "svg" and self._picture is not None:
            self.outline.pictures.append(" ".join(self._picture))
            self._picture = None
        if tag in ("td", "th", "dt", "span"):
            self._line.append(" | ")
        if tag in _LINE_ENDS:
            self.end_line()
        if tag == self._verdict_tag:
            self._verdict_tag = None

    def handle_data(self, data: str) -> None:
        if self._picture is None and not self._in_style:
            self._line.append(data)
        elif data.strip():
            self._note(" ".join(data.split()))

    def end_line(self) -> None:
        if line := " ".join("".join(self._line).split()).strip("| "):
            self.outline.lines.append(line)
            if self._verdict_tag:
                self.outline.verdicts.append(line)
        self._line = []

    def _note(self, markup: str) -> None:
        (self.outline.markup if self._picture is None else self._picture).append(markup)
