"""What all commands share: options, printing and exit statuses."""

import json
import sys
from typing import Annotated, Any

import typer

from bayesver.errors import InputError
from bayesver.reports.terminal import printable, show, summary_of

BAD_INPUT = 2
STATUS = {"accept": 0, "reject": 3, "inconclusive": 4, "continue": 4}

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of the summary.")]
Seed = Annotated[int, typer.Option(help="Seed for everything that is sampled.")]


def complain(error: InputError) -> None:
    print("Error:", printable(str(error)).replace("\n", "\\n"), file=sys.stderr)


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_result(result: Any, as_json: bool) -> None:
    if as_json:
        print_json(result.to_dict())
    else:
        show(summary_of(result), sys.stdout)
