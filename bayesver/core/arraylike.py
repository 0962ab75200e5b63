"""The one converter from what a notebook holds (arrays, Series, frames, generators, durations) to plain values.

Whatever it returns could have come from a TOML file, so Python input meets the same checks, and a report can show it.
"""

import datetime
import itertools
import numbers
import os
import sys
from collections.abc import Iterator, Mapping, MappingView, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, listed, shown
from bayesver.core.forms import Form
from bayesver.core.units import seconds_in

MOST_ITEMS = 5_000_000
"""A generator may never end."""
_PLAIN = frozenset([bool, int, float, str, type(None)])
_DEEPEST = 40


@dataclass(frozen=True)
class Converter:
    unit: object = None
    """What durations are converted to."""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each key whose rows have a fixed order, the names of a frame's columns in that order."""

    def value(self, value: Any, place: str, depth: int = 0) -> Any:
        """A number, text, list or dictionary of the same."""
        if type(value) in _PLAIN:
            return value
        if depth > _DEEPEST:
            raise InputError(f"{place[:60]}... is nested too deeply to read. Flatten it.")
        if isinstance(value, datetime.timedelta | np.timedelta64):
            return self._duration(value, place)
        if isinstance(value, Mapping | Form):
            keys = {_key(key): value[key] for key in value.keys()}  # noqa: SIM118  # a Form iterates over pairs
            return {key: self.value(item, f"{place}.{key}".lstrip("."), depth + 1) for key, item in keys.items()}
        if (scalar := _scalar(value)) is not None:
            return scalar
        items = self._frame_items(value, place) if is_frame(value) else _items(value, place)
        return [
            item if type(item) in _PLAIN else self.value(item, f"{place} item {position}", depth + 1)
            for position, item in enumerate(items, 1)
        ]

    def table(self, value: Any, place: str) -> Any:
        """Keys and values. A Series, or a frame of one row, gives them by its labels."""
        return self.value(labelled(value), place)

    def tables(self, value: Any, place: str) -> Any:
        """A list of tables. A frame has one in each row."""
        return self.value(rows_of(value, place), place)

    def _duration(self, value: Any, place: str) -> float:
        if (seconds := seconds_in(self.unit)) is None:
            raise InputError(f'{place} is a duration, so it needs unit = "s", "min", "h" or "d". Set the unit.')
        if isinstance(value, datetime.timedelta):
            return value.total_seconds() / seconds
        if np.datetime_data(value.dtype)[0] in ("generic", "Y", "M"):
            raise InputError(f"{place} is {shown(value)}, which has no fixed length. Give it in days or less.")
        return float(value / np.timedelta64(1, "s")) / seconds

    def _frame_items(self, frame: Any, place: str) -> list[Any]:
        names = self.columns.get(place.rpartition(".")[2])
        headed = any(isinstance(label, str) for label in frame.columns)
        if names and headed:
            return _in_order(frame_rows(frame, place), names, place)
        if place.endswith(("evidence", "stratum", "source")):
            return frame_rows(frame, place)
        if frame.shape[1] == 1:
            return _items(frame.iloc[:, 0], place)
        if place.endswith(("times", "stopped", "failures")):
            raise InputError(f"{place} is a frame with the columns {shown(list(frame.columns))}. Pass one column.")
        return [list(row) for row in frame.dropna(how="all").itertuples(index=False)]


def is_frame(value: object) -> bool:
    return _is_pandas(value, "DataFrame")


def labelled(value: Any) -> Any:
    """A Series, or a frame of one row, as a dictionary without its missing values. Anything else stays as it is."""
    if is_frame(value) and len(value) == 1:
        return _filled(dict(zip(value.columns, next(value.itertuples(index=False)), strict=True)))
    return _filled(dict(value.items())) if _is_pandas(value, "Series") else value


def rows_of(value: Any, place: str) -> Any:
    """The tables in a frame, or in anything that lists them. What is no list is left for its check to explain."""
    if is_frame(value):
        return frame_rows(value, place)
    if type(value) in _PLAIN or isinstance(value, Mapping):
        return value
    return [labelled(row) for row in _items(value, place)]


