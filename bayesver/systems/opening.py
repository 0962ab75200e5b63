"""What `system` can be given: a system file, the files of a fault tree, or the same tables in Python."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from bayesver.core.arguments import FilePath, check_path
from bayesver.core.arraylike import Converter, rows_of
from bayesver.core.checked import CheckedInput
from bayesver.core.errors import InputError, counted, shown, within
from bayesver.core.forms import validate
from bayesver.core.snapshots import Snapshot
from bayesver.files.documents import Document, read_document
from bayesver.files.reading import InputFiles, identity
from bayesver.systems.forms import QuestionForm
from bayesver.systems.inputs import read_system
from bayesver.systems.model import SystemModel

MOST_TREE_BYTES = 50_000_000
_STARTS_AS_XML = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*<")
_ENDS = ("low", "high")
_COLUMNS = {"intervals": (*_ENDS, "mass"), "reliability": _ENDS, "failure_probability": _ENDS, "failure_rate": _ENDS}


class System(CheckedInput[tuple[Document, SystemModel]]):
    """A structure and its units.

    Parameters
    ----------
    structure : str
        Such as "series(A, parallel(B, C))" or "at_least(2, A, B, C)".
    units : list of dict, or DataFrame
        Each has the keys of a system file's `[[unit]]`. Its `study` may also be a `Study`.
    blocks : dict, optional
        Structures by name, to be used like units.
    limit, failure_limit : float, optional
        The least reliability that is wanted, or else the greatest failure probability.
    confidence : float, optional
        With a limit, asks for a verdict.
    mission_time : float, optional
        For failure rates, in their unit of time.
    rule : str, optional
        How a unit's sources are fused. By default, "jousselme".
    title : str, optional

    Examples
    --------
    >>> bayesver.System(structure="A", units=[{"name": "A", "intervals": [[0.8, 0.9, 1]]}])
    <System of 1 unit>
    """

    def __init__(
        self,
        *,
        structure: str,
        units: Sequence[Mapping[str, Any]],
        blocks: Mapping[str, str] | Sequence[Mapping[str, str]] | None = None,
        limit: float | None = None,
        failure_limit: float | None = None,
        confidence: float | None = None,
        mission_time: float | None = None,
        rule: str | None = None,
        title: str | None = None,
    ) -> None:
        rows = rows_of(units, "unit")
        if isinstance(blocks, Mapping):
            blocks = [{"name": name, "structure": text} for name, text in blocks.items()]
        tables = {
            "structure": structure,
            "unit": list(map(_with_its_study_as_tables, rows)) if isinstance(rows, list) else rows,
            "block": None if blocks is None else rows_of(blocks, "block"),
            "limit": limit,
            "failure_limit": failure_limit,
            "confidence": confidence,
            "mission_time": mission_time,
            "rule": rule,
            "title": title,
        }
        given = Converter(columns=_COLUMNS).value({key: each for key, each in tables.items() if each is not None}, "")
        document = Document(given)
        self._keep((document, read_system(document, {})))

    def __repr__(self) -> str:
        return f"<System of {counted(len(self._checked[1].units), 'unit')}>"


def _with_its_study_as_tables(unit: Any) -> Any:
    if not isinstance(unit, Mapping) or unit.get("study") is None:
        return unit
    from bayesver.studies.study import Study

    if not isinstance(study := unit["study"], Study):
        return unit
    return {**unit, "study": {"source" if key == "sources" else key: each for key, each in study.to_dict().items()}}


def open_system(given: System | FilePath | Sequence[FilePath], options: Mapping[str, Any], top: object) -> SystemModel:
    if isinstance(given, System):
        _refuse_top(top)
        document, model = given._checked
        return read_system(document, options) if options else model
    files, snapshots = InputFiles(), {}
    for each in given if isinstance(given, list | tuple) and given else [given]:
        path = check_path(each, "a file's path or a bayesver.System")
        with within(each):
            snapshots[identity(path)] = files.read(path, MOST_TREE_BYTES)
    others = [each for each in snapshots.values() if not _is_a_fault_tree(each)]
    if not others:
        from bayesver.systems.open_psa.reading import read_fault_tree

        if not isinstance(top, str | None):
            raise InputError(f"top is {shown(top)}, but must be text. Give a gate's name.")
        return read_fault_tree(list(snapshots.values()), validate(QuestionForm, options).asked(), top)
    with within(others[0].path):
        if len(snapshots) > 1:
            raise InputError("only Open-PSA files can be joined into one model. Give this file on its own.")
        _refuse_top(top)
        return read_system(read_document(path, files), options)


def _is_a_fault_tree(file: Snapshot) -> bool:
    return bool(_STARTS_AS_XML.match(file.content)) or str(file.path).lower().endswith(".xml")


def _refuse_top(top: object) -> None:
    if top is not None:
        raise InputError(f"top is {shown(top)}, but only a fault tree has a top event. Leave it out.")
