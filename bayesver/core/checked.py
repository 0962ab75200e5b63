"""The base of the public input classes whose checked form stays private."""

from collections.abc import Callable
from dataclasses import FrozenInstanceError
from pathlib import Path
from typing import Generic, Self, TypeVar

from bayesver.core.arguments import FilePath, check_path
from bayesver.core.errors import within

Checked = TypeVar("Checked")


class CheckedInput(Generic[Checked]):
    _checked: Checked

    def _keep(self, checked: Checked) -> None:
        object.__setattr__(self, "_checked", checked)

    @classmethod
    def _of(cls, checked: Checked) -> Self:
        instance = object.__new__(cls)
        instance._keep(checked)
        return instance

    @classmethod
    def _open(cls, given: "CheckedInput[Checked] | FilePath", read: Callable[[Path], Checked]) -> Checked:
        """What an instance keeps, or what `read` makes of a file."""
        if isinstance(given, cls):
            return given._checked
        path = check_path(given, f"a file's path or a bayesver.{cls.__name__}")
        with within(given):
            return read(path)

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"a {type(self).__name__} cannot be changed; build a new one")
