"""`bayesver schema`."""

from importlib import resources
from typing import Annotated

import typer

from bayesver.core.arguments import check_argument
from bayesver.core.forms import one_of

KINDS = ("study", "contract", "network", "fusion", "system", "life")


def schema(kind: Annotated[str, typer.Argument(metavar="|".join(KINDS))]) -> None:
    """Print the JSON Schema of a kind of input file, for an editor's completion."""
    name = check_argument("the kind of file", kind, one_of(KINDS))
    print((resources.files("bayesver") / "schemas" / f"{name}.json").read_text("utf-8"), end="")
