"""Inputs as they were when they were read, so that a report can show what was really used."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bayesver.files.documents import FORMAT
from bayesver.files.reading import read_bytes


@dataclass(frozen=True)
class Snapshot:
    path: Path | None
    """None for input that was given in Python, whose `content` is then the same tables in TOML."""
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def snapshots(document: Mapping[str, Any], path: Path | None, others: Iterable[Path] = ()) -> tuple[Snapshot, ...]:
    """The document's own file, or the document itself if it has none, and then the files that it names."""
    own = read_bytes(path) if path else tomli_w.dumps({"format": FORMAT, **_as_toml(document)}).encode(errors="replace")
    return (
        Snapshot(path, own),
        *(Snapshot(other, read_bytes(other)) for other in dict.fromkeys(others) if other != path),
    )


def paths_of(taken: Iterable[Snapshot]) -> list[Path]:
    return [each.path for each in taken if each.path]


def _as_toml(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _as_toml(item) for key, item in value.items() if item is not None}
    if isinstance(value, str | int | float):
        return value
    return [_as_toml(item) for item in value] if isinstance(value, Iterable) else str(value)
