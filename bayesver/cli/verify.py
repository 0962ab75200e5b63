"""`bayesver verify`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import bayesver
from bayesver.cli.output import (
    BAD_INPUT,
    STATUS,
    Json,
    Report,
    Seed,
    announce,
    check_outputs,
    complain,
    print_json,
    print_result,
    write_report,
)
from bayesver.core.errors import InputError

if TYPE_CHECKING:
    from bayesver import Verification


class Engine(StrEnum):
    auto = "auto"
    exact = "exact"
    pymc = "pymc"
    both = "both"


def verify(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files, in TOML.")],
    engine: Annotated[Engine, typer.Option(help="auto is exact unless repairs were stopped.")] = Engine.auto,
    seed: Seed = 0,
    save_posterior: Annotated[
        Path | None, typer.Option(metavar="FILE.nc", help="Run PyMC and save its draws for ArviZ.")
    ] = None,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Accept or reject equipment, from its test and prior sources."""
    if save_posterior and len(studies) > 1:
        raise InputError(f"--save-posterior holds one study's draws, but {len(studies)} were named. Run them singly.")
    if save_posterior and engine == Engine.exact:
        raise InputError("--save-posterior needs PyMC's draws, but --engine is exact. Use --engine both.")
    check_outputs(studies, report, save_posterior)
    if len(studies) > 1:
        raise typer.Exit(_verify_several(studies, engine, seed, as_json, report))
    if save_posterior:
        result = _verify_and_save(studies[0], engine, seed, save_posterior)
    else:
        result = bayesver.verify(studies[0], engine=engine.value, seed=seed, progress=sys.stderr.isatty())
    print_result(result, as_json, report)
    raise typer.Exit(STATUS[result.verdict])


def _verify_and_save(path: Path, engine: Engine, seed: int, destination: Path) -> "Verification":
    study = bayesver.load_study(path)
    censored = study.record is not None and study.record.censored
    chosen = Engine.both if engine == Engine.auto and not censored else engine
    result: Verification = bayesver.verify(study, engine=chosen.value, seed=seed, progress=sys.stderr.isatty())
    result.save_posterior(destination)
    announce(destination)
    return result


def _verify_several(paths: list[Path], engine: Engine, seed: int, as_json: bool, report: Path | None) -> int:
    """A bad study does not stop the others."""
    from bayesver.core.results import messages
    from bayesver.files.reading import InputFiles
    from bayesver.studies.study import open_study

    files = InputFiles()
    entries: list[dict[str, Any]] = []
    results: list[Verification] = []
    for path in paths:
        try:
            result = bayesver.verify(
                open_study(path, files), engine=engine.value, seed=seed, progress=sys.stderr.isatty()
            )
        except InputError as error:
            complain(error)
            entries.append({"file": str(path), "verdict": None, "error": str(error), **messages([])})
            continue
        if not as_json:
            if results:
                print(f"\n{'=' * 40}\n")
            print_result(result, as_json=False)
        results.append(result)
        entries.append(result.to_dict())
    if report and len(results) == len(paths):
        write_report(results, report)
    elif report:
        print("No report was written, because it would leave out a study.", file=sys.stderr)
    if as_json:
        warnings = [f"{entry['file']}: {warning}" for entry in entries for warning in entry["warnings"]]
        notices = [{**each, "study": entry["file"]} for entry in entries for each in entry["notices"]]
        print_json({"studies": entries, "warnings": warnings, "notices": notices})
    statuses = {STATUS.get(entry["verdict"], BAD_INPUT) for entry in entries}
    return min(statuses - {0}, default=0)
