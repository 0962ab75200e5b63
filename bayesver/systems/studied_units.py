"""Units that take a study's posterior."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bayesver.core.arrays import log_of
from bayesver.core.errors import InputError, shown, within
from bayesver.core.failure_chances import FailureChance
from bayesver.core.notices import Notice, notice
from bayesver.core.units import same_unit
from bayesver.decisions.conditions import Conditions
from bayesver.families.beliefs import Updatable
from bayesver.families.counting import CountingFamily, CountRecord
from bayesver.files.documents import Document
from bayesver.priors.assumptions import variations
from bayesver.priors.prior import Prior
from bayesver.priors.weights import with_vague
from bayesver.studies.study import Study, read_study_document, study_in
from bayesver.systems.model import Unit
from bayesver.verification.run import verify_study


@dataclass(frozen=True)
class Studied:
    study: Study
    unit: Unit
    notices: tuple[Notice, ...]


def studied_unit(name: str, given: str | Mapping[str, Any], system: Document, mission_time: float | None) -> Studied:
    with within(f"study {shown(given)}" if isinstance(given, str) else "study"):
        study = _open(given, system)
        family, record = study.family, study.record
        if not isinstance(family, CountingFamily) or not isinstance(record, CountRecord | None):
            raise InputError(
                f"it is of the {family.metric.label}, which gives no reliability. Use a study of failures."
            )
        mission = family.mission_size(mission_time)
        if record is None and not study.sources:
            raise InputError("it has neither a test nor a source, and so says nothing about the unit. Add one.")
        prior = Prior.of(study, 0)
        posterior = _in_missions(family, prior.after(record), mission)
        assert posterior is not None
        by_counts_alone = record and not study.sources and not family.is_timed
        unit = Unit.distributed(
            name,
            "study",
            posterior,
            measured=posterior.measured(record.failures, record.size / mission) if record else None,
            counts=(int(record.size), int(record.failures)) if record and by_counts_alone else None,
            under_other_priors=_under_other_priors(prior, family, record, mission) if study.sources else {},
            under_other_assumptions=dict(_under_other_assumptions(prior, mission_time)),
            is_in_doubt=_is_in_doubt(study, family, mission_time, posterior),
        )
        return Studied(study, unit, tuple(_notices(study, unit)))


def _open(given: str | Mapping[str, Any], system: Document) -> Study:
    if not isinstance(given, str):
        return study_in(Document(given, system.origin, system.files))
    document = read_study_document(system.beside(given), system.files)
    if "study" in document.tables:
        raise InputError("this is a contract. Put the unit's study in a file of its own.")
    return study_in(document)


def _in_missions(
    family: CountingFamily, belief: Updatable, mission: float, without_credit: bool = False
) -> FailureChance | None:
    if not belief.proper:
        return None
    weights, parts = zip(*((weight, part) for weight, part in belief.components if weight > 0), strict=True)
    if without_credit:  # a shape below 1 counts as fewer than no failures
        parts = tuple(map(family.without_credit, parts))
    failures, sizes = np.array([family.counts_of(part) for part in parts], dtype=float).T
    return family.failure_chance(np.array(weights) / sum(weights), failures, sizes / mission)


def _under_other_priors(
    prior: Prior, family: CountingFamily, record: CountRecord | None, mission: float
) -> dict[str, FailureChance | None]:
    """As `verify` does, an acceptance is tried on the test alone, and on the sources without the vague component."""
    weighting = prior.weighting(record)
    sources = replace(prior.weighted(weighting, record), log_weights=log_of(with_vague(weighting.weights, 0)))
    alone = family.flat_for(record).update(record) if record else family.flat()
    return {
        "tests_alone": _in_missions(family, alone, mission),
        "without_vague": _in_missions(family, sources.update(record) if record else sources, mission, True),
    }


def _under_other_assumptions(
    prior: Prior, mission_time: float | None
) -> Iterator[tuple[tuple[str, float], FailureChance]]:
    for variation in variations(prior.study):
        with suppress(InputError):  # the study's own result says why that value cannot be tried
            changed = variation.applied_to(prior)
            family = changed.study.family
            assert isinstance(family, CountingFamily)
            if found := _in_missions(family, changed.after(changed.study.record), family.mission_size(mission_time)):
                yield (variation.key, variation.multiple), found


def _is_in_doubt(study: Study, family: CountingFamily, mission_time: float | None, posterior: FailureChance) -> bool:
    """A model that serves at the study's limit may still not serve for a shorter or a longer mission."""
    record, forms = study.record, [form for source in study.sources for _, form in source.parts]
    if record and not all(route.allows_acceptance for route in Conditions.of(study, record).cross_checks.routes):
        return True
    return family.flatters_mission(record, forms, mission_time, posterior.mean)


def _notices(study: Study, unit: Unit) -> Iterator[Notice]:
    own = verify_study(study, "exact", 0)
    if unit.is_in_doubt:
        yield notice("unit_model_in_doubt")
    if study.record is None:
        yield notice("unit_study_untested")
    elif own.verdict != "accept":
        yield notice("unit_study_not_accepted", verdict=own.verdict, by_a_plan=own.plan is not None)
    yield from (notice("in_a_units_study", said=each) for each in own.notices if each is not own.caveat_notice)


def mission_notices(studies: list[Study], mission_time: float | None) -> list[Notice]:
    """One mission time must serve them all."""
    timed = [
        (each.family, each.unit) for each in studies if isinstance(each.family, CountingFamily) and each.family.is_timed
    ]
    units = list(dict.fromkeys(unit for _, unit in timed if unit))
    if other := next((unit for unit in units if not same_unit(unit, units[0])), None):
        raise InputError(f"its studies have their times in {shown(units[0])} and {shown(other)}. Use one unit in all.")
    own_times = sorted({family.mission_size(None) for family, _ in timed}) if mission_time is None else []
    if len(own_times) > 1:
        raise InputError(f"its studies have the mission times {shown(own_times)}. Give the system's mission_time.")
    time = mission_time or next(iter(own_times), None)
    if time is None or (mission_time and not units):
        return []
    return [notice("mission_of_the_studies", time=time, time_unit=next(iter(units), None), stated=bool(mission_time))]
