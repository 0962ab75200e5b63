"""Blocks as one self-contained page. Jinja escapes every string, so users' text stays text."""

import base64
import hashlib
import html
import itertools
import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.results import Result
from bayesver.core.snapshots import paths_of
from bayesver.files.writing import replacing
from bayesver.reports.blocks import Block, Cover, Title
from bayesver.reports.destinations import check_report, is_pdf
from bayesver.reports.language import catalogue, in_language, say
from bayesver.reports.manifest import Manifest
from bayesver.reports.outline import MANIFEST, outline_of
from bayesver.reports.pdf import as_pdf
from bayesver.reports.provenance import RunRecord, versions_now, versions_text
from bayesver.reports.speaking import language_of
from bayesver.reports.style import as_svg, draw
from bayesver.reports.subjects import page_of, pictures_of, recipe_of, summary_of
from bayesver.reports.terminal import printable

_HTML_LANGUAGES = {"zh": "zh-Hans"}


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


def _render(template: str, blocks: Sequence[Block], prefix: str = "p", **values: object) -> str:
    numbers = itertools.count()
    return _template(template).render(
        blocks=blocks,
        kind_of=lambda block: type(block).__name__,
        svg=lambda picture: Markup(as_svg(picture, f"{prefix}{next(numbers)}-")),
        encoded=lambda content: Markup(base64.b64encode(content).decode()),
        say=say,
        **values,
    )


def as_page(result: Result, run: RunRecord, language: str) -> str:
    """With an empty place for the manifest."""
    with in_language(catalogue(language)):
        blocks = page_of(result, run)
        opening = blocks[0].blocks if isinstance(blocks[0], Cover) else blocks
        title = next((block.text for block in opening if isinstance(block, Title)), "")
        return _render("page.html", blocks, title=title, language=_HTML_LANGUAGES.get(language, language))


def write_report(result: Result, path: Path, command: str | None, language: str | None) -> None:
    check_report(path, paths_of(result.snapshots))
    language = language_of(result, language)
    with within(path):
        content = report_content(result, command, language, on_paper=is_pdf(path))
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def report_content(result: Result, command: str | None, language: str, *, on_paper: bool) -> bytes:
    recipe = recipe_of(result)
    versions = versions_now(recipe.libraries if recipe else ())
    run = RunRecord(command, versions, list(dict.fromkeys(result.snapshots)), recipe is not None, on_paper)
    page = as_page(result, run, language)
    if on_paper:
        return as_pdf(page)
    manifest = Manifest.of(result, recipe, run, language, outline_of(page).seal(versions_text(versions)))
    before, _, after = page.rpartition(f'{MANIFEST}=""')
    return f"{before}{MANIFEST}='{_in_quotes(manifest)}'{after}".encode(errors="replace")


def _in_quotes(manifest: Manifest) -> str:
    """As JSON for an attribute in single quotes."""
    return html.escape(json.dumps(manifest.model_dump(), separators=(",", ":")), quote=False).replace("'", "&#39;")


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
