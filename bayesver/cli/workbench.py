"""`bayesver workbench`."""

import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer


def workbench(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A table, study or contract to open.")] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, any free port.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Go from a spreadsheet to a signed report in the browser."""
    from bayesver.web.workbench.app import serve_workbench

    def ready(address: str) -> None:
        print(f"Open {address} in a browser.", flush=True)
        print("Ctrl-C stops it. Your work is only in memory, so download it first.", flush=True)
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):  # the ordinary way to end it
        serve_workbench(file, port, ready)
