"""A sheet as the page shows it, with what the reader made of each row and column."""

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from bayesver.core.errors import InputError, Question
from bayesver.core.forms import validate
from bayesver.core.snapshots import Snapshot
from bayesver.families import METRICS
from bayesver.families.family import Family
from bayesver.files.documents import Document
from bayesver.files.options import TableOptions
from bayesver.files.reading import only_from
from bayesver.files.readings import Reading
from bayesver.files.selection import column_of
from bayesver.files.sheets import read_sheet
from bayesver.files.sheets.grid import Sheet, column_letters
from bayesver.files.tables import Table
from bayesver.studies.forms import Requirement
from bayesver.studies.reading import set_up_family

ROWS_AT_ONCE = 200
_MOST_COLUMNS, _MOST_VALUES, _LONGEST_CELL = 60, 40, 200
_OF_THE_LAYOUT = ("file", "sheet", "first_row", "last_row")
_STAND_INS = {"percentile": 0.95, "mission_time": 1.0, "fraction": 0.1, "shape": 1.0}


@dataclass(frozen=True)
class SheetView:
    sheets: list[str]
    sheet: Sheet | None = None
    table: Table | None = None
    """As far as it could be laid out."""
    reading: Reading | None = None
    error: InputError | None = None

    def columns(self) -> list[dict[str, Any]]:
        if self.table is None:
            width = max((len(row.cells) for row in self.sheet.rows), default=0) if self.sheet else 0
            return [_column(at, at + 1, "", []) for at in range(min(width, _MOST_COLUMNS))]
        table = self.table
        return [
            _column(at, table.name(at), heading.full_text, column_of(table.body, at))
            | {"is_read": bool(self.reading and table.name(at) in self.reading.columns)}
            for at, heading in enumerate(table.headings[:_MOST_COLUMNS])
        ]

    def rows(self, start: int) -> list[dict[str, Any]]:
        marks = self._marks()
        return [
            {
                "number": row.number,
                "cells": [str(cell[:_LONGEST_CELL]) for cell in row.cells[:_MOST_COLUMNS]],
                "mark": marks.get(row.number, "heading" if self.table else ""),
            }
            for row in (self.sheet.rows[start : start + ROWS_AT_ONCE] if self.sheet else ())
        ]

    def _marks(self) -> dict[int, str]:
        if self.table is None:
            return {}
        found = self.reading or self.table.reading("")
        marks = dict.fromkeys((row.number for row in self.table.body), "")
        marks |= {row: each.reason for each in found.left_out for row in each.rows}
        if self.reading:
            marks |= dict.fromkeys(found.row_numbers, "used") | dict.fromkeys(found.failed_rows or (), "failed")
        return marks


def view_of(keys: Mapping[str, Any], study: Mapping[str, Any], file: Snapshot, is_source: bool) -> SheetView:
    """The requirement may still be blank: the sheet comes first."""
    try:
        sheets = _sheet_names(file.content)
    except InputError as error:
        return SheetView([], error=error)
    family, limit = _family_of(study.get("requirement", {}))
    assert family.table_options
    given = {key: value for key, value in keys.items() if key in family.table_options.model_fields}
    table = reading = failure = None
    with only_from({keys["file"]: file}):
        try:
            options = validate(family.table_options, given)
            table = Table(options, Document({}))
            (family.read_source if is_source else family.read_log)(table, options, study.get("unit"), limit)
            reading = table.reading("data")
        except InputError as error:
            failure = error
        table = table or _laid_out(given)
    return SheetView(sheets, table.sheet if table else _raw_sheet(file, keys.get("sheet")), table, reading, failure)


@lru_cache(maxsize=16)
def _sheet_names(content: bytes) -> list[str]:
    try:
        name = read_sheet(content).name
    except Question as question:
        return [choice["sheet"] for choice in question.choices if "sheet" in choice]
    return [name] if name else []


def _family_of(requirement: Mapping[str, Any]) -> tuple[Family, float]:
    """Until there is a limit, no value is compared with one."""
    with suppress(InputError):
        checked = validate(Requirement, requirement)
        return set_up_family(checked, {}), checked.limit
    key = requirement.get("metric")
    if not isinstance(key, str) or key not in METRICS:
        raise InputError("requirement.metric is missing. Add it.")
    family, metric = METRICS[key]
    return family.set_up(metric, {"limit": 1e9, **{key: _STAND_INS[key] for key in metric.settings}}, {}), math.nan


def _laid_out(given: Mapping[str, Any]) -> Table | None:
    """Without the keys that may have been refused, so that the sheet stays in sight."""
    for keys in (_OF_THE_LAYOUT, _OF_THE_LAYOUT[:2]):
        with suppress(InputError):
            plain = {key: given[key] for key in keys if key in given} | {"split_rows": "separate"}
            return Table(validate(TableOptions, plain), Document({}))
    return None


def _raw_sheet(file: Snapshot, name: str | None) -> Sheet | None:
    with suppress(InputError):
        return read_sheet(file.content, name)
    return None


def _column(at: int, name: str | int, heading: str, texts: list[str]) -> dict[str, Any]:
    counts = Counter(map(str, texts))
    values = sorted(counts.items()) if len(counts) <= _MOST_VALUES else None
    return {
        "name": name,
        "number": at + 1,
        "letter": column_letters(at),
        "heading": heading,
        "values": values,
        "is_read": False,
    }
