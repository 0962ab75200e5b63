"""A study's tables, checked against its family and with their data files read."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bayesver.errors import InputError, listed, shown, suggestion, within
from bayesver.families import FAMILIES, METRICS
from bayesver.families.base import Family, Fitted, Record, SourceForm
from bayesver.files.snapshots import Snapshot, snapshots
from bayesver.files.tables import Reading, Table
from bayesver.forms import Form, require_unique, validate
from bayesver.verification.tables import Fusion, PlanForm, Requirement, SourceHeader, StudyFile

VAGUE = "vague"


@dataclass(frozen=True)
class Source:
    header: SourceHeader
    form: SourceForm

    @property
    def name(self) -> str:
        return self.header.name

    def fit(self, family: Family, seed: int) -> Fitted:
        with within(f"source {shown(self.name)}"):
            return self.form.fit(family, self.header.max_worth or math.inf, seed)


@dataclass(frozen=True)
class Inputs:
    """A validated study."""

    path: Path | None
    title: str | None
    unit: str | None
    requirement: Requirement
    family: Family
    record: Record | None
    sources: tuple[Source, ...]
    fusion: Fusion
    plan: PlanForm | None
    readings: tuple[Reading, ...]
    snapshots: tuple[Snapshot, ...]

    def echo(self) -> dict[str, Any]:
        """The inputs as results repeat them."""
        unused = set() if self.requirement.metric == "max_repair" else {"percentile"}
        return {
            "file": self.path and str(self.path),
            "title": self.title,
            "unit": self.unit,
            "requirement": self.requirement.model_dump(exclude=unused),
            "data": self.record and self.record.to_dict(),
            "tables": [reading.to_dict() for reading in self.readings],
        }


def read_inputs(document: Mapping[str, Any], path: Path | None) -> Inputs:
    study = validate(StudyFile, document)
    kind, metric = METRICS[study.requirement.metric]
    _check_keys(study.data, "data.", kind, _data_keys(kind), {other: _data_keys(other) for other in FAMILIES})
    family = kind.set_up(metric, study.requirement.percentile, study.data)
    tables = _Tables(family, study.unit, path)
    data = tables.inline(study.data, "data")
    record = family.record(data) if data else None
    sources = tuple(_read_source(raw, position, family, tables) for position, raw in enumerate(study.source, 1))
    require_unique([source.name for source in sources], "source")
    return Inputs(
        path,
        study.title,
        study.unit,
        study.requirement,
        family,
        record,
        sources,
        study.fusion,
        study.plan,
        tuple(tables.readings),
        snapshots(document, path, (reading.path for reading in tables.readings)),
    )


class _Tables:
    """Replaces `file` and its options by the values that the file holds."""

    def __init__(self, family: Family, unit: str | None, path: Path | None) -> None:
        self._family, self._unit, self._path = family, unit, path
        self.readings: list[Reading] = []

    def inline(self, raw: Mapping[str, Any], place: str) -> dict[str, Any]:
        form = self._family.table_options
        given = {key: value for key, value in raw.items() if form and key in form.model_fields}
        rest = {key: value for key, value in raw.items() if key not in given}
        if not form or not given:
            return rest
        with within(place):
            options = validate(form, given)
            with within(f"file {shown(options.file)}"):
                table = Table(options, self._path)
                found = self._family.keys_from(table, options, self._unit)
            if twice := [key for key in found if key in rest]:
                raise InputError(f"{twice[0]} is given both here and by file {shown(options.file)}. Keep one of them.")
        self.readings.append(table.reading(place))
        return {**rest, **found}


def _read_source(raw: Mapping[str, Any], position: int, family: Family, tables: _Tables) -> Source:
    name = raw.get("name")
    place = f"source {shown(name) if isinstance(name, str) and name.strip() else position}"
    kind = type(family)
    with within(place):
        _check_keys(raw, "", kind, _source_keys(kind), {other: _source_keys(other) for other in FAMILIES})
        header = validate(SourceHeader, {key: value for key, value in raw.items() if key in SourceHeader.model_fields})
        if header.name == VAGUE:
            raise InputError(f'name is "{VAGUE}", which the vague component has. Choose another name.')
    stated = tables.inline({key: value for key, value in raw.items() if key not in SourceHeader.model_fields}, place)
    with within(place):
        return Source(header, validate(_choose_form(stated, family), stated))


def _choose_form(stated: Mapping[str, Any], family: Family) -> type[SourceForm]:
    if "stopped" in stated:
        raise InputError("its file marks stopped repairs, which only [data] can have. Give this source as a `summary`.")
    forms = [form for form in family.source_forms if form.mark in stated]
    if len(forms) > 1:
        marks = listed(form.mark for form in forms)
        raise InputError(f"it has {marks}, but a source takes one form. Keep one, or make separate sources.")
    if not forms:
        choices = listed((" + ".join(_required(form)) for form in family.source_forms), "or")
        raise InputError(f"it is not complete. State a {family.name} source by {choices}.")
    if stray := [key for key in stated if key not in _keys([forms[0]])]:
        raise InputError(f"{stray[0]} does not go with {forms[0].mark}. Remove it, or use another form.")
    return forms[0]


def _check_keys(
    raw: Mapping[str, Any], prefix: str, kind: type[Family], known: list[str], others: Mapping[type[Family], list[str]]
) -> None:
    for key in raw:
        if key in known:
            continue
        owners = [other for other, keys in others.items() if key in keys]
        if not owners:
            raise InputError(f"{prefix}{key} is not a known key. {suggestion(key, known)}")
        raise InputError(
            f"{prefix}{key} belongs to a {owners[0].name} study, but requirement.metric makes this a {kind.name} "
            f"study. Change the metric, or use these keys: {listed(known)}."
        )


def _keys(forms: Iterable[type[Form] | None]) -> list[str]:
    fields = [item for form in forms if form for item in form.model_fields.items()]
    return list(dict.fromkeys(field.alias or name for name, field in fields))


def _required(form: type[Form]) -> list[str]:
    return [name for name, field in form.model_fields.items() if field.is_required()]


def _data_keys(kind: type[Family]) -> list[str]:
    return _keys([kind.data_form, kind.table_options])


def _source_keys(kind: type[Family]) -> list[str]:
    return _keys([*kind.source_forms, kind.table_options, SourceHeader])
