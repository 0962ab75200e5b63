"""Whether a report can be written where it is asked for."""

from collections.abc import Iterable
from pathlib import Path

from bayesver.core.errors import InputError, within
from bayesver.files.writing import check_destination

_AS_HTML = ("", ".html", ".htm")


def is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def check_report(path: Path, inputs: Iterable[Path]) -> None:
    check_destination(path, inputs)
    if is_pdf(path):
        from bayesver.reports.pdf import find_browser

        with within(path):
            find_browser()
    elif path.suffix.lower() not in _AS_HTML:
        raise InputError(f"{path}: a report cannot be written as {path.suffix}. End its name in .html or .pdf.")
