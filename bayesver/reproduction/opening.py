"""A written report, taken apart. All of it is data: nothing in it is run, and no path in it is followed."""

import base64
import binascii
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import validate
from bayesver.core.languages import LANGUAGES
from bayesver.core.snapshots import Snapshot
from bayesver.files.reading import InputFiles, decode
from bayesver.reports.manifest import Manifest
from bayesver.reports.outline import Outline, outline_of

_DOWNLOAD = "data:application/octet-stream;base64,"


class Altered(Exception):
    """The report is ours, but what it carries was changed."""


@dataclass(frozen=True)
class Report:
    outline: Outline
    manifest: Manifest

    def inputs(self, supplied: Sequence[Snapshot]) -> list[Snapshot]:
        """`supplied` are files that the user names, for those that were too large to carry."""
        downloads, by_digest = iter(self.outline.downloads), {each.sha256: each.content for each in supplied}
        inputs = []
        for entry in self.manifest.inputs:
            name = shown(entry.path or "given in Python")
            content = _decoded(next(downloads, "")) if entry.carried else by_digest.get(entry.sha256)
            if content is None:
                raise InputError(
                    f"its input {name} was too large to carry. Name your copy with --input: its SHA-256 must be "
                    f"{entry.sha256[:64]}."
                )
            if hashlib.sha256(content).hexdigest() != entry.sha256:
                raise Altered(f"The input {name} is not the one that the report was written from.")
            inputs.append(Snapshot(None if entry.path is None else Path(entry.path), content))
        return inputs


def open_report(path: Path) -> Report:
    with within(path):
        content = InputFiles().read(path).content
        if content.startswith(b"%PDF"):
            raise InputError("a PDF carries no inputs. Ask for the same report in HTML.")
        outline = _outline(content)
        if len(outline.manifests) != 1:
            raise InputError(
                "this is no bayesver report that carries its inputs. Name the HTML file that --report wrote; one from "
                "version 0.1 must be written again."
            )
        return Report(outline, _manifest(outline.manifests[0]))


def _outline(content: bytes) -> Outline:
    try:
        return outline_of(decode(content))
    except (ValueError, AssertionError):  # the parser's words for malformed markup
        return Outline()


def _manifest(text: str) -> Manifest:
    damaged = "the report's record of its run is damaged. Ask for the file as it was written."
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(damaged) from None
    if isinstance(record, dict) and type(record.get("format")) is int and record["format"] > 1:
        raise InputError("the report is from a later bayesver, in a form that this one cannot read. Upgrade bayesver.")
    try:
        manifest = validate(Manifest, record)
    except InputError:
        raise InputError(damaged) from None
    steps = [step for lineage in manifest.lineages for step in lineage]
    if manifest.language not in LANGUAGES or not all(0 <= step.input < len(manifest.inputs) for step in steps):
        raise InputError(damaged)
    if manifest.function is None:
        raise InputError("some of its input was given only in memory, so it cannot be reproduced. Put that in a file.")
    return manifest


def _decoded(address: str) -> bytes:
    try:
        return base64.b64decode(address.removeprefix(_DOWNLOAD), validate=True)
    except (binascii.Error, ValueError):
        return b""
