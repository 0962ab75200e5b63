"""`bayesver plan`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import STATUS, Json, Language, Report, Seed, check_outputs, chosen, print_result


def plan(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file with a [plan] table.")],
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
    language: Language = None,
) -> None:
    """Plan a test, with its true risks and the classical plan beside it."""
    check_outputs([study], report)
    with chosen(language):
        result = bayesver.plan(study, seed=seed, progress=sys.stderr.isatty())
    print_result(result, as_json, report, language)
    raise typer.Exit(STATUS[result.status or "accept"])
