"""`bayesver life`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import Json, Seed, print_result
from bayesver.files.writing import check_destination


def life(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Grades and test environments, in TOML.")],
    aggregate: Annotated[
        str | None, typer.Option(metavar="pooled|grouped", help="How failures combine. The default is pooled.")
    ] = None,
    train_to: Annotated[float | None, typer.Option(metavar="LIFE", help="First fit the model to a known life.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the model, as trained.")] = None,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Estimate life in service from failures in several test environments."""
    if save:
        check_destination(save, [file])
    result = bayesver.life(file, aggregate=aggregate, train_to=train_to, seed=seed)
    if save:
        result.model.save(save)
        print(f"Wrote {save}", file=sys.stderr)
    print_result(result, as_json)
