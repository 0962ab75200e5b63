"""What a written report holds: its visible text, its markup, its pictures and what it carries."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

MANIFEST = "data-bayesver"
_CARRIED = re.compile(
    rf"""(?<=;base64,)[A-Za-z0-9+/=]*(?=">)|(?<=<div hidden {MANIFEST}=)(?:""|'[^'<>]*')(?=></div>)"""
)
_PICTURE = re.compile(r"<svg\b.*?</svg>")
_LINE_ENDS = {"p", "h1", "h2", "h3", "tr", "caption", "figcaption", "pre", "summary", "title", "dd"}


@dataclass
class Outline:
    lines: list[str] = field(default_factory=list)
    """Paragraphs and table rows, outside the pictures."""
    verdicts: list[str] = field(default_factory=list)
    """Those of the lines that are headlines, or rows of the table of verdicts."""
    markup: str = ""
    """The page as it is written, with the manifest, the downloads and the pictures left out."""
    pictures: list[str] = field(default_factory=list)
    downloads: list[str] = field(default_factory=list)
    manifests: list[str] = field(default_factory=list)

    def seal(self, leaving_out: str) -> str:
        """A digest of all that decides what the page shows."""
        whole = "".join([self.markup.replace(leaving_out, ""), *self.pictures])
        return hashlib.sha256(whole.encode(errors="replace")).hexdigest()


def outline_of(page: str) -> Outline:
    """Markup is kept as written, since a browser and this parser do not read all of it alike."""
    parser = _Parser()
    parser.feed(page)
    parser.close()
    parser.end_line()
    page = " ".join(_CARRIED.sub("", page).split())
    return replace(parser.outline, markup=_PICTURE.sub("<svg/>", page), pictures=_PICTURE.findall(page))


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.outline = Outline()
        self._line: list[str] = []
        self._unseen_tag: str | None = None
        self._verdict_tag: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in reversed(attrs)}  # a browser takes the first of a name
        if MANIFEST in attributes:
            self.outline.manifests.append(attributes[MANIFEST])
        if "download" in attributes:
            self.outline.downloads.append(attributes.get("href", ""))
        if {"headline", "verdicts"} & set(attributes.get("class", "").split()):
            self._verdict_tag = tag
        if tag in ("svg", "style") and self._unseen_tag is None:
            self._unseen_tag = tag

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "dt", "span"):
            self._line.append(" | ")
        if tag in _LINE_ENDS:
            self.end_line()
        if tag == self._verdict_tag:
            self._verdict_tag = None
        if tag == self._unseen_tag:
            self._unseen_tag = None

    def handle_data(self, data: str) -> None:
        if self._unseen_tag is None:
            self._line.append(data)

    def end_line(self) -> None:
        if line := " ".join("".join(self._line).split()).strip("| "):
            self.outline.lines.append(line)
            if self._verdict_tag:
                self.outline.verdicts.append(line)
        self._line = []
