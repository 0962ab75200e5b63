"""The results of `fuse`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bayesver.core.notices import Notice
from bayesver.core.results import NOT_IN_JSON, Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.fusion.inputs import NamedEvidence


def _echo(inputs: NamedEvidence) -> dict[str, Any]:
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

    rule: str
    conflict: float
    weights: tuple[float, ...] | None
    mass: Mapping[str, float]
    belief: Mapping[str, float]
    plausibility: Mapping[str, float]
    pignistic: Mapping[str, float]
    leading: tuple[str, ...]
    notices: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)
    evidence: NamedEvidence = field(metadata=NOT_IN_JSON)

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.evidence.snapshots

    def to_dict(self) -> dict[str, Any]:
        return dict(plain({**plain(self), **messages(self.notices), **_echo(self.evidence)}))

    def to_frame(self) -> Any:
        """A row per set, with its mass, belief, plausibility and, for one hypothesis, pignistic probability."""
        sets = list(dict.fromkeys([*self.belief, *self.mass]))
        columns = {"belief": self.belief, "plausibility": self.plausibility, "pignistic": self.pignistic}
        figures = {name: [column.get(label, math.nan) for label in sets] for name, column in columns.items()}
        return frame({"set": sets, "mass": [self.mass.get(label, 0.0) for label in sets], **figures}, "set")


@dataclass(frozen=True, repr=False, eq=False)
class RuleComparison(Result):
    """Every rule's answer. `refused` has the reason of each rule that cannot cope."""

    rules: Mapping[str, Fusion]
    refused: Mapping[str, str]
    conflict: float | None
    agree: bool
    outlier: str | None
    distances: Mapping[str, float]
    """Each source's mean Jousselme distance to the others."""
    notices: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)
    evidence: NamedEvidence = field(metadata=NOT_IN_JSON)

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.evidence.snapshots

    def to_dict(self) -> dict[str, Any]:
        content = plain(self)
        refusals = [{"rule": rule, "error": why} for rule, why in content.pop("refused").items()]
        content["rules"] = [*content["rules"].values(), *refusals]
        return dict(plain({**content, **messages(self.notices), **_echo(self.evidence)}))

    def to_frame(self) -> Any:
        """The pignistic probabilities, with a row per rule and a column per hypothesis."""
        return frame({rule: dict(answer.pignistic) for rule, answer in self.rules.items()}).T.rename_axis("rule")
