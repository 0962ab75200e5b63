"""What every command's result can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np

from bayesver.holders import FilePath

T = TypeVar("T")


class Result(ABC):
    """An immutable answer that prints as the command would print it."""

    _presented_by: ClassVar[str]
    """The module, in `reports` and in `reports.pages`, that has its words and its page."""
    warnings: tuple[str, ...]
    _inputs: Any
    """The validated input, which has the `snapshots` of its files."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The same keys and values as `--json`."""

    # These are the only places where a result reaches for its presentation.

    def plot(self, ax: Any = None, *, kind: str | None = None) -> Any:
        """Draw the result's main picture, or another `kind`, on matplotlib axes, and return them."""
        from bayesver.reports.html import plot

        return plot(self, ax, kind)

    def save_report(self, path: FilePath) -> None:
        """Write the report that `--report` writes: one HTML file that needs nothing else."""
        from bayesver.reports.html import write_report

        write_report([self], Path(path), None)

    def _repr_html_(self) -> str:
        from bayesver.reports.html import as_fragment

        return as_fragment(self)

    def __repr__(self) -> str:
        from bayesver.reports.terminal import as_text

        return as_text(self)


class FrozenMap(Mapping[str, T]):
    """A read-only dictionary that, unlike a mapping proxy, can be pickled and copied."""

    def __init__(self, items: Mapping[str, T]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> T:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


def plain(value: Any) -> Any:
    """Strict JSON types only. A number that is not finite becomes None, and private fields are left out."""
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value) if not field.name.startswith("_")}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
