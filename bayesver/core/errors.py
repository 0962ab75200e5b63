"""The one error that bad input raises, and the pieces that its messages are made from."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

_LONGEST_VALUE = 60
_MOST_CHOICES = 20


class InputError(ValueError):
    """Input that bayesver cannot use. The message names the place, the value and the remedy."""


class Question(InputError):
    """A table that could be read in more than one way. Each of the `choices` has the keys that would settle it."""

    def __init__(self, message: str, topic: str = "", choices: Iterable[Mapping[str, Any]] = ()) -> None:
        super().__init__(message)
        self.topic, self.choices = topic, tuple(choices)


def placed(place: object, error: InputError) -> InputError:
    """The same error, with `place` in front."""
    message = f"{place}: {error}"
    return Question(message, error.topic, error.choices) if isinstance(error, Question) else InputError(message)


def each_value(key: str, values: Iterable[object]) -> list[dict[str, Any]]:
    """The choices that set one key."""
    return [{key: value} for value in values]


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put `place` (a file, a table, a row) in front of any InputError from the block. None adds nothing."""
    try:
        yield
    except InputError as error:
        if place is None:
            raise
        raise placed(place, error) from None


def shown(value: object) -> str:
    """A value as the user would have typed it, cut short if it is long."""
    if isinstance(value, bool):
        text = str(value).lower()
    elif isinstance(value, str):
        return f'"{value}"' if len(value) <= 2 * _LONGEST_VALUE else f'"{value[:_LONGEST_VALUE]}..."'
    elif isinstance(value, float):
        text = f"{value:.12g}"
    elif isinstance(value, Mapping):
        text = "a table"
    elif isinstance(value, list | tuple):
        text = f"[{', '.join(shown(item) for item in value[:_LONGEST_VALUE])}]"
    else:
        text = str(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 3] + "..."


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """`a, b and c`."""
    items = list(words)
    if len(items) > _MOST_CHOICES:
        items[_MOST_CHOICES - 1 :] = [f"{len(items) - _MOST_CHOICES + 1} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(number: float, noun: str) -> str:
    """`1 trial`, `40 trials`."""
    return f"{number:,.12g} {noun}{'' if number == 1 else 's'}"


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them if none is near."""
    choices = list(known)
    by_folded = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches(str(word).strip().casefold(), by_folded, n=1)
    if near:
        return f"Did you mean {shown(by_folded[near[0]])}?"
    return f"Choose from {listed(map(shown, choices), 'or')}."
