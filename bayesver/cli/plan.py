"""`bayesver plan`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import STATUS, Json, Language, Report, Seed, announce, check_outputs, chosen, print_result
from bayesver.reports.language import say
from bayesver.reports.speaking import speaking


def plan(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file with a [plan] table.")],
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write the study with this plan spelled out and fixed.")
    ] = None,
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
    language: Language = None,
) -> None:
    """Plan a test, with its true risks and the classical plan beside it."""
    check_outputs([study], report, save)
    with chosen(language):
        result = bayesver.plan(study, seed=seed, progress=sys.stderr.isatty())
    if save:
        result.save(save)
        with speaking(result, language):
            announce(save)
            if result.study.record:
                print(
                    say("The test so far was left out of it. A plan should be agreed before the test."), file=sys.stderr
                )
    print_result(result, as_json, report, language)
    raise typer.Exit(STATUS[result.status or "accept"])
