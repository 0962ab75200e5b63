"""The example files and models that ship with the package."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bayesver.core.errors import InputError, shown, suggestion
from bayesver.files.documents import read_document
from bayesver.files.writing import replacing
from bayesver.files.xml import parse_xml

_PACKAGE = Path(__file__).parent.parent
_COMMAND_BY_KEY = {
    "plan": "plan",
    "requirement": "verify",
    "study": "verify",
    "node": "query",
    "frame": "fuse",
    "structure": "system",
    "grades": "life",
}
"""The first of these keys that a file has tells which command reads it."""
_NAMING_FILES = ("file", "extends", "study")


@dataclass(frozen=True)
class Example:
    name: str
    command: str
    title: str
    files: tuple[Path, ...]
    """The example itself, then the files that it names."""


def bundled_examples() -> list[Example]:
    # A wheel carries copies of the two folders; a checkout has them beside the package.
    root = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
    paths = sorted([*root.glob("examples/*.toml"), *root.glob("examples/*.xml"), *root.glob("models/*.toml")])
    return [_fault_tree(path) if path.suffix == ".xml" else _in_toml(path) for path in paths]


def _in_toml(path: Path) -> Example:
    document = read_document(path).tables
    command = next(command for key, command in _COMMAND_BY_KEY.items() if key in document)
    needed = [path.parent / name for name in dict.fromkeys(_named_files(document))]
    return Example(path.stem, command, document["title"], (path, *needed))


def _fault_tree(path: Path) -> Example:
    return Example(path.stem, "system", parse_xml(path.read_text(encoding="utf-8")).findtext("label", ""), (path,))


def copy_example(name: str, folder: Path) -> tuple[Example, list[Path]]:
    examples = {example.name: example for example in bundled_examples()}
    example = examples.get(name.removesuffix(".toml").removesuffix(".xml"))
    if example is None:
        raise InputError(f"there is no example {shown(name)}. {suggestion(name, examples)}")
    copies = {folder / path.name: path.read_bytes() for path in example.files}
    try:
        for copy, content in copies.items():
            if copy.exists() and copy.read_bytes() != content:
                raise InputError(f"{copy}: this file exists and differs from the example. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: this cannot hold the example ({error.strerror}). Choose another folder.") from None
    for copy, content in copies.items():
        with replacing(copy) as scratch:
            scratch.write_bytes(content)
    return example, list(copies)


def _named_files(value: Any) -> list[str]:
    if isinstance(value, dict):
        return [
            name
            for key, item in value.items()
            for name in ([item] if key in _NAMING_FILES and isinstance(item, str) else _named_files(item))
        ]
    return [name for item in value for name in _named_files(item)] if isinstance(value, list) else []
