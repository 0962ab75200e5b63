"""`bayesver life`."""

from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import Json, Report, Seed, announce, check_outputs, print_result


def life(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Grades and test environments, in TOML.")],
    aggregate: Annotated[
        str | None, typer.Option(metavar="grouped|pooled", help="How failures combine. The default is grouped.")
    ] = None,
    train_to: Annotated[float | None, typer.Option(metavar="LIFE", help="First fit the model to a known life.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the model, as trained.")] = None,
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Estimate life in service from failures in several test environments."""
    check_outputs([file], report, save)
    result = bayesver.life(file, aggregate=aggregate, train_to=train_to, seed=seed)
    if save:
        result.model.save(save)
        announce(save)
    print_result(result, as_json, report)
