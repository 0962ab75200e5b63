"""A system's file: its structure, and each unit's intervals with its sources fused."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from bayesver.core.arrays import Array
from bayesver.core.errors import shown, within
from bayesver.core.forms import FileForm, Form, Fraction, Name, Refusal, Text, items, require_unique, validate
from bayesver.core.notices import Notice, notice
from bayesver.core.snapshots import Snapshot
from bayesver.evidence.mass import Evidence, membership, rescaled
from bayesver.evidence.rules import RULES
from bayesver.files.documents import Document
from bayesver.systems.modules import Module, modularise
from bayesver.systems.structure import Part, mentions, parse_structure

MOST_UNITS = 5000
MOST_INTERVALS = 200
MOST_SOURCES = 100


def _ordered(interval: tuple[float, float, float]) -> tuple[float, float, float]:
    if interval[0] > interval[1]:
        raise Refusal("but must be [low, high, mass]. Put the smaller reliability first.")
    return interval


Interval = Annotated[tuple[Fraction, Fraction, Fraction], items(3, "[low, high, mass]"), AfterValidator(_ordered)]
Intervals = Annotated[tuple[Interval, ...], Field(min_length=1, max_length=MOST_INTERVALS)]


class IntervalsForm(Form):
    name: Name | None = None
    intervals: Intervals


class UnitForm(Form):
    name: Name
    intervals: Intervals | None = None
    source: Annotated[tuple[IntervalsForm, ...], Field(max_length=MOST_SOURCES)] = ()

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.intervals) == bool(self.source):
            raise Refusal("but a unit needs either intervals or [[unit.source]] tables. Give exactly one.", "intervals")
        return self


class SystemFile(FileForm):
    structure: Text
    limit: Fraction | None = None
    unit: Annotated[tuple[UnitForm, ...], Field(min_length=1, max_length=MOST_UNITS)]


@dataclass(frozen=True, eq=False)
class Unit:
    name: str
    intervals: Array
    """Rows of (low, high, mass)."""
    source_weights: tuple[float, ...] | None


@dataclass(frozen=True, eq=False)
class SystemModel:
    text: str
    structure: Part
    module: Module
    units: tuple[Unit, ...]
    limit: float | None
    title: str | None
    path: Path | None
    notices: tuple[Notice, ...]
    snapshots: tuple[Snapshot, ...]


def read_system(document: Document) -> SystemModel:
    form = validate(SystemFile, document.tables)
    require_unique([unit.name for unit in form.unit], "unit")
    units = {unit.name: _unit(unit) for unit in form.unit}
    structure = parse_structure(form.structure, units)
    used = set(mentions(structure))
    spare = [name for name in units if name not in used]
    notices = (notice("units_unused", units=spare),) if spare else ()
    kept = tuple(unit for unit in units.values() if unit.name in used)
    return SystemModel(
        form.structure,
        structure,
        modularise(structure),
        kept,
        form.limit,
        form.title,
        document.path,
        notices,
        document.snapshots,
    )


def _unit(form: UnitForm) -> Unit:
    with within(f"unit {shown(form.name)}"):
        if form.intervals:
            return Unit(form.name, _normalised(form.intervals), None)
        sources = []
        for position, source in enumerate(form.source, 1):
            with within(f"source {shown(source.name or position)}"):
                sources.append(_normalised(source.intervals))
        return Unit(form.name, *fuse_intervals(sources))


def _normalised(intervals: Sequence[tuple[float, float, float]]) -> Array:
    rows = np.array(intervals)
    rows[:, 2] = rescaled(rows[:, 2], "the mass of its intervals")
    return np.asarray(rows[rows[:, 2] > 0])


def fuse_intervals(sources: Sequence[Array]) -> tuple[Array, tuple[float, ...]]:
    """The `jousselme` rule, with the line cut at every end into pieces that act as hypotheses."""
    every = np.concatenate(sources)
    spans = list(itertools.pairwise(np.unique(every[:, :2])))
    points = [(low, low) for low in np.unique(every[every[:, 0] == every[:, 1], 0])]
    starts, ends = np.array([*spans, *points]).T

    def focal_set(low: float, high: float) -> int:
        # An interval does not hold a point at its very end: the two only touch.
        inside = (starts == low) & (ends == high) | (low <= starts) & (ends <= high) & (starts < high) & (ends > low)
        return sum(1 << int(piece) for piece in np.flatnonzero(inside))

    masses: list[dict[int, float]] = [defaultdict(float) for _ in sources]
    for source, by_set in zip(sources, masses, strict=True):
        for low, high, mass in source:
            by_set[focal_set(low, high)] += mass
    evidence = replace(Evidence.from_mappings(len(starts), masses), extents=np.maximum(ends - starts, 1e-200))
    fused = RULES["jousselme"](evidence)
    assert fused.weights is not None
    pieces = membership(fused.sets, len(starts)) > 0
    rows = [
        (starts[held].min(), ends[held].max(), mass) for held, mass in zip(pieces, fused.mass, strict=True) if mass > 0
    ]
    return np.array(sorted(rows)), tuple(fused.weights.tolist())
