"""How a result is made again: which function, on which inputs, with which arguments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any, Self

from bayesver.core.snapshots import Lineage, Snapshot, Step


@dataclass(frozen=True)
class Recipe:
    function: str
    """Its name in `reproduction.rerun`."""
    lineages: Sequence[Lineage]
    arguments: Mapping[str, Any]
    libraries: Sequence[str] = ()
    """Those beyond NumPy and SciPy whose version can change the result."""

    @classmethod
    def on_first(
        cls, function: str, inputs: Sequence[Snapshot], arguments: Mapping[str, Any], libraries: Sequence[str] = ()
    ) -> Self | None:
        return cls(function, [(Step("open", inputs[0]),)], arguments, libraries) if inputs else None


@singledispatch
def recipe(result: object) -> Recipe | None:
    """None if some of the input was only ever in memory. Each subject's page registers its own."""
    return None
