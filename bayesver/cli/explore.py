"""`bayesver explore`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import bayesver


def explore(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A network's file.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8642,
    token: Annotated[bool, typer.Option("--token", help="Keep other users of this computer out.")] = False,
) -> None:
    """Serve a page, on this computer only, for trying what-ifs on a network."""
    from bayesver.web.explorer import serve_network

    network = bayesver.load_network(model)
    with suppress(KeyboardInterrupt):  # the ordinary way to end it
        serve_network(
            network, port, token, lambda address: print(f"Open {address} in a browser. Ctrl-C stops it.", flush=True)
        )
