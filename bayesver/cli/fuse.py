"""`bayesver fuse`."""

from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import Json, Report, check_outputs, print_result
from bayesver.evidence.rules import DEFAULT_RULE, RULES


def fuse(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Mass functions, in TOML or a table.")],
    rule: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"One of {', '.join(RULES)}. The default is {DEFAULT_RULE}.")
    ] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Lay all rules side by side.")] = False,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Combine mass functions, and see whether the answer depends on the rule."""
    check_outputs([file], report)
    print_result(bayesver.fuse(file, rule, compare=compare), as_json, report)  # type: ignore[call-overload]
