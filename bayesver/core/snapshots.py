"""Inputs as they were when they were read. The same bytes are parsed, hashed and shown in a report."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Snapshot:
    path: Path | None
    """None for input that was given in Python, whose `content` is then the same tables in TOML."""
    content: bytes = field(repr=False)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Step:
    """One step in making what a result was computed from: opening an input, or changing a study by one."""

    kind: Literal["open", "update", "replace"]
    input: Snapshot
    position: int | None = None
    """Of the study in a contract."""
    among: int = 1
    """How many studies that contract has."""


Lineage = tuple[Step, ...]


def paths_of(snapshots: Iterable[Snapshot]) -> list[Path]:
    return [each.path for each in snapshots if each.path]
