"""From a system file to a system."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, within
from bayesver.core.failure_chances import PerTrial
from bayesver.core.forms import require_unique, validate
from bayesver.core.notices import Notice, notice
from bayesver.evidence.mass import rescaled
from bayesver.files.documents import Document
from bayesver.files.reading import identity
from bayesver.systems.forms import SystemFile, UnitForm
from bayesver.systems.logic import bottom_up
from bayesver.systems.model import SystemModel, Unit
from bayesver.systems.solving.decomposition import Decomposition
from bayesver.systems.sources import fuse_intervals
from bayesver.systems.structure import parse_structure

if TYPE_CHECKING:
    from bayesver.systems.studied_units import Studied

_LIMITS = ("limit", "failure_limit")


def read_system(document: Document, options: Mapping[str, Any]) -> SystemModel:
    """The `options` take the place of the file's keys."""
    replaced = _LIMITS if options.keys() & _LIMITS else ()
    form = validate(
        SystemFile, {key: value for key, value in document.tables.items() if key not in replaced} | {**options}
    )
    names = [unit.name for unit in form.unit]
    require_unique(names, "unit")
    require_unique([*names, *(block.name for block in form.block)], "unit or block")
    reader = _UnitReader(document, form)
    units = [reader.unit(each) for each in form.unit]
    structure, blocks = parse_structure(form.structure, {each.name: each.structure for each in form.block}, names)
    used = bottom_up(structure)
    spare = [name for name in names if name not in used] + [name for name, part in blocks.items() if part not in used]
    read_for_studies = [file for each in reader.studies.values() for file in each.study.snapshots if file.path]
    return SystemModel(
        text=form.structure,
        structure=structure,
        decomposition=Decomposition.of(structure),
        units=tuple(unit for unit in units if unit.name in used),
        question=form.asked(),
        title=form.title,
        notices=(*([notice("units_unused", units=spare)] if spare else []), *reader.all_notices(spare)),
        snapshots=tuple(dict.fromkeys([*document.snapshots, *read_for_studies])),
        rule=form.rule,
        block_names={part: name for name, part in blocks.items() if not isinstance(part, str)},
    )


def from_counts(trials: float, failures: float, added_passes: float = 1, added_failures: float = 1) -> PerTrial:
    """By default, the posterior from a flat prior."""
    failing, total = failures + added_failures, trials + added_passes + added_failures
    return PerTrial(np.ones(1), np.array([failing]), np.array([total]))


@dataclass
class _UnitReader:
    document: Document
    system: SystemFile
    studies: dict[str, "Studied"] = field(default_factory=dict)
    _notices: list[Notice] = field(default_factory=list)

    def unit(self, form: UnitForm) -> Unit:
        with within(f"unit {shown(form.name)}"):
            if form.intervals:
                return Unit.working(form.name, "intervals", _normalised(form.intervals))
            if form.reliability:
                return Unit.working(form.name, "value", np.array([[*form.reliability, 1.0]]))
            if form.failure_probability:
                return Unit.failing(form.name, "value", *form.failure_probability)
            if form.failure_rate:
                return self._from_a_rate(form.name, form.failure_rate)
            if form.trials and form.failures is not None:
                counts, measured = (form.trials, form.failures), form.failures / form.trials
                return Unit.distributed(form.name, "tested", from_counts(*counts), counts=counts, measured=measured)
            return self._from_a_study(form.name, form.study) if form.study else self._fused(form)

    def all_notices(self, unused: list[str]) -> list[Notice]:
        found = [each for each in self._notices if each.values["unit"] not in unused]
        mission_time = self.system.mission_time
        studies = [each.study for each in self.studies.values()]
        if studies:
            from bayesver.systems.studied_units import mission_notices

            found += mission_notices(studies, mission_time)
        timed = any(each.failure_rate for each in self.system.unit) or any(each.family.is_timed for each in studies)
        return [*found, notice("mission_time_unused")] if mission_time and not timed else found

    def _from_a_rate(self, name: str, rates: tuple[float, float]) -> Unit:
        if self.system.mission_time is None:
            raise InputError(
                "it has a failure_rate, but there is no mission_time. Give one, in the rate's unit of time."
            )
        least, most = (rate * self.system.mission_time for rate in rates)
        intervals = np.array([[math.exp(-most), math.exp(-least), 1.0]])
        return Unit(name, "rate", intervals, np.array([[-math.expm1(-most), -math.expm1(-least)]]))

    def _from_a_study(self, name: str, given: str | Mapping[str, Any]) -> Unit:
        from bayesver.systems.studied_units import studied_unit  # only a study needs SciPy

        key = identity(self.document.beside(given)) if isinstance(given, str) else repr(given)
        if first := self.studies.get(key):
            self._notices.append(notice("study_shared", unit=name, first=first.unit.name))
            return replace(first.unit, name=name)
        self.studies[key] = studied = studied_unit(name, given, self.document, self.system.mission_time)
        self._notices += [each.about(unit=name) for each in studied.notices]
        return studied.unit

    def _fused(self, form: UnitForm) -> Unit:
        sources = []
        for position, source in enumerate(form.source, 1):
            with within(f"source {shown(source.name or position)}"):
                sources.append(_normalised(source.intervals))
        fused = fuse_intervals(sources, self.system.rule)
        self._notices += [each.about(unit=form.name) for each in fused.notices]
        return Unit.working(form.name, "sources", fused.intervals, source_weights=fused.weights)


def _normalised(intervals: Sequence[tuple[float, float, float]]) -> Array:
    rows = np.array(intervals)
    rows[:, 2] = rescaled(rows[:, 2], "the mass of its intervals")
    return np.asarray(rows[rows[:, 2] > 0])
