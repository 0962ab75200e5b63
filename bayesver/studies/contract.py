"""A contract: several requirements that are accepted or rejected together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bayesver.core.arguments import FilePath, check_path
from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import validate
from bayesver.core.snapshots import Lineage, Snapshot, Step
from bayesver.files.documents import Document
from bayesver.files.reading import InputFiles
from bayesver.studies.forms import MOST_STUDIES, ContractFile, ReportForm, StudyByPath
from bayesver.studies.study import Study, read_study_document, study_in

Verifiable = Study | FilePath


@dataclass(frozen=True, eq=False)
class Contract:
    studies: tuple[Study, ...]
    places: tuple[str | None, ...]
    """How a message names each study."""
    title: str | None
    report: ReportForm | None
    path: Path | None
    snapshots: tuple[Snapshot, ...]
    lineages: tuple[Lineage, ...]
    """One for a contract file, or else one for each item of the list."""


def open_study_or_contract(given: Verifiable, files: InputFiles | None = None) -> Study | Contract:
    if isinstance(given, Study):
        return given
    path = check_path(given, "a file's path, a bayesver.Study, or a list of them")
    with within(given):
        document = read_study_document(path, files)
        return read_contract(document) if "study" in document.tables else study_in(document)


def read_contract(document: Document) -> Contract:
    form = validate(ContractFile, document.tables)
    places = [_place(table, position) for position, table in enumerate(form.study, 1)]
    studies, own = [], document.snapshots[0]
    for position, (table, place) in enumerate(zip(form.study, places, strict=True)):
        with within(place):
            studies.append(_study(table, document, Step("open", own, position, len(places))))
    return Contract(
        studies=tuple(studies),
        places=tuple(f"{document.path}: {place}" for place in places),
        title=form.title,
        report=form.report,
        path=document.path,
        snapshots=_each_once([own, *(each for study in studies for each in study.snapshots)]),
        lineages=((Step("open", own),),),
    )


def together(parts: Sequence[Study | Contract]) -> Contract:
    """Studies that were named one by one. The report has the details of them all."""
    studies = [study for part in parts for study in (part.studies if isinstance(part, Contract) else [part])]
    if not 0 < len(studies) <= MOST_STUDIES:
        raise InputError(f"there are {len(studies):,} studies, but must be from 1 to {MOST_STUDIES:,}. Check the list.")
    return Contract(
        studies=tuple(studies),
        places=tuple(place for part in parts for place in _places_in(part)),
        title=None,
        report=_merged([part.report for part in parts if part.report]),
        path=None,
        snapshots=_each_once([each for part in parts for each in part.snapshots]),
        lineages=tuple(
            each for part in parts for each in (part.lineages if isinstance(part, Contract) else [part.lineage])
        ),
    )


def _merged(reports: Sequence[ReportForm]) -> ReportForm | None:
    given = {key: list(dict.fromkeys(each[key] for each in reports if each[key])) for key in ReportForm.model_fields}
    languages, roles = given.pop("language"), given.pop("signatures")
    details: dict[str, Any] = {key: "; ".join(values) for key, values in given.items() if values}
    details["language"] = languages[0] if len(languages) == 1 else None
    details["signatures"] = tuple(dict.fromkeys(role for each in roles for role in each)) or None
    return ReportForm.model_construct(**details) if len(reports) > 1 else next(iter(reports), None)


def _places_in(part: Study | Contract) -> Sequence[str | None]:
    return part.places if isinstance(part, Contract) else [str(part.path) if part.path else part.title]


def _place(table: Mapping[str, Any], position: int) -> str:
    name = table.get("title") or table.get("path")
    return f"study {position} ({shown(name)})" if isinstance(name, str) else f"study {position}"


def _study(table: Mapping[str, Any], contract: Document, step: Step) -> Study:
    if "report" in table:
        raise InputError("it has its own [report], but a contract has one for all. Move it to the top of the file.")
    if "path" not in table:
        return study_in(Document(table, contract.origin, contract.files), step)
    if others := sorted(table.keys() - StudyByPath.model_fields.keys()):
        raise InputError(f"it has both path and {others[0]}. Put {others[0]} in the file that path names.")
    form = validate(StudyByPath, table)
    named = read_study_document(contract.beside(form.path), contract.files)
    if "study" in named.tables:
        raise InputError("path names another contract. Copy its studies into this one.")
    tables = {**named.tables, "title": form.title} if form.title else named.tables
    return study_in(Document(tables, named.origin, named.files), step)


def _each_once(snapshots: Sequence[Snapshot]) -> tuple[Snapshot, ...]:
    return tuple(dict.fromkeys(snapshots))
