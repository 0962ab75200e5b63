"""The commands, under one program."""

import sys
from typing import Annotated

import typer

from bayesver import __version__
from bayesver.cli import (
    convert,
    example,
    explore,
    fuse,
    life,
    plan,
    query,
    reproduce,
    schema,
    system,
    verify,
    workbench,
)
from bayesver.cli.output import BAD_INPUT, complain
from bayesver.core.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    workbench.workbench,
    verify.verify,
    plan.plan,
    reproduce.reproduce,
    fuse.fuse,
    query.query,
    explore.explore,
    convert.convert,
    system.system,
    life.life,
    example.example,
    schema.schema,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"bayesver {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Accept or reject equipment on few tests, from prior sources that disagree.

    Exit status: 0 done or accepted, 2 bad input, 3 rejected, 4 inconclusive.
    """


def run() -> None:
    try:
        app(prog_name="bayesver")
    except InputError as error:
        complain(error)
        sys.exit(BAD_INPUT)
