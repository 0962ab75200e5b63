"""`bayesver system`."""

from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import STATUS, Json, Report, Seed, check_outputs, print_result


def system(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="A system in TOML, or the files of an Open-PSA fault tree.")
    ],
    limit: Annotated[float | None, typer.Option(help="The least reliability that is wanted.")] = None,
    failure_limit: Annotated[float | None, typer.Option(help="Or the greatest failure probability.")] = None,
    confidence: Annotated[float | None, typer.Option(help="With a limit, asks for a verdict.")] = None,
    mission_time: Annotated[float | None, typer.Option(help="For failure rates, in their unit of time.")] = None,
    top: Annotated[str | None, typer.Option(metavar="GATE", help="The gate of a fault tree to solve.")] = None,
    draws: Annotated[int | None, typer.Option(help="If the result is sampled. By default, up to 200,000.")] = None,
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Judge a system from its tested or estimated units, or solve a fault tree."""
    check_outputs(files, report)
    result = bayesver.system(
        files,
        seed=seed,
        limit=limit,
        failure_limit=failure_limit,
        confidence=confidence,
        mission_time=mission_time,
        top=top,
        draws=draws,
    )
    print_result(result, as_json, report)
    raise typer.Exit(STATUS[result.verdict or "accept"])
