"""When a system works, as a graph of gates over the names of units. A part may be shared by many gates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)
class Gate:
    """Works if at least `needed` of its parts do."""

    needed: int
    parts: tuple["Part", ...]

    @property
    def fatal(self) -> int:
        """The number of failed parts that stops it."""
        return len(self.parts) - self.needed + 1


@dataclass(frozen=True, eq=False, repr=False)
class Parity:
    """Fails if an odd number of its parts do. With a part that always fails, it is a NOT."""

    parts: tuple["Part", ...]


Part = Gate | Parity | str
WORKS, FAILS = Gate(0, ()), Gate(1, ())


def series(parts: Sequence[Part]) -> Gate:
    return Gate(len(parts), tuple(parts))


def parallel(parts: Sequence[Part]) -> Gate:
    return Gate(1, tuple(parts))


def failing_at(fatal: int, parts: Sequence[Part]) -> Gate:
    return Gate(len(parts) - fatal + 1, tuple(parts))


def negation(part: Part) -> Parity:
    return Parity((part, FAILS))


def is_series(part: Part) -> bool:
    return isinstance(part, Gate) and part.needed == len(part.parts) > 1


def is_parallel(part: Part) -> bool:
    return isinstance(part, Gate) and part.needed == 1 < len(part.parts)


def parts_of(part: Part) -> tuple[Part, ...]:
    return () if isinstance(part, str) else part.parts


def bottom_up(top: Part, parts_of: Callable[[Part], Sequence[Part]] = parts_of) -> dict[Part, int]:
    """Each part once and after its own parts, with how many were listed before the walk first came to it."""
    listed: dict[Part, int] = {}
    path = [(top, iter(parts_of(top)), 0)]
    while path:
        for part in path[-1][1]:
            if part in listed:
                continue
            if isinstance(part, str):
                listed[part] = len(listed)
            else:
                path.append((part, iter(parts_of(part)), len(listed)))
                break
        else:
            finished, _, arrival = path.pop()
            listed[finished] = arrival
    return listed


def units_in(top: Part) -> list[str]:
    return [part for part in bottom_up(top) if isinstance(part, str)]
