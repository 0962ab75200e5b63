"""Bytes and text from users' files."""

import codecs
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from bayesver.core.errors import InputError, suggestion
from bayesver.core.snapshots import Snapshot

MOST_BYTES = 150_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is its first half
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


_held: ContextVar[Mapping[str, Snapshot] | None] = ContextVar("held", default=None)


@contextmanager
def only_from(held: Mapping[str, Snapshot]) -> Iterator[None]:
    """In the block, files are these and any held already, by their paths with forward slashes. No disk is read."""
    token = _held.set({**(_held.get() or {}), **held})
    try:
        yield
    finally:
        _held.reset(token)


class InputFiles:
    """Reads each file once. A second read could find a pipe empty, or a file edited."""

    def __init__(self) -> None:
        self._contents: dict[str, bytes] = {}

    def read(self, path: Path, most: int = MOST_BYTES) -> Snapshot:
        key = identity(path)
        if (held := _held.get()) is not None:
            if key not in held:
                raise InputError("this file is not among those that were given. Add it to them.")
            return held[key]
        if key not in self._contents:
            self._contents[key] = _read_bytes(path)
        if len(self._contents[key]) > most:
            raise InputError(f"the file is larger than the limit of {most // 10**6} MB. Split or summarise it.")
        return Snapshot(path, self._contents[key])


def identity(path: Path) -> str:
    """The same for every name of one file."""
    if _held.get() is not None:
        return path.as_posix()
    try:
        return os.path.realpath(path)
    except (OSError, ValueError):  # reading it will say what is wrong with the name
        return str(path)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"there is no such file. {_remedy_for_missing(path)}") from None
    except (OSError, ValueError) as error:
        if os.path.isdir(path):  # noqa: PTH112  # Path.is_dir raises on a name that is too long
            raise InputError("this is a folder. Name a file in it.") from None
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read ({reason}). Check its name and permissions.") from None


def decode(content: bytes) -> str:
    """Unicode text in any of its encodings, or else GBK or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 4:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[0:200:2].count(0) else "utf-16-be"
    if encoding is None and _is_gbk_that_passes_for_utf8(content):
        encoding = "gb18030"
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = _in_a_code_page(content)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not Unicode text. Save the file as UTF-8.") from None
    if "\0" in text:
        raise InputError("this is not a text file. Save it as UTF-8 text.")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _is_gbk_that_passes_for_utf8(content: bytes) -> bool:
    """小时, "hours", is also valid UTF-8 in GBK. If it is a file's only Chinese, the unit would be lost."""
    return "时".encode("gbk") in content and not re.search(rb"[\xe0-\xff]|(?<![\x80-\xff])[\x80-\xc1]", content)


def _in_a_code_page(content: bytes) -> str:
    """Chinese characters are runs of two or more high bytes; accented Western letters mostly stand alone."""
    runs = re.findall(rb"[\x80-\xff]+", content)
    in_words = len(re.findall(rb"[a-z][\xc0-\xff]{2}[a-z]", content))  # as in Größe
    likeliest, other = (
        ("gb18030", "cp1252")
        if 2 * (sum(len(run) > 1 for run in runs) - in_words) > len(runs)
        else ("cp1252", "gb18030")
    )
    try:
        return content.decode(likeliest)
    except UnicodeDecodeError:
        return content.decode(other)


def _remedy_for_missing(path: Path) -> str:
    if re.search(r"[\x00-\x1f]", str(path)):
        return "A backslash in double quotes is an escape: write the path with forward slashes."
    try:
        hint = suggestion(path.name, [entry.name for entry in path.parent.iterdir() if entry.suffix == path.suffix])
    except OSError:
        hint = ""
    return hint if hint.endswith("?") else "Check the name; a path inside a file is relative to that file."
