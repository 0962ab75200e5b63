"""A study's tables, checked against its family and with their logs read."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bayesver.core.forms import require_unique, validate
from bayesver.core.snapshots import Lineage, Snapshot, Step
from bayesver.families import METRICS
from bayesver.families.family import Family
from bayesver.families.plan_form import PlanForm, with_size_key
from bayesver.families.record import Record
from bayesver.files.documents import Document, without_none
from bayesver.files.readings import Reading
from bayesver.studies.agreement import check_agreed, fingerprint
from bayesver.studies.forms import FusionForm, ReportForm, Requirement, StudyFile
from bayesver.studies.keys import check_keys, data_keys
from bayesver.studies.logs import Logs
from bayesver.studies.sources import Source, read_source


@dataclass(frozen=True, eq=False, repr=False)
class StudyFields:
    path: Path | None
    title: str | None
    unit: str | None
    requirement: Requirement
    family: Family
    record: Record | None
    sources: tuple[Source, ...]
    fusion: FusionForm
    plan: PlanForm | None
    report: ReportForm | None
    readings: tuple[Reading, ...]
    snapshots: tuple[Snapshot, ...]
    lineage: Lineage
    _data: Mapping[str, Any]
    _ancestors: tuple[Path, ...] = ()
    """The files of the studies that this one is a changed copy of."""


def is_agreed(study: StudyFields) -> bool:
    return bool(study.plan and study.plan.agreed)


def settings_of_the_test(study: StudyFields) -> dict[str, Any]:
    return {key: study._data[key] for key in study.family.test_settings if key in study._data}


def fingerprint_of(study: StudyFields, plan: Mapping[str, Any]) -> str:
    """Of its requirement, and of these keys of a `[plan]`."""
    prior = {"sources": [dict(source) for source in study.sources], "fusion": study.fusion}
    return fingerprint(study.requirement, study.unit, plan, settings_of_the_test(study), prior)


def read_fields(document: Document) -> StudyFields:
    form = validate(StudyFile, document.tables)
    family = set_up_family(form.requirement, form.data)
    plan = None if form.plan is None else validate(with_size_key(family.plan_form, family.sizes), form.plan, "plan")
    logs = Logs(document, family, form.unit, form.requirement.limit)
    data = logs.inline(form.data, "data", is_test=True)
    record = family.record(data) if data else None
    sources = tuple(read_source(table, position, family, logs) for position, table in enumerate(form.source, 1))
    require_unique([source.name for source in sources], "source")
    fields = StudyFields(
        path=document.path,
        title=form.title,
        unit=form.unit,
        requirement=form.requirement,
        family=family,
        record=record,
        sources=sources,
        fusion=form.fusion,
        plan=plan,
        report=form.report,
        readings=tuple(logs.readings),
        snapshots=document.snapshots,
        lineage=(Step("open", document.snapshots[0]),),
        _data=without_none(data),
    )
    if plan and plan.agreed:
        check_agreed(plan.agreed, fingerprint_of(fields, dict(plan)))
    return fields


def set_up_family(requirement: Requirement, data: Mapping[str, Any]) -> Family:
    family, metric = METRICS[requirement.metric]
    check_keys(data, "data.", family, data_keys)
    return family.set_up(metric, {key: requirement[key] for key in ("limit", *metric.settings)}, data)
