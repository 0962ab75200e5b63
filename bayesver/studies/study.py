"""The study as users hold it."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

from bayesver.core.arguments import FilePath, check_path
from bayesver.core.arraylike import Converter, labelled
from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice
from bayesver.core.presenting import presenter
from bayesver.core.snapshots import Step, paths_of
from bayesver.core.units import same_unit
from bayesver.files.documents import Document, IsATableError, as_toml, read_document, without_none
from bayesver.files.reading import InputFiles
from bayesver.files.writing import check_destination, replacing
from bayesver.studies.from_python import tables_of
from bayesver.studies.reading import StudyFields, is_agreed, read_fields
from bayesver.studies.sources import place_of

_ARGUMENTS = ("title", "unit", "requirement", "data", "sources", "fusion", "plan", "report")
_MERGED = ("requirement", "fusion", "plan", "report")
StudyT = TypeVar("StudyT", bound="Study")


class Study(StudyFields):
    """A requirement, a test and prior sources. Each argument is also an attribute.

    Parameters
    ----------
    requirement, data, fusion, plan, report : dict
        The keys of the study file's table of that name. Only `requirement` must be given.
    sources : list, or DataFrame
        Each is a dictionary with the keys of a `[[source]]`. Its `distribution` may be a frozen SciPy or PreliZ Beta
        or Gamma, or a result's `posterior`.
    title : str, optional
    unit : str, optional
        The unit of every time in the study. Durations are converted to it.

    Examples
    --------
    >>> bayesver.Study(
    ...     requirement={"metric": "fdr", "limit": 0.9, "confidence": 0.9, "consumer_risk": 0.1},
    ...     data={"trials": 40, "failures": 1},
    ...     sources=[{"name": "expert", "interval": [0.9, 0.95], "confidence": 0.9}],
    ... )
    <Study of the fault detection rate: 40 trials with 1 failure, 1 source>
    """

    def __init__(
        self,
        *,
        requirement: Mapping[str, Any],
        data: Mapping[str, Any] | None = None,
        sources: Sequence[Any] = (),
        fusion: Mapping[str, Any] | None = None,
        plan: Mapping[str, Any] | None = None,
        report: Mapping[str, Any] | None = None,
        title: str | None = None,
        unit: str | None = None,
    ) -> None:
        given = dict(zip(_ARGUMENTS, (title, unit, requirement, data, sources, fusion, plan, report), strict=True))
        vars(self).update(vars(read_fields(Document(tables_of(given)))))

    @property
    def data(self) -> Mapping[str, Any]:
        """The `[data]` table, with the contents of any log in place of its `file`."""
        return FrozenMap(without_none(self._data))

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What was assumed in reading the logs."""
        return tuple(each for reading in self.readings for each in reading.notices)

    def to_dict(self) -> dict[str, Any]:
        """The arguments that would build this study, with the contents of any logs written out.

        Examples
        --------
        >>> bayesver.load_study("pump-mtbf.toml").to_dict()["data"]
        {'time': 2400, 'failures': 2}
        """
        given = {name: Converter().value(getattr(self, name), name) for name in _ARGUMENTS}
        return {name: without_none(value) for name, value in given.items() if value not in (None, {}, [])}

    def replace(self, **changes: Any) -> Self:
        """A copy with changes. No file is read again.

        Parameters
        ----------
        **changes
            Any arguments of `Study`. For `requirement`, `fusion`, `plan` and `report`, give only the keys that change;
            None removes one. `data`, `sources`, and a `plan` with a `criterion` are replaced whole. A stated `unit`
            stays.

        Examples
        --------
        >>> study = bayesver.load_study("pump-mtbf.toml")
        >>> study.replace(requirement={"limit": 600}, sources=study.sources[:1])
        <Study of the MTBF: 2 failures in a time of 2,400 h, 1 source>
        """
        arguments = self.to_dict()
        self._check_changes(changes)
        for name, change in changes.items():
            change = labelled(change) if name in _MERGED else change
            merges = name in _MERGED and isinstance(change, Mapping) and "criterion" not in change
            arguments[name] = _merged(arguments.get(name, {}), change) if merges else change
        return handing_down(self, type(self)(**arguments))

    def save(self, path: FilePath) -> None:
        """Write a study file that stands alone: the contents of any logs are written into it.

        Parameters
        ----------
        path : str or Path
            The files that the study was read from are never overwritten.

        Examples
        --------
        >>> bayesver.load_study("transceiver.toml").save("copy.toml")
        >>> len(bayesver.load_study("copy.toml").data["times"])
        46
        """
        path = check_path(path)
        check_destination(path, [*paths_of(self.snapshots), *self._ancestors])
        tables = {"source" if name == "sources" else name: value for name, value in self.to_dict().items()}
        if is_agreed(self) and "data" in tables:
            tables["data"] = tables.pop("data")  # last, so that the test can be appended
        with replacing(path) as scratch:
            scratch.write_text(as_toml(tables), encoding="utf-8", errors="replace")

    def __repr__(self) -> str:
        return presenter().text(self)

    def __setattr__(self, name: str, value: object) -> None:
        raise dataclasses.FrozenInstanceError("a Study cannot be changed; use its replace()")

    @classmethod
    def _of(cls, fields: StudyFields, **changes: Any) -> Self:
        study = object.__new__(cls)
        vars(study).update(vars(fields), **changes)
        return study

    def _check_changes(self, changes: Mapping[str, Any]) -> None:
        for name in changes:
            if name not in _ARGUMENTS:
                raise InputError(f"{name} is no argument of Study. {suggestion(name, _ARGUMENTS)}")
        unit = changes.get("unit")
        if self.unit and "unit" in changes and not (isinstance(unit, str) and same_unit(unit, self.unit)):
            raise InputError(
                f"unit is changed, but the study would keep its figures in {self.unit}. Build a new Study."
            )


