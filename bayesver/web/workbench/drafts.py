"""The page's draft as input files. It has a contract's own tables, and notes under keys that start with _."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from bayesver.core.snapshots import Snapshot
from bayesver.files.documents import as_toml
from bayesver.files.reading import only_from
from bayesver.studies.contract import Contract, open_study_or_contract
from bayesver.studies.study import Study

CONTRACT, STUDY = "contract.toml", "study.toml"


@dataclass(frozen=True)
class Bundle:
    """A study or a contract, and then the tables that it names. What is shown and what is downloaded are both this."""

    files: tuple[Snapshot, ...]

    @classmethod
    def of(cls, name: str, draft: Mapping[str, Any], held: Mapping[str, Snapshot]) -> Self:
        tables = without_notes(draft)
        named = dict.fromkeys(table["file"] for table in tables_with_a_file(tables))
        own = Snapshot(Path(name), as_toml(tables).encode(errors="replace"))
        return cls((own, *(held[each] for each in named if each in held and each != name)))

    @property
    def by_name(self) -> dict[str, Snapshot]:
        return {str(each.path): each for each in self.files}

    def open(self) -> Study | Contract:
        assert self.files[0].path
        with only_from(self.by_name):
            return open_study_or_contract(self.files[0].path)

    def zipped(self) -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, each in self.by_name.items():
                entry = zipfile.ZipInfo(name)  # undated, so that the same work gives the same file
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, each.content, zipfile.ZIP_DEFLATED)
        return packed.getvalue()


def without_notes(value: Any, in_users_keys: bool = False) -> Any:
    """Also without the tables that are still empty. The keys of `where` are the user's own headings."""
    if isinstance(value, list):
        return [without_notes(item) if isinstance(item, dict) else item for item in value]
    if not isinstance(value, dict):
        return value
    kept = {key: without_notes(item, key == "where") for key, item in value.items() if in_users_keys or key[:1] != "_"}
    if value.get("_kind") == "groups" and "file" in kept:
        kept.setdefault("group_column", "")  # which is refused: without it, the programmes would be pooled
    return {key: item for key, item in kept.items() if item != {} and (key, item) != ("source", [])}


def tables_with_a_file(value: Any) -> list[dict[str, Any]]:
    if isinstance(value, list):
        return [table for item in value for table in tables_with_a_file(item)]
    if not isinstance(value, dict):
        return []
    own = [value] if isinstance(value.get("file"), str) else []
    return own + tables_with_a_file([value.get(key) for key in ("study", "data", "source")])
