"""Inputs as they were when they were read. The same bytes are parsed, hashed and shown in a report."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Snapshot:
    path: Path | None
    """None for input that was given in Python, whose `content` is then the same tables in TOML."""
    content: bytes = field(repr=False)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def paths_of(snapshots: Iterable[Snapshot]) -> list[Path]:
    return [each.path for each in snapshots if each.path]
