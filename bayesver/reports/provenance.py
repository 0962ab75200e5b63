"""What is needed to repeat a run."""

import platform
from collections.abc import Mapping, Sequence
from importlib import metadata

from bayesver.core.errors import InputError
from bayesver.core.snapshots import Snapshot
from bayesver.core.version import __version__
from bayesver.files.reading import decode
from bayesver.reports.blocks import Block, Grid, Heading, Listing, Paragraph
from bayesver.reports.language import say

MOST_BYTES_SHOWN = 150_000


def repeating(
    method: str,
    inputs: Sequence[Snapshot],
    command: str | None,
    settings: Mapping[str, object],
    libraries: Sequence[str] = (),
) -> list[Block]:
    versions = {name: metadata.version(name) for name in ("numpy", "scipy", *libraries)}
    versions = {"bayesver": __version__, "Python": platform.python_version(), **versions}
    rows = [
        [say("Command"), command or say("None: the report was written from Python")],
        *([name, str(value)] for name, value in settings.items()),
        [say("Versions"), ", ".join(f"{name} {version}" for name, version in versions.items())],
    ]
    blocks: list[Block] = [
        Heading(say("Method, and how to repeat this")),
        Paragraph(method),
        Grid([say("Run"), ""], rows, text_columns=2),
    ]
    room = MOST_BYTES_SHOWN
    for each in inputs:
        try:
            text = decode(each.content)
        except InputError:
            text = say("(This file is not text, so it is not shown. Keep it with this report.)")
        if len(text.encode()) > room:
            text = (
                text[: min(room, 2000)] + "\n" + say("(The rest is too long to show. Keep the input with this report.)")
            )
        room -= min(len(text.encode()), room)
        blocks.append(Listing(f"{each.path or say('Given in Python')}, SHA-256 {each.sha256}", text))
    return blocks
