"""Checks of the arguments that several public functions take."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np

from bayesver.core.errors import InputError, shown
from bayesver.core.forms import Refusal, whole

T = TypeVar("T")
FilePath = str | os.PathLike[str]
Seed = int | np.random.Generator

_SEEDS = 2**32


def check_argument(name: str, value: object, check: Callable[[object], T]) -> T:
    """Apply a field's check to a function's argument or a command's option."""
    try:
        return check(value)
    except Refusal as refusal:
        raise InputError(f"{name} is {shown(value)}, {refusal.reason}") from None


def check_seed(seed: object) -> int:
    """A Generator gives a number, so that the result can state the seed that repeats it."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(_SEEDS))
    return check_argument("seed", seed, whole(0, _SEEDS - 1))


def generator(seed: object) -> np.random.Generator:
    return seed if isinstance(seed, np.random.Generator) else np.random.default_rng(check_seed(seed))


def check_path(path: object, wanted: str = "a file's path") -> Path:
    if not isinstance(path, str | os.PathLike) or not isinstance(os.fspath(path), str):
        raise InputError(f"the input is {shown(path)}, but must be {wanted}.")
    return Path(path)


def check_switch(name: str, value: object) -> bool:
    """Text is refused, since "no" would count as true."""
    if not isinstance(value, int | np.integer | np.bool_ | None):
        raise InputError(f"{name} is {shown(value)}, but must be True or False.")
    return bool(value)


def given_word(value: object) -> bool:
    """Whether an optional word was given. An empty one counts as left out."""
    return value is not None and not (isinstance(value, str) and not value)
