"""`bayesver query`."""

import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

import bayesver
from bayesver.cli.output import Json, Report, announce, check_outputs, print_json, print_result, write_report
from bayesver.core.errors import InputError, shown
from bayesver.files.csv_output import as_csv
from bayesver.files.writing import replacing
from bayesver.reports.notices import cautions
from bayesver.reports.terminal import printable, show

Repeated = list[str] | None


def query(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A network's file.")],
    given: Annotated[Repeated, typer.Option(metavar="NODE=STATE", help="An observed state. Repeat as needed.")] = None,
    do: Annotated[Repeated, typer.Option(metavar="NODE=STATE", help="A state forced from outside.")] = None,
    likelihood: Annotated[
        Repeated, typer.Option(metavar="NODE=0.2,0.8", help="Uncertain evidence: a weight for each state.")
    ] = None,
    target: Annotated[Repeated, typer.Option(metavar="NODE", help="A node to show. The default is all.")] = None,
    alpha: Annotated[float, typer.Option(metavar="LEVEL", help="From 0 (full ranges) to 1 (middle values).")] = 0.0,
    engine: Annotated[
        str | None,
        typer.Option(metavar="pgmpy|compiled", help="The default is compiled, or pgmpy for a small fuzzy model."),
    ] = None,
    sensitivity: Annotated[
        str | None, typer.Option(metavar="NODE=STATE", help="Rank what moves this probability most.")
    ] = None,
    scenarios: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="A table with a row per what-if. The answer is CSV.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of that table, in a workbook of several.")] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write that CSV here instead.")] = None,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Answer a what-if question on a Bayesian network, crisp or fuzzy."""
    if scenarios and (sensitivity or engine not in (None, "compiled")):
        raise InputError("--scenarios uses the compiled engine, and has no sensitivity. Ask for those separately.")
    if (output or sheet) and not scenarios:
        raise InputError("--output and --sheet go with --scenarios. Add that, or leave them out.")
    check_outputs([model, *filter(None, [scenarios])], report, output)
    network = bayesver.load_network(model)
    nodes = network.states
    weights = {name: _numbers(name, text) for name, text in _settings("--likelihood", likelihood, nodes).items()}
    question: dict[str, Any] = {"given": _settings("--given", given, nodes), "do": _settings("--do", do, nodes)}
    question |= {"likelihood": weights, "targets": target, "alpha": alpha}
    if scenarios:
        _print_batch(network.query_many(scenarios, **question, sheet=sheet), output, as_json, report)
        return
    asked = next(iter(_settings("--sensitivity", [sensitivity], nodes).items())) if sensitivity else None
    print_result(network.query(**question, engine=engine, sensitivity=asked), as_json, report)


def _print_batch(batch: "bayesver.Batch", output: Path | None, as_json: bool, report: Path | None) -> None:
    from bayesver.core.snapshots import paths_of
    from bayesver.reports.networks.batch_words import table
    from bayesver.reports.tables import rows_read

    check_outputs(paths_of(batch.snapshots), None, output)
    if batch.scenarios.table:
        print(printable(rows_read(batch.scenarios.table)), file=sys.stderr)
    if report:
        write_report(batch, report)
    if output:
        with replacing(output) as scratch:
            scratch.write_text(as_csv(table(batch)), encoding="utf-8-sig")  # Excel needs the mark to read UTF-8
        announce(output)
    if as_json:
        print_json(batch.to_dict())
        return
    if not output:
        print(printable(as_csv(table(batch))), end="")
    show(cautions(batch.notices), sys.stderr)


def _settings(option: str, texts: Repeated, nodes: Collection[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for text in texts or ():
        # Names and states may contain "=", as in Age=>=65.
        splits = [(text[:at].strip(), text[at + 1 :].strip()) for at, sign in enumerate(text) if sign == "="]
        if not splits:
            raise InputError(f"{option} is {shown(text)}, which has no equals sign. Write {option} NODE=VALUE.")
        name, value = next((split for split in splits if split[0] in nodes), splits[0])
        if settings.setdefault(name, value) != value:
            raise InputError(
                f"{option} sets {shown(name)} to both {shown(settings[name])} and {shown(value)}. Keep one."
            )
    return settings


def _numbers(name: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--likelihood gives {shown(name)} {shown(text)}. Write numbers, as in 0.2,0.8.") from None
