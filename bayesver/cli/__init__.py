"""The `bayesver` command."""

import atexit
import gc
import io
import sys

INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
"""Imports and logs make many objects and no garbage. Collecting at the usual pace would take a tenth of a run."""


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # the system frees everything at once, far sooner than a last collection would
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console that is not UTF-8 must not end the run
    try:
        from bayesver.cli.app import run  # here, so that Ctrl-C during the imports is clean too

        run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
