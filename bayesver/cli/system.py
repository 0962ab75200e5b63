"""`bayesver system`."""

from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import Json, Seed, print_result


def system(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A structure and its units, in TOML.")],
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Bound a system's reliability, from units that are known only as intervals."""
    print_result(bayesver.system(file, seed=seed), as_json)
