"""TOML input files."""

import re
import tomllib
from pathlib import Path
from typing import Any

from bayesver.errors import InputError, shown
from bayesver.files.reading import decode, read_bytes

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


def read_document(path: Path) -> dict[str, Any]:
    """The file's keys, once its `format` is checked and taken out."""
    text = decode(read_bytes(path, MOST_BYTES), code_pages=False)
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
