"""`bayesver reproduce`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bayesver.cli.output import Json, print_json
from bayesver.reports.blocks import Headline, Line, Paragraph
from bayesver.reports.terminal import show

if TYPE_CHECKING:
    from bayesver.reproduction.run import Reproduction

DIFFERS = 3
_MOST_SHOWN = 20
_COMPARED = {
    "page": "The results, and every word and picture, were compared.",
    "text": "The results and the page's words were compared. Its pictures were not, since other software drew them.",
    "results": "So the results were compared, with the verdicts and main figures that it shows, but not its other "
    "wording, its style or its pictures. To check those, run this with the version that it names.",
    "nothing": "",
}


def reproduce(
    report: Annotated[Path, typer.Argument(metavar="REPORT.html", help="A report that bayesver wrote.")],
    inputs: Annotated[
        list[Path] | None, typer.Option("--input", metavar="FILE", help="An input that was too large to carry.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check that a report follows from the inputs inside it."""
    from bayesver.reproduction import run

    found = run.reproduce(report, inputs or ())
    if as_json:
        content = {
            "reproduced": not found.differences,
            "differences": list(found.differences),
            "compared": found.compared,
            "written_with": dict(found.written_with),
            "checked_with": dict(found.checked_with),
            "inputs": [{"file": each.path and each.path.as_posix(), "sha256": each.sha256} for each in found.inputs],
        }
        print_json({**content, "warnings": [], "notices": []})
    else:
        show(_summary(found), sys.stdout)
    raise typer.Exit(DIFFERS if found.differences else 0)


def _summary(found: "Reproduction") -> list[Line]:
    if not found.differences and found.compared == "results":
        headline = Headline(
            "RESULTS REPRODUCED: they follow from the inputs. The page was checked only in part.", "unsure"
        )
    elif not found.differences:
        headline = Headline("REPRODUCED: the report follows from the inputs inside it.", "good")
    else:
        headline = Headline("NOT REPRODUCED: the report does not follow from the inputs inside it.", "bad")
    listed = list(found.differences[:_MOST_SHOWN])
    if more := len(found.differences) - len(listed):
        listed.append(f"There are {more:,} more differences, which --json lists.")
    files = [f"{each.sha256}  {each.path or 'given in Python'}" for each in found.inputs]
    advice = ["Compare these SHA-256 digests with your own copies of the inputs:", *files] if files else []
    return [headline, Paragraph("\n".join([*listed, *_what_was_compared(found)])), Paragraph("\n".join(advice))]


def _what_was_compared(found: "Reproduction") -> list[str]:
    changed = [
        f"{name} {version} (this is {found.checked_with[name]})"
        for name, version in found.written_with.items()
        if found.checked_with.get(name, version) != version
    ]
    lines = [f"It was written with another version: {', '.join(changed)}."] if changed else []
    return [*lines, _COMPARED[found.compared]]
