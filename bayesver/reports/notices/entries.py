"""The ways in which a catalogue can word a notice."""

from collections.abc import Callable
from typing import Any

from bayesver.reports.language import say_counted

Wording = str | Callable[..., str]
"""A sentence with a field for each of the notice's values, or a function of them that chooses whole sentences."""


def by_count(one: str, many: str) -> Wording:
    def choose(count: int, **values: Any) -> str:
        return say_counted(one, many, count, **values)

    return choose
