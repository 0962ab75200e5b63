"""What every command's result can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from bayesver.core.arguments import FilePath, check_path
from bayesver.core.notices import Notice
from bayesver.core.presenting import presenter
from bayesver.core.snapshots import Snapshot

NOT_IN_JSON = {"in_json": False}
"""The metadata of a field that `plain` leaves out."""


class Result(ABC):
    """An immutable answer that prints as the command would print it."""

    notices: tuple[Notice, ...]
    """One for each of the `warnings`, in the same order."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The `notices` as English sentences."""
        return in_english(self.notices)

    @property
    @abstractmethod
    def snapshots(self) -> tuple[Snapshot, ...]:
        """The inputs, as they were when they were read."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The same keys and values as `--json`."""

    @abstractmethod
    def to_frame(self) -> Any:
        """The result's main table, as a pandas DataFrame."""

    def plot(self, ax: Any = None, *, kind: str | None = None) -> Any:
        """Draw one of the result's pictures, and return its axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        kind : str, optional
            Which picture. By default, the main one.

        Examples
        --------
        >>> result = bayesver.verify("pump-mtbf.toml")
        >>> result.plot(kind="curve").get_ylabel()
        'Chance of acceptance'
        """
        return presenter().plot(self, ax, kind)

    def save_report(self, path: FilePath, *, language: str | None = None) -> None:
        """Write the report that `--report` writes: one HTML file that needs nothing else, or a PDF.

        Parameters
        ----------
        path : str or Path
            The file to write, ending in .html or .pdf. It may not be one of the inputs.
        language : {"en", "zh"}, optional
            For a verdict or a plan. By default, that of the study's `report`, or English.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").save_report("report.html")
        """
        presenter().save_report(self, check_path(path), language)

    def _repr_html_(self) -> str:
        return presenter().html(self)

    def __repr__(self) -> str:
        return presenter().text(self)


def in_english(notices: Iterable[Notice]) -> tuple[str, ...]:
    return tuple(presenter().sentence(each) for each in notices)


def messages(notices: Sequence[Notice]) -> dict[str, Any]:
    """The two keys with which every JSON result ends."""
    return {"warnings": list(in_english(notices)), "notices": plain(notices)}


def plain(value: Any) -> Any:
    """Strict JSON types only. A number that is not finite becomes None, and private fields are left out."""
    if is_dataclass(value):
        shown = [each.name for each in fields(value) if each.name[0] != "_" and each.metadata.get("in_json", True)]
        value = {name: getattr(value, name) for name in shown}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def frame(table: Any, index: str | list[str] | None = None) -> Any:
    """A DataFrame of columns by name, or of rows. pandas is loaded only here."""
    import pandas

    built = pandas.DataFrame(table)
    return built.set_index(index) if index else built
