"""TOML input files, and the same tables given in Python."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from bayesver.core.errors import InputError, shown
from bayesver.core.snapshots import Snapshot
from bayesver.files.reading import InputFiles, decode
from bayesver.files.sheets import TABLE_SUFFIXES, is_spreadsheet

FORMAT = 1
MOST_BYTES = 10_000_000

_SYNTAX_HINTS = (
    (r'=\s*"[^"]*\\', "Write a Windows path with forward slashes, or in single quotes."),
    (r"[“”‘’]", 'Use straight quotes (").'),
    (r"=\s*\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r"=\s*[\d.]+\s*%", "Write a fraction (0.9), or put the percentage in quotes."),
    (r"=\s*(?!true|false)[^\W\d]", "Put text in quotes."),
    (r"[^\x00-\x7f]", "Use plain ASCII spaces, digits and punctuation outside quotes."),
)


class IsATableError(InputError):
    """A log was given in place of the file that should name it."""


@dataclass(frozen=True, eq=False)
class Document:
    """An input's tables, and the way to the files that they name."""

    tables: Mapping[str, Any]
    origin: Snapshot | None = None
    """None if the tables were given in Python."""
    files: InputFiles = field(default_factory=InputFiles)
    _named: dict[Path | None, Snapshot] = field(default_factory=dict)

    @property
    def path(self) -> Path | None:
        return self.origin.path if self.origin else None

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        """The document itself, then the files that have been read for it."""
        own = self.origin or Snapshot(None, as_toml(self.tables).encode(errors="replace"))
        return (own, *(each for each in self._named.values() if each.path != own.path))

    def beside(self, name: str) -> Path:
        """A file's name is relative to the document, and may have Windows's separators."""
        return (self.path.parent if self.path else Path()) / name.replace("\\", "/")

    def read(self, name: str) -> Snapshot:
        snapshot = self.files.read(self.beside(name))
        return self._named.setdefault(snapshot.path, snapshot)


def read_document(path: Path, files: InputFiles | None = None) -> Document:
    files = files or InputFiles()
    origin = files.read(path) if path.suffix.lower() in TABLE_SUFFIXES else files.read(path, MOST_BYTES)
    try:
        return Document(_parse(origin.content), origin, files)
    except InputError:
        if is_spreadsheet(origin.content) or (
            path.suffix.lower() in TABLE_SUFFIXES and b"format" not in origin.content
        ):
            raise IsATableError(
                "this is a table, but a TOML file is needed here. Name the table in one, as its `file`."
            ) from None
        raise


def as_toml(tables: Mapping[str, Any]) -> str:
    return tomli_w.dumps({"format": FORMAT, **without_none(tables)})


def without_none(value: Any) -> Any:
    """A copy without the keys whose value is None, which means "not given"."""
    if isinstance(value, Mapping):
        return {str(key): without_none(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [item if type(item) is float else without_none(item) for item in value]
    return value


def _parse(content: bytes) -> dict[str, Any]:
    """The file's keys, once its `format` is checked and taken out."""
    text = decode(content)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise InputError("lists or tables are nested too deeply to read. Flatten them.") from None
    except ValueError as error:
        raise InputError(_syntax_message(text, str(error))) from None
    version = document.pop("format", None)
    if version is None:
        raise InputError(f"format is missing. Make `format = {FORMAT}` the first line.")
    if type(version) is int and version > FORMAT:
        raise InputError(f"format is {version}, but this bayesver reads format {FORMAT}. Upgrade bayesver.")
    if isinstance(version, bool) or version != FORMAT:
        raise InputError(f"format is {shown(version)}, which is not known. Write `format = {FORMAT}`.")
    return document


def _syntax_message(text: str, fault: str) -> str:
    found = re.search(r"at line (\d+)", fault)
    if not found:
        return f"this is not valid TOML: {fault}. Look for a bracket or quote that is not closed."
    line = text.split("\n")[int(found[1]) - 1].strip()
    hint = next((hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line)), "Correct that line.")
    return f"this is not valid TOML: {fault}, in `{line[:80]}`. {hint}"
