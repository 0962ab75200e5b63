"""The `bayesver` command."""

import io
import sys

INTERRUPTED = 130


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console that is not UTF-8 must not end the run
    try:
        from bayesver.cli.app import run  # here, so that Ctrl-C during the imports is clean too

        run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
