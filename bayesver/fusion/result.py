"""The results of `fuse`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bayesver.fusion.inputs import Inputs
from bayesver.results import Result, plain


def _echo(inputs: Inputs) -> dict[str, Any]:
    return {
        "frame": inputs.frame,
        "sources": inputs.names,
        "file": inputs.path and str(inputs.path),
        "title": inputs.title,
        "tables": [{"file": str(inputs.table.path), "rows": len(inputs.table.rows)}] if inputs.table else [],
    }


@dataclass(frozen=True, repr=False, eq=False)
class Fusion(Result):
    """What the sources say together under one rule. Sets are keyed as in the file, such as "A|C" and "*"."""

    _presented_by = "fusion"

    rule: str
    conflict: float
    weights: tuple[float, ...] | None
    mass: Mapping[str, float]
    belief: Mapping[str, float]
    plausibility: Mapping[str, float]
    pignistic: Mapping[str, float]
    leading: tuple[str, ...]
    warnings: tuple[str, ...]
    _inputs: Inputs

    def to_dict(self) -> dict[str, Any]:
        return dict(plain({**plain(self), **_echo(self._inputs)}))


@dataclass(frozen=True, repr=False, eq=False)
class RuleComparison(Result):
    """Every rule's answer. `refused` has the reason of each rule that cannot cope."""

    _presented_by = "fusion"

    rules: Mapping[str, Fusion]
    refused: Mapping[str, str]
    conflict: float | None
    agree: bool
    outlier: str | None
    distances: Mapping[str, float]
    """Each source's mean Jousselme distance to the others."""
    warnings: tuple[str, ...]
    _inputs: Inputs

    def to_dict(self) -> dict[str, Any]:
        content = plain(self)
        answers = [
            {key: value for key, value in each.items() if key != "warnings"} for each in content["rules"].values()
        ]
        content["rules"] = [*answers, *({"rule": rule, "error": why} for rule, why in content.pop("refused").items())]
        return dict(plain({**content, **_echo(self._inputs)}))
