"""What all commands share: options, printing and exit statuses."""

import json
import shlex
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated, Any

import typer

from bayesver.core.arguments import check_argument
from bayesver.core.errors import InputError
from bayesver.core.forms import one_of
from bayesver.core.languages import LANGUAGES
from bayesver.files.writing import check_destination
from bayesver.reports.destinations import check_report
from bayesver.reports.language import catalogue, in_language, say
from bayesver.reports.speaking import speaking
from bayesver.reports.subjects import summary_of
from bayesver.reports.terminal import printable, show

BAD_INPUT = 2
STATUS = {"accept": 0, "reject": 3, "inconclusive": 4, "continue": 4}

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of the summary.")]
Report = Annotated[Path | None, typer.Option("--report", metavar="FILE.html|.pdf", help="Also write a report.")]
Language = Annotated[
    str | None, typer.Option(metavar="|".join(LANGUAGES), help="Of the summary and the report. JSON stays in English.")
]
Seed = Annotated[int, typer.Option(help="Seed for everything that is sampled.")]


def complain(error: InputError) -> None:
    print("Error:", printable(str(error)).replace("\n", "\\n"), file=sys.stderr)


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def check_outputs(inputs: Sequence[Path], report: Path | None, *others: Path | None) -> None:
    """Before any slow work is done for them."""
    named = [path for path in (report, *others) if path]
    for path in named:
        check_destination(path, inputs)
    if len({path.resolve() for path in named}) < len(named):
        raise InputError(f"{named[0]}: two outputs would be written to this file. Give each its own.")
    if report:
        check_report(report, inputs)


def chosen(language: str | None) -> AbstractContextManager[None]:
    """For what is said before there is a result."""
    return in_language(
        catalogue("en" if language is None else check_argument("--language", language, one_of(LANGUAGES)))
    )


def write_report(result: Any, path: Path, language: str | None = None) -> None:
    from bayesver.reports import html

    html.write_report(result, path, shlex.join(["bayesver", *sys.argv[1:]]), language)
    with speaking(result, language):
        announce(path)


def announce(path: Path) -> None:
    print(say("Wrote {path}", path=printable(str(path))), file=sys.stderr)


def print_result(result: Any, as_json: bool, report: Path | None = None, language: str | None = None) -> None:
    if report:
        write_report(result, report, language)
    if as_json:
        print_json(result.to_dict())
    else:
        with speaking(result, language):
            show(summary_of(result), sys.stdout)
