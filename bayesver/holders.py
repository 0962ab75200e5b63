"""The public input classes are thin, immutable handles on validated input, whose own shape stays private."""

import os
from collections.abc import Callable
from dataclasses import FrozenInstanceError
from pathlib import Path
from typing import Generic, Self, TypeVar

from bayesver.errors import InputError, shown, within

Held = TypeVar("Held")
FilePath = str | os.PathLike[str]


class Holder(Generic[Held]):
    _held: Held

    def _hold(self, held: Held) -> None:
        object.__setattr__(self, "_held", held)

    @classmethod
    def _of(cls, held: Held) -> Self:
        holder = object.__new__(cls)
        holder._hold(held)
        return holder

    @classmethod
    def _open(cls, given: "Holder[Held] | FilePath", read: Callable[[Path], Held]) -> Held:
        """What an instance holds, or what `read` makes of a file."""
        if isinstance(given, cls):
            return given._held
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"the input is {shown(given)}, but must be a file's path or a bayesver.{cls.__name__}.")
        with within(given):
            return read(Path(given))

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"a {type(self).__name__} cannot be changed; build a new one")
