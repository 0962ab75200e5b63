"""Named mass functions, from TOML or from a table with a row per source."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.forms import FileForm, Form, Fraction, Name, NotNegative, OneOf, Text, require_unique, validate
from bayesver.core.snapshots import Snapshot
from bayesver.evidence.mass import Evidence, rescaled
from bayesver.evidence.rules import DEFAULT_RULE, RULES
from bayesver.files import cells
from bayesver.files.documents import Document, read_document
from bayesver.files.headings import Heading
from bayesver.files.reading import InputFiles
from bayesver.files.records import Records, read_records
from bayesver.files.sheets import TABLE_SUFFIXES

MOST_HYPOTHESES = 256
MOST_SOURCES = 10_000
WHOLE_FRAME = "*"

_SOUNDS_LIKE_A_SET = re.compile(r"[,{∪+&/]| or |^(θ|ω|theta|omega|frame|all|any|unknown|uncertain)$", re.IGNORECASE)
_OWN_COLUMNS = ("weight", "reliability")


class MassForm(Form):
    name: Name
    mass: dict[Text, Fraction]
    weight: NotNegative | None = None
    reliability: Fraction = 1.0


class FusionFile(FileForm):
    unit: Name | None = None
    frame: Annotated[tuple[Name, ...], Field(min_length=2, max_length=MOST_HYPOTHESES)]
    rule: Annotated[str, OneOf(RULES)] = DEFAULT_RULE
    source: Annotated[tuple[MassForm, ...], Field(max_length=MOST_SOURCES)] = ()
    file: Name | None = None
    sheet: Text | None = None


@dataclass(frozen=True, eq=False)
class NamedEvidence:
    """`evidence` holds the masses after discounting."""

    frame: tuple[str, ...]
    sources: tuple[MassForm, ...]
    evidence: Evidence
    rule: str
    title: str | None
    path: Path | None
    table: Records | None
    snapshots: tuple[Snapshot, ...]

    @property
    def names(self) -> list[str]:
        return [source.name for source in self.sources]

    def label(self, focal: int) -> str:
        if focal == self.evidence.frame:
            return WHOLE_FRAME
        return "|".join(name for bit, name in enumerate(self.frame) if focal >> bit & 1)


def read_file(path: Path) -> NamedEvidence:
    if path.suffix.lower() not in TABLE_SUFFIXES:
        return read_evidence(read_document(path))
    file = InputFiles().read(path)
    table = read_records(file)
    sets = [heading for heading in table.headings[1:] if cells.folded(heading) not in (*_OWN_COLUMNS, WHOLE_FRAME)]
    frame = list(dict.fromkeys(name.strip() for heading in sets for name in heading.split("|")))
    if unclear := next(filter(_SOUNDS_LIKE_A_SET.search, frame), None):
        raise InputError(
            f'the heading {shown(unclear)} may mean a set. Write a set as "A|B" and the whole frame as "*", or name '
            "this table in a TOML file that lists the frame."
        )
    return replace(read_evidence(Document({"frame": frame, "source": _sources_in(table)}, file)), table=table)


def read_evidence(document: Document) -> NamedEvidence:
    form, table = validate(FusionFile, document.tables), None
    if form.file:
        with within(f"file {shown(form.file)}"):
            table = read_records(document.read(form.file), form.sheet, form.frame)
            sources = [*document.tables.get("source", ()), *_sources_in(table)]
            form = validate(FusionFile, {**document.tables, "source": sources})
    if not form.source:
        raise InputError("source is missing. Add a [[source]] for each mass function, or a `file` with a row for each.")
    require_unique(form.frame, "hypothesis")
    require_unique([source.name for source in form.source], "source")
    if bad := next((name for name in form.frame if "|" in name or name == WHOLE_FRAME), None):
        raise InputError(f'frame has {shown(bad)}, but "|" and "*" are kept for writing sets. Rename it.')
    bits = {name: 1 << bit for bit, name in enumerate(form.frame)}
    evidence = Evidence.from_mappings(len(bits), [_discounted(source, bits) for source in form.source])
    evidence = replace(evidence, importance=_importance(form.source))
    return NamedEvidence(
        form.frame, form.source, evidence, form.rule, form.title, document.path, table, document.snapshots
    )


def _discounted(source: MassForm, bits: Mapping[str, int]) -> dict[int, float]:
    whole = (1 << len(bits)) - 1
    with within(f"source {shown(source.name)}"):
        masses: dict[int, float] = {}
        for label, mass in zip(source.mass, rescaled(list(source.mass.values()), "mass").tolist(), strict=True):
            focal = whole if label.strip() == WHOLE_FRAME else _focal_set(label.split("|"), bits)
            if focal in masses:
                raise InputError(f"mass has the set {shown(label)} twice, written in two ways. Keep one of them.")
            masses[focal] = mass * source.reliability
    masses[whole] = masses.get(whole, 0.0) + (1 - source.reliability)
    return masses


def _focal_set(names: Iterable[str], bits: Mapping[str, int]) -> int:
    focal = 0
    for name in map(str.strip, names):
        if name not in bits:
            raise InputError(f"mass names {shown(name)}, which is not in the frame. {suggestion(name, bits)}")
        focal |= bits[name]
    return focal


def _importance(sources: Sequence[MassForm]) -> np.ndarray | None:
    weights = [source.weight for source in sources]
    if all(weight is None for weight in weights):
        return None
    if None in weights:
        raise InputError(
            f"source {shown(sources[weights.index(None)].name)}: weight is missing. Give all one, or none."
        )
    if not any(weights):
        raise InputError("every source has weight 0. Give at least one a weight above 0.")
    return np.array(weights)


def _sources_in(table: Records) -> list[dict[str, Any]]:
    """The first column names the source, and a blank mass is none."""
    if all(cells.looks_numeric(row.cells[0]) for row in table.rows) and not Heading(table.headings[0]).names_the_rows:
        raise InputError(f'the first column, {shown(table.headings[0])}, has numbers. Put a column "name" before it.')
    sources = []
    for row, numbers in zip(table.rows, table.fractions(range(1, len(table.headings))), strict=True):
        own = {cells.folded(key): numbers.pop(key) for key in list(numbers) if cells.folded(key) in _OWN_COLUMNS}
        sources.append({"name": row.cells[0] or f"row {row.number}", "mass": numbers, **own})
    return sources
