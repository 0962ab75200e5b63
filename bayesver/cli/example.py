"""`bayesver example`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from bayesver.cli.output import Json, print_json
from bayesver.files.examples import bundled_examples, copy_example
from bayesver.reports.blocks import Grid, Paragraph
from bayesver.reports.terminal import show


def example(
    name: Annotated[str | None, typer.Argument(help="The example to copy. Leave it out for the list.")] = None,
    folder: Annotated[Path, typer.Argument(help="Where to put it.")] = Path(),
    as_json: Json = False,
) -> None:
    """List the bundled examples, or copy one with the files it needs."""
    if name is None:
        entries = [{"name": each.name, "command": each.command, "title": each.title} for each in bundled_examples()]
        if as_json:
            print_json({"examples": entries, "warnings": [], "notices": []})
            return
        table = Grid(["Example", "Command", "Title"], [list(entry.values()) for entry in entries], text_columns=3)
        show([table, Paragraph("Copy one with: bayesver example NAME [FOLDER]")], sys.stdout)
        return
    copied, files = copy_example(name, folder)
    command = shlex.join(["bayesver", copied.command, files[0].as_posix()])
    if as_json:
        print_json({"files": list(map(str, files)), "run": command, "warnings": [], "notices": []})
    else:
        show([Paragraph(f"Wrote {', '.join(map(str, files))}\nRun it with: {command}")], sys.stdout)
