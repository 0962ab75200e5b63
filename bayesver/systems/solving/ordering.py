"""The order of a diagram's inputs, which decides its size. No one order suits every tree, so several are tried."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Self

from bayesver.core.errors import InputError
from bayesver.systems.logic import FAILS, Gate, Parity, Part, bottom_up, parts_of
from bayesver.systems.solving.levels import Levels

MOST_NODES = 20_000_000


@dataclass(frozen=True)
class _Group:
    """Gates that share inputs. Each method is an order in which a depth-first walk takes a gate's parts."""

    inputs: Collection[Part]
    uses: Counter[Part]
    sizes: dict[Part, int]

    @classmethod
    def under(cls, top: Part, independent: Collection[Part]) -> Self:
        order = bottom_up(top, lambda part: () if part in independent and part is not top else parts_of(part))
        inputs = {part for part in order if part in independent and part is not top}
        beneath: dict[Part, int] = {}
        uses: Counter[Part] = Counter()
        for position, part in enumerate(order):
            beneath[part] = 1 << position if part in inputs else 0
            for inner in () if part in inputs else parts_of(part):
                beneath[part] |= beneath[inner]
                uses[inner] += 1
        return cls(inputs, uses, {part: bits.bit_count() for part, bits in beneath.items()})

    def shared_gates_first(self, part: Part) -> Any:
        return part in self.inputs, -self.uses[part]

    def smallest_first(self, part: Part) -> Any:
        return self.sizes[part], -self.uses[part]

    def largest_first(self, part: Part) -> Any:
        return -self.sizes[part], -self.uses[part]

    def as_written(self, part: Part) -> Any:
        return 0

    def walk(self, top: Part, key: Callable[[Self, Part], Any]) -> list[Part]:
        def in_turn(part: Part) -> list[Part]:
            return [] if part in self.inputs else sorted(parts_of(part), key=lambda inner: key(self, inner))

        return [part for part in bottom_up(top, in_turn) if part is not FAILS]


_ATTEMPTS = (
    (0.02, _Group.shared_gates_first),
    (0.02, _Group.smallest_first),
    (0.02, _Group.as_written),
    (0.2, _Group.shared_gates_first),
    (0.2, _Group.smallest_first),
    (1, _Group.largest_first),
    (1, _Group.shared_gates_first),
)
"""Each with its share of the most nodes. A poor order gives itself away soon, so the cheap attempts come first."""


def ordered_diagram(top: Part, independent: Collection[Part]) -> tuple[list[Part], Levels]:
    """The independent parts under `top`, and the diagram of its failure that asks about them in that order."""
    from bayesver.systems.solving.oxidd_adapter import diagram_of

    group = _Group.under(top, independent)
    for share, key in _ATTEMPTS:
        order = group.walk(top, key)
        inputs = [part for part in order if part in group.inputs]
        gates = [part for part in order if isinstance(part, Gate | Parity) and part not in group.inputs]
        if diagram := diagram_of(inputs, gates, int(share * MOST_NODES)):
            return inputs, diagram
    raise InputError(
        f"the structure shares {len(group.inputs):,} of its parts too widely: its decision diagram passes the limit "
        f"of {MOST_NODES:,} nodes. Solve smaller parts of it, or merge units that always stand together."
    )
