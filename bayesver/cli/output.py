"""What all commands share: options, printing and exit statuses."""

import json
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from bayesver.core.errors import InputError
from bayesver.files.writing import check_destination
from bayesver.reports.subjects import summary_of
from bayesver.reports.terminal import printable, show

BAD_INPUT = 2
STATUS = {"accept": 0, "reject": 3, "inconclusive": 4, "continue": 4}

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of the summary.")]
Report = Annotated[Path | None, typer.Option("--report", metavar="FILE.html", help="Also write a report.")]
Seed = Annotated[int, typer.Option(help="Seed for everything that is sampled.")]


def complain(error: InputError) -> None:
    print("Error:", printable(str(error)).replace("\n", "\\n"), file=sys.stderr)


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def check_outputs(inputs: Sequence[Path], *outputs: Path | None) -> None:
    """Before any slow work is done for them."""
    named = [path for path in outputs if path]
    for path in named:
        check_destination(path, inputs)
    if len({path.resolve() for path in named}) < len(named):
        raise InputError(f"{named[0]}: two outputs would be written to this file. Give each its own.")


def write_report(results: Sequence[Any], path: Path) -> None:
    from bayesver.reports import html

    html.write_report(results, path, shlex.join(["bayesver", *sys.argv[1:]]))
    announce(path)


def announce(path: Path) -> None:
    print(f"Wrote {printable(str(path))}", file=sys.stderr)


def print_result(result: Any, as_json: bool, report: Path | None = None) -> None:
    if report:
        write_report([result], report)
    if as_json:
        print_json(result.to_dict())
    else:
        show(summary_of(result), sys.stdout)
