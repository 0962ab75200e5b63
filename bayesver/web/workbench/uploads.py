"""The files that the page has been given. They stay in memory, under their digests, so that Undo can bring one back."""

import hashlib
import re
import threading
from collections.abc import Mapping
from pathlib import Path

from bayesver.core.errors import InputError, shown
from bayesver.core.snapshots import Snapshot

MOST_BYTES = 50_000_000
MOST_BYTES_IN_ALL = 400_000_000
_LONGEST_NAME = 120


class Uploads:
    def __init__(self) -> None:
        self._contents: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def add(self, content: bytes) -> str:
        digest = hashlib.sha256(content).hexdigest()
        with self._lock:
            if len(content) > MOST_BYTES:
                raise InputError(
                    f"the file is larger than the limit of {MOST_BYTES // 10**6} MB. Use the command line."
                )
            if (
                digest not in self._contents
                and sum(map(len, self._contents.values())) + len(content) > MOST_BYTES_IN_ALL
            ):
                raise InputError(
                    f"the files pass the limit of {MOST_BYTES_IN_ALL // 10**6} MB in all. Download your work, and "
                    "start the workbench again."
                )
            self._contents[digest] = content
        return digest

    def held(self, files: Mapping[str, str]) -> dict[str, Snapshot]:
        """`files` has each one's digest, by its name."""
        for name, digest in files.items():
            if name != plain_name(name) or digest not in self._contents:
                raise InputError(f"the file {shown(name)} is not here. Add it again.")
        return {name: Snapshot(Path(name), self._contents[digest]) for name, digest in files.items()}


def plain_name(path: str) -> str:
    """The last part of a path, in letters that any system can save it under."""
    name = re.sub(r'[\x00-\x1f\x7f<>:"|?*\ud800-\udfff]', "_", re.split(r"[/\\]", path)[-1])
    return name[-_LONGEST_NAME:].strip(". ") or "file"
