"""Blocks as one self-contained page. Jinja escapes every string, so users' text stays text."""

import hashlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.results import Result
from bayesver.core.snapshots import paths_of
from bayesver.files.writing import check_destination, replacing
from bayesver.reports.blocks import Block, Picture, Title
from bayesver.reports.language import say
from bayesver.reports.style import as_svg, draw
from bayesver.reports.subjects import pictures_of, report_of, summary_of
from bayesver.reports.terminal import printable


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bayesver.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    return environment.get_template(name)


def _render(template: str, blocks: Sequence[Block], prefix: str = "p") -> str:
    items = [
        (type(block).__name__, block, Markup(as_svg(block, f"{prefix}{at}-")) if isinstance(block, Picture) else None)
        for at, block in enumerate(blocks)
    ]
    title = next((block.text for block in blocks if isinstance(block, Title)), "")
    return _template(template).render(items=items, title=title, say=say)


def write_report(results: Sequence[Result], path: Path, command: str | None) -> None:
    check_destination(path, paths_of(each for result in results for each in result.snapshots))
    page = _render("page.html", report_of(results, command))
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def as_fragment(subject: object) -> str:
    """The summary and the main picture, for a notebook."""
    blocks = [*summary_of(subject), *list(pictures_of(subject).values())[:1]]
    return _render(
        "fragment.html", blocks, "n" + hashlib.sha256(repr(subject).encode(errors="replace")).hexdigest()[:8]
    )


def plot(subject: object, ax: Any, kind: str | None) -> Any:
    pictures = pictures_of(subject)
    if not pictures:
        raise InputError("there is nothing to draw. Add sources or test data.")
    if kind is not None and not (isinstance(kind, str) and kind in pictures):
        raise InputError(f"kind is {shown(kind)}, which this result does not have. {suggestion(kind, pictures)}")
    return draw(pictures[kind or next(iter(pictures))], ax)
