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
    Language,
    Report,
    Seed,
    announce,
    check_outputs,
    chosen,
    complain,
    print_json,
    print_result,
)
from bayesver.core.errors import InputError
from bayesver.reports.language import say

if TYPE_CHECKING:
    from bayesver import Verification
    from bayesver.studies.contract import Contract
    from bayesver.studies.study import Study


class Engine(StrEnum):
    auto = "auto"
    exact = "exact"
    pymc = "pymc"
    both = "both"


def verify(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study or contract files, in TOML.")],
    engine: Annotated[Engine, typer.Option(help="auto is exact unless repairs were stopped.")] = Engine.auto,
    seed: Seed = 0,
    save_posterior: Annotated[
        Path | None, typer.Option(metavar="FILE.nc", help="Run PyMC and save its draws for ArviZ.")
    ] = None,
    as_json: Json = False,
    report: Report = None,
    language: Language = None,
) -> None:
    """Accept or reject equipment, from its test and prior sources."""
    if save_posterior and len(studies) > 1:
        raise InputError(f"--save-posterior holds one study's draws, but {len(studies)} were named. Run them singly.")
    if save_posterior and engine == Engine.exact:
        raise InputError("--save-posterior needs PyMC's draws, but --engine is exact. Use --engine both.")
    check_outputs(studies, report, save_posterior)
    with chosen(language):
        if len(studies) > 1:
            raise typer.Exit(_verify_several(studies, engine, seed, as_json, report, language))
        if save_posterior:
            result = _verify_and_save(studies[0], engine, seed, save_posterior)
        else:
            result = bayesver.verify(studies[0], engine=engine.value, seed=seed, progress=sys.stderr.isatty())
    print_result(result, as_json, report, language)
    raise typer.Exit(STATUS[result.verdict])


def _verify_and_save(path: Path, engine: Engine, seed: int, destination: Path) -> "Verification":
    from bayesver.studies.contract import Contract, open_study_or_contract

    study = open_study_or_contract(path)
    if isinstance(study, Contract):
        raise InputError(f"{path}: --save-posterior holds one study's draws, but this is a contract. Run one study.")
    censored = study.record is not None and study.record.censored
    engine = Engine.both if engine == Engine.auto and not censored else engine
    result: Verification = bayesver.verify(study, engine=engine.value, seed=seed, progress=sys.stderr.isatty())
    result.save_posterior(destination)
    announce(destination)
    return result


def _verify_several(
    paths: list[Path], engine: Engine, seed: int, as_json: bool, report: Path | None, language: str | None
) -> int:
    """A bad study does not stop the others, but there is then no overall verdict."""
    from bayesver.core.arguments import check_seed
    from bayesver.core.progress import progress_bar
    from bayesver.files.reading import InputFiles
    from bayesver.studies.contract import open_study_or_contract, together
    from bayesver.verification.contract import ContractVerification
    from bayesver.verification.run import verify_opened

    files, seed = InputFiles(), check_seed(seed)
    opened: list[Study | Contract] = []
    outcomes: list[Verification | tuple[Path, InputError]] = []
    for path in paths:
        try:
            part = open_study_or_contract(path, files)
            with progress_bar(sys.stderr.isatty()) as progress:
                found = verify_opened(part, engine.value, seed, progress)
        except InputError as error:
            complain(error)
            outcomes.append((path, error))
            continue
        opened.append(part)
        outcomes += found.studies if isinstance(found, ContractVerification) else [found]
    results = [each for each in outcomes if not isinstance(each, tuple)]
    if len(results) < len(outcomes):
        _print_in_part(outcomes, as_json, language)
        if report:
            print(say("No report was written, because it would leave out a study."), file=sys.stderr)
        return BAD_INPUT
    result = ContractVerification(tuple(results), together(opened))
    print_result(result, as_json, report, language)
    return STATUS[result.verdict]


def _print_in_part(
    outcomes: "list[Verification | tuple[Path, InputError]]", as_json: bool, language: str | None
) -> None:
    if not as_json:
        for position, result in enumerate(each for each in outcomes if not isinstance(each, tuple)):
            print(f"\n{'=' * 40}\n\n" if position else "", end="")
            print_result(result, as_json=False, language=language)
        return
    entries: list[dict[str, Any]] = [
        {"file": str(each[0]), "verdict": None, "error": str(each[1]), "warnings": [], "notices": []}
        if isinstance(each, tuple)
        else each.to_dict()
        for each in outcomes
    ]
    warnings = [f"{entry['file']}: {warning}" for entry in entries for warning in entry["warnings"]]
    notices = [{**each, "study": entry["file"]} for entry in entries for each in entry["notices"]]
    print_json({"verdict": None, "studies": entries, "warnings": warnings, "notices": notices})
