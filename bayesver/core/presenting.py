"""How an object reaches its presentation, so that it can print and plot itself without importing `reports`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

from bayesver.core.notices import Notice


class Presenter(Protocol):
    def sentence(self, notice: Notice) -> str: ...

    def label(self, notice: Notice) -> str: ...

    def text(self, subject: object) -> str: ...

    def html(self, subject: object) -> str: ...

    def plot(self, subject: object, ax: Any, kind: str | None) -> Any: ...

    def save_report(self, result: Any, path: Path, language: str | None) -> None: ...


_load: Callable[[], Presenter]


def provide(load: Callable[[], Presenter]) -> None:
    """The package's `__init__` says how to load the presenter. That waits until something is presented."""
    global _load
    _load = load


def presenter() -> Presenter:
    return _load()
