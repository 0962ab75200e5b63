"""Networks in other programs' files."""

import re
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bayesver.core.errors import InputError, listed
from bayesver.core.notices import Notice, notice
from bayesver.core.snapshots import Snapshot, paths_of
from bayesver.files.documents import read_document
from bayesver.files.reading import InputFiles
from bayesver.files.writing import check_destination, replacing
from bayesver.files.xml import declared_text
from bayesver.networks.documents import read_toml
from bayesver.networks.formats import bif, dnet, net, writing, xdsl, xmlbif
from bayesver.networks.model import Model

MOST_BYTES = 50_000_000
_READERS: dict[str, tuple[Callable[[str], Model], str]] = {
    ".xdsl": (xdsl.read, r"<smile\b"),
    ".xmlbif": (xmlbif.read, r"(?i)<(\w+:)?(xml)?bif\b"),
    ".dne": (dnet.read, r"~->\[DNET-1\]->~|(?m:^\s*bnet\s+\w+\s*\{)"),
    ".bif": (bif.read, r"(?m)^\s*(network|variable)\s+[^=\n]*\{"),
    ".net": (net.read, r"(?m)^\s*(net|class\s+\S+)\s*(%.*\s*)*\{"),
}
"""Each format's reader, and the sign by which its content is known. Programs disagree about the file's ending."""
_WRITERS = {".bif": writing.bif, ".xdsl": writing.xdsl}


def read_network(path: Path) -> Model:
    files = InputFiles()
    if path.suffix.lower() == ".toml":
        return read_toml(read_document(path, files))
    content = files.read(path, MOST_BYTES).content
    if path.suffix.lower() == ".neta":
        raise InputError("this is Netica's binary format. In Netica, save it as a .dne file.")
    text = declared_text(_unzipped(content) if content.startswith(b"\x1f\x8b") else content)
    by_ending = _READERS.get(Path(path.name.lower().removesuffix(".gz")).suffix, (None, ""))[0]
    reader = next((reader for reader, sign in _READERS.values() if re.search(sign, text[:20_000])), by_ending)
    if reader is None and re.search(r"(?m)^format *=", text):
        return read_toml(read_document(path, files))
    if reader is None:
        raise InputError(
            "this is no network that bayesver reads. Save it as TOML, BIF, XMLBIF, Hugin NET, GeNIe XDSL or Netica "
            ".dne."
        )
    return replace(reader(text), snapshots=(Snapshot(path, content),))


def write_network(model: Model, path: Path, vertex: int) -> list[Notice]:
    """Returns a notice for each thing that the format cannot hold."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name must end in {listed(_WRITERS, 'or')}, which chooses the format.")
    check_destination(path, paths_of(model.snapshots))
    text, notices = _WRITERS[path.suffix.lower()](model.tabular, vertex)
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
    if wide := [name for name, node in model.nodes.items() if node.chain]:
        notices.append(notice("gates_written_as_chains", nodes=wide))
    if model.therp or any(node.anchors for node in model.nodes.values()):
        notices.append(notice("therp_and_anchors_left_out"))
    return notices


def misread_by_pyagrum(model: Model, path: Path) -> list[Notice]:
    order_matters = any(len(node.parents) > 1 for node in model.nodes.values())
    return [notice("xdsl_not_for_pyagrum")] if order_matters and path.suffix.lower() == ".xdsl" else []


def _unzipped(content: bytes) -> bytes:
    unzipper = zlib.decompressobj(wbits=31)
    try:
        unzipped = unzipper.decompress(content, MOST_BYTES + 1)
    except zlib.error as error:
        raise InputError(f"the gzip data are damaged ({error}). Get the file again.") from None
    if len(unzipped) > MOST_BYTES:
        raise InputError(f"it unpacks to more than the limit of {MOST_BYTES // 10**6} MB. Use a smaller network.")
    if not unzipper.eof or unzipper.unused_data.strip(b"\0"):
        raise InputError("the gzip data are cut short, or in several parts. Unpack the file, and use that.")
    return unzipped
