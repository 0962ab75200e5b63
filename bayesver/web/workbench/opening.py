"""A study, a contract or an example as a draft."""

import io
import math
import posixpath
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bayesver.core.errors import InputError, listed, shown, within
from bayesver.core.snapshots import Snapshot
from bayesver.files.documents import Document, read_document
from bayesver.files.examples import Example, bundled_examples
from bayesver.files.reading import InputFiles, only_from
from bayesver.files.sheets import TABLE_SUFFIXES
from bayesver.web.workbench.drafts import tables_with_a_file
from bayesver.web.workbench.uploads import MOST_BYTES, Uploads, plain_name

_MOST_PACKED = 200
_SHAPES = {"requirement": dict, "data": dict, "fusion": dict, "plan": dict, "source": list}


def examples() -> list[Example]:
    return [each for each in bundled_examples() if each.command in ("verify", "plan")]


def open_example(name: str, uploads: Uploads) -> dict[str, Any]:
    for each in examples():
        if each.name == name:
            return open_on_disk(each.files[0], uploads)
    raise InputError(f"there is no example {shown(name)}. Choose one from the list.")


def open_on_disk(path: Path, uploads: Uploads) -> dict[str, Any]:
    """For a file that was named on the command line. The page cannot ask for this."""
    with within(path):
        if path.suffix.lower() in TABLE_SUFFIXES:
            return {"_files": {plain_name(path.name): uploads.add(InputFiles().read(path).content)}}
        if path.suffix.lower() == ".zip":
            return open_given({plain_name(path.name): InputFiles().read(path)}, uploads)
        return _Opening(uploads).draft(read_document(path))


def open_given(given: Mapping[str, Snapshot], uploads: Uploads) -> dict[str, Any]:
    """From the files of one drop. A browser gives their names without folders, so that is how they are found."""
    files = {name: each for name, each in given.items() if not name.lower().endswith(".zip")}
    for name in given.keys() - files.keys():
        with within(name):
            files |= _unpacked(given[name].content)
    documents = {}
    with only_from(files):
        for name in (name for name in files if name.lower().endswith(".toml")):
            with within(name):
                documents[name] = read_document(Path(name))
        main = [name for name, each in documents.items() if "study" in each.tables] or list(documents)
        if len(main) != 1:
            found = listed(main) if main else "no study or contract"
            raise InputError(f"these files have {found}. Add one contract or study at a time, with its tables.")
        with within(main[0]):
            return _Opening(uploads, by_name_alone=True).draft(documents[main[0]])


class _Opening:
    def __init__(self, uploads: Uploads, *, by_name_alone: bool = False) -> None:
        self._uploads, self._by_name_alone = uploads, by_name_alone
        self._files: dict[str, str] = {}
        self._origins: dict[str, str] = {}

    def draft(self, document: Document) -> dict[str, Any]:
        tables = _as_json(document.tables)
        if "study" in tables:
            studies = [self._study(each, document) for each in _tables_in(tables["study"], "study")]
            return {**tables, "study": studies, "_files": self._files}
        if "requirement" not in tables:
            raise InputError("this is no study or contract, which is what the workbench opens. Use the command line.")
        shared = {"title": tables.get("title"), "report": tables.pop("report", None)}
        draft = {key: value for key, value in shared.items() if value is not None}
        return {**draft, "study": [self._study(tables, document)], "_files": self._files}

    def _study(self, table: dict[str, Any], document: Document) -> dict[str, Any]:
        if isinstance(path := table.get("path"), str):
            with within(f"path {shown(path)}"):
                document = read_document(document.beside(self._findable(path, document)), document.files)
            named = {key: value for key, value in _as_json(document.tables).items() if key != "report"}
            table = named | {key: value for key, value in table.items() if key != "path"}
        for key, shape in _SHAPES.items():
            if not isinstance(table.get(key, shape()), shape):
                raise InputError(f"{key} is {shown(table[key])}, but must be a table. Correct the file.")
        _tables_in(table.get("source", []), "source")
        for each in tables_with_a_file(table):
            each["file"] = self._taken_in(each["file"], document)
        return table

    def _taken_in(self, path: str, document: Document) -> str:
        """A table that cannot be found is asked for by the page."""
        findable = self._findable(path, document)
        try:
            self._files[plain_name(path)] = self._uploads.add(document.read(findable).content)
        except InputError as error:
            if not self._by_name_alone:
                raise InputError(f"file {shown(path)}: {error}") from None
        return plain_name(path)

    def _findable(self, path: str, document: Document) -> str:
        whole = posixpath.normpath(document.beside(path).as_posix())
        earlier = self._origins.setdefault(plain_name(path).casefold(), whole)
        if earlier != whole:
            raise InputError(f"{shown(earlier)} and {shown(whole)} have one name. Rename one of them.")
        return plain_name(path) if self._by_name_alone else path


def _tables_in(value: Any, key: str) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise InputError(f"{key} must be a list of tables. Write [[{key}]], with double brackets.")
    return value


def _as_json(value: Any, key: str = "") -> Any:
    """Dates become text, as the forms would make them."""
    if isinstance(value, Mapping):
        if noted := [name for name in value if name.startswith("_") and key != "where"]:
            raise InputError(f"{noted[0]} is not a known key. Remove it.")
        return {name: _as_json(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    return value if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)) else str(value)


def _unpacked(content: bytes) -> dict[str, Snapshot]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            wanted = (".toml", *TABLE_SUFFIXES)
            members = [
                each
                for each in archive.infolist()
                if each.filename.lower().endswith(wanted) and not each.filename.startswith("__MACOSX/")
            ]
            if len(members) > _MOST_PACKED or sum(each.file_size for each in members) > 2 * MOST_BYTES:
                raise InputError("it unpacks to more than the workbench holds. Add only the files that you need.")
            names = [plain_name(each.filename) for each in members]
            if len(set(names)) < len(names):
                raise InputError("it has two files of one name. Rename one of them.")
            return {name: Snapshot(Path(name), archive.read(each)) for name, each in zip(names, members, strict=True)}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError) as error:
        raise InputError(f"it cannot be unpacked ({error}). Add the files that are in it instead.") from None