def handing_down(study: Study, copy: StudyT) -> StudyT:
    """The copy, with what was read from logs for the tables that it still has."""
    kept = [place_of(source.name) for source in study.sources if source in copy.sources]
    kept += ["data"] if study._data == copy._data else []
    readings = [reading for reading in study.readings if reading.place in kept]
    return copy._of(
        copy,
        readings=(*readings, *copy.readings),
        snapshots=(*copy.snapshots, *(study.snapshots if readings else ())),
        lineage=(*study.lineage, Step("replace", copy.snapshots[0])) if readings else copy.lineage,
        _ancestors=(*study._ancestors, *paths_of(study.snapshots)),
    )


def _merged(table: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**table, **change}.items() if value is not None}


def load_study(path: FilePath) -> Study:
    """Read and check a study file, with the logs that it names.

    Parameters
    ----------
    path : str or Path

    Examples
    --------
    >>> bayesver.load_study("pump-mtbf.toml").requirement.limit
    500.0
    """
    return open_study(path)


def open_study(study: Study | FilePath, files: InputFiles | None = None) -> Study:
    if isinstance(study, Study):
        return study
    path = check_path(study, "a file's path or a bayesver.Study")
    with within(study):
        document = read_study_document(path, files)
        if "study" in document.tables:
            raise InputError("this is a contract, which only verify takes. Put the one study in a file of its own.")
        return study_in(document)


def read_study_document(path: Path, files: InputFiles | None) -> Document:
    try:
        return read_document(path, files)
    except IsATableError:
        raise InputError(
            "this is a log, but a study is needed: a short TOML file that states the requirement and names the log. "
            "To start one, run `bayesver example` and copy the nearest, such as `bayesver example transceiver`. Edit "
            f"its [requirement], and under [data] write file = {shown(path.name)}."
        ) from None


def study_in(document: Document, step: Step | None = None) -> Study:
    """`step` says how it is reached, if not simply by opening the document."""
    fields = read_fields(document)
    if step is None:
        return Study._of(fields)
    return Study._of(fields, lineage=(step,), snapshots=tuple(dict.fromkeys([step.input, *fields.snapshots])))


def with_further_test(study: Study, data: Mapping[str, Any]) -> Study:
    """The study, with another batch of tests after its own."""
    data = Converter(study.unit).value(data, "data")
    further = study.family.further_test(data)
    plan = study.plan
    goes_by_order = plan and plan.criterion == "given" and study.record and study.record.order_is_known
    if goes_by_order and not further.order_is_known:
        raise InputError(
            "the further test does not show its order, and a boundary that was already met would be lost. Give its "
            "failed_trials, failure_times or times."
        )
    record = study.record.pooled(further) if study.record else further
    earlier = (study.record.to_dict() | study.record.events()) if study.record else {}
    settings = {key: value for key, value in study.data.items() if key not in earlier}
    (batch,) = Document({"data": data}).snapshots
    return Study._of(
        study,
        record=record,
        snapshots=(*study.snapshots, batch),
        lineage=(*study.lineage, Step("update", batch)),
        _data=settings | record.to_dict() | record.events(),
    )


def assuming(study: Study, key: str, multiple: float) -> Study:
    """The study with that multiple of an assumed value, wherever it has one."""
    family, record = study.family, study.record
    if key in family.assumed:
        changes: dict[str, Any] = {key: family.assumed[key] * multiple}
        family = dataclasses.replace(family, **changes)
        record = record and family.record({name: value for name, value in study._data.items() if name != key})
    sources = tuple(source.assuming(key, multiple) for source in study.sources)
    return Study._of(study, family=family, record=record, sources=sources)


def echo(study: Study) -> dict[str, Any]:
    """The inputs as results repeat them."""
    return {
        "file": study.path and str(study.path),
        "title": study.title,
        "unit": study.unit,
        "requirement": study.requirement.model_dump(exclude=study.requirement.other_metrics_keys),
        "data": study.record and study.record.to_dict(),
        "tables": [reading.to_dict() for reading in study.readings],
    }
