"""`bayesver query`."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

import bayesver
from bayesver.cli.output import Json, Report, check_outputs, print_result
from bayesver.errors import InputError, shown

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
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Answer a what-if question on a Bayesian network, crisp or fuzzy."""
    check_outputs([model], report)
    network = bayesver.load_network(model)
    nodes = network.states
    weights = {name: _numbers(name, text) for name, text in _settings("--likelihood", likelihood, nodes).items()}
    result = network.query(
        _settings("--given", given, nodes),
        do=_settings("--do", do, nodes),
        likelihood=weights,
        targets=target,
        alpha=alpha,
    )
    print_result(result, as_json, report)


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
