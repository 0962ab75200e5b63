"""Blocks as one self-contained page. Jinja escapes every string, so users' text stays text."""

import hashlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import jinja2
from markupsafe import Markup

from bayesver.errors import InputError, shown, suggestion
from bayesver.files.snapshots import paths_of
from bayesver.files.writing import check_destination, replacing
from bayesver.reports.blocks import Block, Picture, Title, module_for
from bayesver.reports.plots.style import as_svg, draw
from bayesver.reports.terminal import printable, summary_of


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
    return _template(template).render(items=items, title=title)


def _pages(result: Any) -> ModuleType:
    return module_for(result, "bayesver.reports.pages")


def write_report(results: Sequence[Any], path: Path, command: str | None) -> None:
    """Several results, which only `verify` has, open with an overview."""
    check_destination(path, paths_of(each for result in results for each in result._inputs.snapshots))
    blocks = _pages(results[0]).overview(results) if len(results) > 1 else []
    blocks += [block for result in results for block in _pages(result).page(result, command)]
    page = _render("page.html", blocks)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def as_fragment(result: Any) -> str:
    """The summary and the main picture, for a notebook."""
    blocks = [*summary_of(result), *list(_pages(result).pictures(result).values())[:1]]
    return _render("fragment.html", blocks, "n" + hashlib.sha256(repr(result).encode(errors="replace")).hexdigest()[:8])


def plot(result: Any, ax: Any, kind: str | None) -> Any:
    pictures = _pages(result).pictures(result)
    if not pictures:
        raise InputError("there is nothing to draw. Add sources or test data.")
    if kind is not None and kind not in pictures:
        raise InputError(f"kind is {shown(kind)}, which this result does not have. {suggestion(kind, pictures)}")
    return draw(pictures[kind or next(iter(pictures))], ax)