def frame_rows(frame: Any, place: str) -> list[dict[Any, Any]]:
    """A missing value is one that was not given. An index of text gives the names, unless a column does."""
    if not frame.columns.is_unique:
        raise InputError(f"{place} has two columns with one heading, among {shown(list(frame.columns))}. Keep one.")
    rows = [_filled(dict(zip(frame.columns, cells[1:], strict=True))) for cells in frame.itertuples()]
    if "name" not in frame.columns and all(isinstance(label, str) for label in frame.index):
        return [{"name": label, **row} for label, row in zip(frame.index, rows, strict=True)]
    return rows


def names_in(value: Any, place: str) -> Any:
    """One name, or several in any order."""
    return Converter().value(sorted(value, key=str) if isinstance(value, set | frozenset) else value, place)


def numbers_in(value: Any, place: str, unit: object = None) -> Array:
    """An array of any shape. Text and truth values are refused; NaN is left for the caller's own check."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and not np.ma.is_masked(value):
        return np.asarray(value, dtype=float)
    converted = Converter(unit).value(value, place)
    try:
        array = np.asarray(converted)
    except ValueError:
        raise InputError(f"{place} is {shown(converted)}, whose rows differ in length. Make them equal.") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{place} is {shown(converted)}, but must be a number or an array of numbers.")
    return array.astype(float)


def _is_pandas(value: object, kind: str) -> bool:
    """Without importing pandas: if nobody has, nothing is one of its objects."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def _filled(row: Mapping[Any, Any]) -> dict[Any, Any]:
    """One missing value makes floats of a whole column, so whole numbers are made whole again."""
    missing = sys.modules["pandas"].isna
    kept = {key: cell for key, cell in row.items() if missing(cell) is not True and missing(cell) is not np.True_}
    return {key: int(cell) if isinstance(cell, float) and cell.is_integer() else cell for key, cell in kept.items()}


def _in_order(rows: list[dict[Any, Any]], names: Sequence[str], place: str) -> list[list[Any]]:
    ordered = []
    for position, row in enumerate(rows, 1):
        cells = {str(key).strip().casefold(): cell for key, cell in row.items()}
        if all(name in cells for name in names):
            ordered.append([cells[name] for name in names])
        elif any(name in cells or not isinstance(cell, str) for name in names for cell in cells.values()):
            raise InputError(f"{place} row {position} has {listed(cells)}, but needs {listed(names)}. Give each.")
    return ordered


def _key(key: object) -> object:
    return key.item() if isinstance(key, np.generic) else key


def _scalar(value: Any) -> Any:
    """None for anything that is not one number or text."""
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value) and value.dtype.kind != "m":
        value = value[()]
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    return float(value) if isinstance(value, numbers.Real | Decimal) else None


def _items(value: Any, place: str) -> list[Any]:
    if isinstance(value, Set) and not isinstance(value, MappingView):
        raise InputError(f"{place} is a set, which loses the order and any repeats. Use a list.")
    if isinstance(value, Iterator | MappingView | Sequence) and not isinstance(value, bytes | bytearray):
        items = list(itertools.islice(value, MOST_ITEMS + 1))  # type: ignore[arg-type]
        if len(items) > MOST_ITEMS:
            raise InputError(f"{place} has more than the limit of {MOST_ITEMS:,} items. Give a summary instead.")
        return items
    array: Any = np.asanyarray(value) if hasattr(value, "__array__") else np.empty(())
    if array.ndim == 0 or array.dtype.kind not in "biufmOUT":
        kind = "dates" if array.dtype.kind == "M" else type(value).__name__
        raise InputError(f"{place} has a type that cannot be used ({kind}). Give numbers, text or a list of them.")
    if array.shape[1:] == (1,) and len(array) > 1:
        array = np.asarray(array)[:, 0] if isinstance(array, np.matrix) else array[:, 0]
    return list(array) if array.dtype.kind == "m" else list(array.tolist())
