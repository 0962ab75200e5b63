"""What is needed to repeat a run, as a report shows it."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata

from bayesver.core.errors import InputError
from bayesver.core.snapshots import Snapshot
from bayesver.core.version import __version__
from bayesver.files.reading import decode
from bayesver.reports.blocks import Attachment, Attachments, Block, Grid, Heading, Listing, Paragraph
from bayesver.reports.language import say

MOST_BYTES_CARRIED = 5_000_000
MOST_BYTES_SHOWN = 150_000


@dataclass(frozen=True)
class RunRecord:
    command: str | None
    versions: Mapping[str, str]
    inputs: Sequence[Snapshot]
    has_recipe: bool
    on_paper: bool = False
    """A PDF carries no files."""

    @property
    def carried(self) -> list[bool]:
        """For each input. The smallest come first, so that one large log does not crowd out the study."""
        room, carried = 0 if self.on_paper else MOST_BYTES_CARRIED, [False] * len(self.inputs)
        for at in sorted(range(len(self.inputs)), key=lambda at: len(self.inputs[at].content)):
            room -= len(self.inputs[at].content)
            carried[at] = room >= 0
        return carried


def versions_now(libraries: Sequence[str]) -> dict[str, str]:
    installed = {name: metadata.version(name) for name in ("numpy", "scipy", "matplotlib", *libraries)}
    return {"bayesver": __version__, "Python": platform.python_version(), **installed}


def versions_text(versions: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def repeating(method: str, run: RunRecord, settings: Mapping[str, object]) -> list[Block]:
    return [Heading(say("Method, and how to repeat this")), Paragraph(method), *run_and_inputs(run, settings)]


def run_and_inputs(run: RunRecord, settings: Mapping[str, object]) -> list[Block]:
    rows = [
        [say("Command"), run.command or say("None: the report was written from Python")],
        *([name, str(value)] for name, value in settings.items()),
        [say("Versions"), versions_text(run.versions)],
    ]
    files = [
        Attachment(_name(each), each.path.name if each.path else "input.toml", each, carried)
        for each, carried in zip(run.inputs, run.carried, strict=True)
    ]
    return [Grid([], rows, text_columns=2), Paragraph(_how_to_check(run)), Attachments(files), *_listings(run)]


def _name(file: Snapshot) -> str:
    return file.path.as_posix() if file.path else say("Given in Python")


def _how_to_check(run: RunRecord) -> str:
    if not run.has_recipe:
        return say("Some of the input was given only in memory, so this report cannot be reproduced from itself.")
    if run.on_paper:
        return say("Keep these inputs with this PDF. The same report in HTML carries them, and can be reproduced.")
    if not all(run.carried):
        return say(
            "The inputs pass the {most} MB that a report carries. Keep those without a link, and name each with "
            "--input to check this report by `bayesver reproduce`.",
            most=MOST_BYTES_CARRIED // 10**6,
        )
    return say(
        "The HTML file of this report carries these inputs. `bayesver reproduce` checks that it follows from them."
    )


def _listings(run: RunRecord) -> list[Block]:
    """They open on a screen, and take no room on paper."""
    listings: list[Block] = []
    room = 0 if run.on_paper else MOST_BYTES_SHOWN
    for each in run.inputs:
        if len(each.content) <= room and (text := _text_of(each)) is not None:
            room -= len(each.content)
            listings.append(Listing(_name(each), text))
    return listings


def _text_of(file: Snapshot) -> str | None:
    try:
        return decode(file.content)
    except InputError:
        return None
