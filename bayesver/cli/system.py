"""`bayesver system`."""

from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import Json, Report, Seed, check_outputs, print_result


def system(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A structure and its units, in TOML.")],
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Bound a system's reliability, from units that are known only as intervals."""
    check_outputs([file], report)
    print_result(bayesver.system(file, seed=seed), as_json, report)
