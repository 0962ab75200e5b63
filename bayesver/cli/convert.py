"""`bayesver convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from bayesver.cli.output import Json, print_json
from bayesver.reports.blocks import Paragraph
from bayesver.reports.notices import cautions
from bayesver.reports.terminal import show


def convert(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A network's file.")],
    output: Annotated[Path, typer.Argument(metavar="OUTPUT", help="A name that ends in .bif or .xdsl.")],
    vertex: Annotated[
        str | None, typer.Option(metavar="low|middle|high", help="Which values of a fuzzy network to write.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a network as BIF or XDSL, for other programs."""
    from bayesver.core.results import messages
    from bayesver.networks.formats import misread_by_pyagrum
    from bayesver.networks.network import load_network, save_network

    network = load_network(model)
    notices = [*save_network(network, output, vertex), *misread_by_pyagrum(network.model, output)]
    if as_json:
        print_json({"file": str(output), **messages(notices)})
    else:
        show([Paragraph(f"Wrote {output}"), *cautions(notices)], sys.stdout)
