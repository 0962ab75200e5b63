"""The one converter from what a notebook holds (arrays, Series, frames, generators, durations) to plain values.

Whatever it returns could have come from a TOML file, so Python input meets the same checks, and a report can show it.
"""

import datetime
import itertools
import numbers
import os
import re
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
_ROWS_ARE_TABLES = ("evidence", "stratum", "source", "components", "train_to")
_ONE_TABLE = ("summary", "log_mean", "normal_inverse_gamma")
TIME_KEYS = frozenset(
    [
        "max_time",
        "mission_time",
        "unit_time",
        "accept_time",
        "reject_time",
        "threshold",
        "times",
        "stopped",
        "failure_times",
        "time",
        "limit",
        "target",
        "estimate",
        "median",
        "above",
        "assumed",
        "max_worth",
        "value",
    ]
)


@dataclass(frozen=True)
class Converter:
    unit: object = None
    """What durations are converted to."""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each key whose rows have a fixed order, the names of a frame's columns in that order.

    A Series with those labels is put in that order too.
    """
    time_keys: frozenset[str] = TIME_KEYS
    """The keys that may be given as durations."""

    def value(self, value: Any, place: str, depth: int = 0) -> Any:
        """A number, text, list or dictionary of the same."""
        if type(value) in _PLAIN:
            return value
        if depth > _DEEPEST:
            raise InputError(f"{place[:60]}... is nested too deeply to read. Flatten it.")
        if isinstance(value, datetime.timedelta | np.timedelta64):
            return self._duration(value, place)
        value = self._by_its_labels(value, place)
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

    def _by_its_labels(self, value: Any, place: str) -> Any:
        key = _key_in(place)
        if key in _ONE_TABLE:
            return labelled(value)
        if is_frame(value) and value.shape[1] == 1 and key not in (*_ROWS_ARE_TABLES, "groups", "intervals"):
            value = value.iloc[:, 0]
        if not _is_pandas(value, "Series"):
            return value
        labels, wanted = [_folded(label) for label in value.index], list(map(_folded, self.columns.get(key, ())))
        return (
            value.iloc[[labels.index(name) for name in wanted]]
            if wanted and sorted(labels) == sorted(wanted)
            else value
        )

    def _duration(self, value: Any, place: str) -> float:
        if _key_in(place) not in self.time_keys:
            raise InputError(f"{place} is a duration, but is not a time. Give a plain number.")
        if (seconds := seconds_in(self.unit)) is None:
            raise InputError(f'{place} is a duration, so it needs unit = "s", "min", "h" or "d". Set the unit.')
        if isinstance(value, datetime.timedelta):
            return value.total_seconds() / seconds
        if np.datetime_data(value.dtype)[0] in ("generic", "Y", "M"):
            raise InputError(f"{place} is {shown(value)}, which has no fixed length. Give it in days or less.")
        return float(value / np.timedelta64(1, "s")) / seconds

    def _frame_items(self, frame: Any, place: str) -> list[Any]:
        key = _key_in(place)
        if key in _ROWS_ARE_TABLES:
            return frame_rows(frame, place)
        if key in ("times", "stopped", "failures"):
            raise InputError(f"{place} is a frame with the columns {shown(list(frame.columns))}. Pass one column.")
        if not any(isinstance(label, str) for label in (*frame.columns, *frame.index)):
            return [list(row) for row in frame.dropna(how="all").itertuples(index=False)]
        if key in ("groups", "intervals") and key in self.columns:
            return _in_order(frame_rows(frame, place), self.columns[key], place)
        raise InputError(
            f"{place} is a frame with labels, but it is read by position. Check its order, and pass its to_numpy()."
        )


def _key_in(place: str) -> str:
    return re.sub(r"( item \d+)+$", "", place).rpartition(".")[2]


def _folded(label: object) -> str:
    return str(label).strip().casefold()


def is_frame(value: object) -> bool:
    return _is_pandas(value, "DataFrame")


def labelled(value: Any) -> Any:
    """A Series, or a frame of one row, as a dictionary without its missing values. Anything else stays as it is."""
    if is_frame(value) and len(value) == 1:
        _require_unique_labels(value.columns, "the frame")
        return _filled(dict(zip(value.columns, next(value.itertuples(index=False)), strict=True)))
    if not _is_pandas(value, "Series"):
        return value
    _require_unique_labels(value.index, "the Series")
    return _filled(dict(value.items()))


def rows_of(value: Any, place: str) -> Any:
    """The tables in a frame, or in anything that lists them. What is no list is left for its check to explain."""
    if is_frame(value):
        return frame_rows(value, place)
    if type(value) in _PLAIN or isinstance(value, Mapping):
        return value
    return [labelled(row) for row in _items(value, place)]


def frame_rows(frame: Any, place: str) -> list[dict[Any, Any]]:
    """A missing value is one that was not given. An index of text gives the names, unless a column does."""
    _require_unique_labels(frame.columns, place)
    rows = [_filled(dict(zip(frame.columns, cells[1:], strict=True))) for cells in frame.itertuples()]
    if "name" not in frame.columns and all(isinstance(label, str) for label in frame.index):
        return [{"name": label, **row} for label, row in zip(frame.index, rows, strict=True)]
    return rows


def names_in(value: Any, place: str) -> Any:
    """One name, or several in any order."""
    value = list(value) if isinstance(value, Mapping) else value
    return Converter().value(sorted(value, key=str) if isinstance(value, set | frozenset) else value, place)


def numbers_in(value: Any, place: str, unit: object = None) -> Array:
    """An array of any shape. Text is refused; NaN is left for the caller's own check."""
    if is_frame(value):
        columns = [numbers_in(value.iloc[:, at], place, unit) for at in range(value.shape[1])]
        return np.stack(columns, axis=-1) if columns else np.zeros(value.shape)
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and not np.ma.is_masked(value):
        return np.asarray(value, dtype=float)
    converted = Converter(unit).value(value, place)
    try:
        array = np.asarray(converted)
    except ValueError:
        raise InputError(f"{place} is {shown(converted)}, whose rows differ in length. Make them equal.") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{place} is {shown(converted)}, but must be a number or an array of numbers.")
    return array.astype(float)


def _is_pandas(value: object, kind: str) -> bool:
    """Without importing pandas: if nobody has, nothing is one of its objects."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def _require_unique_labels(labels: Any, place: str) -> None:
    if len(set(labels)) < len(labels):
        raise InputError(f"{place} has a label twice, among {shown(list(labels))}. Keep one of them.")


def _filled(row: Mapping[Any, Any]) -> dict[Any, Any]:
    """One missing value makes floats of a whole column, so whole numbers are made whole again."""
    missing = sys.modules["pandas"].isna
    kept = {key: cell for key, cell in row.items() if missing(cell) is not True and missing(cell) is not np.True_}
    return {key: int(cell) if isinstance(cell, float) and cell.is_integer() else cell for key, cell in kept.items()}


def _in_order(rows: list[dict[Any, Any]], names: Sequence[str], place: str) -> list[list[Any]]:
    ordered = []
    for position, row in enumerate(rows, 1):
        _require_unique_labels([_folded(key) for key in row], place)
        cells = {_folded(key): cell for key, cell in row.items()}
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
