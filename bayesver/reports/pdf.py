"""A page as a PDF, printed by the browser that is installed."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from bayesver.core.errors import InputError, shown

_SECONDS_ALLOWED = 120
_COMMANDS = (
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "chrome",
    "msedge",
)
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
_SWITCHES = (
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--no-pdf-header-footer",
    "--disable-extensions",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
_NODE = rb"\(node\d{8}\)"
_INDEX_OF_NODES = re.compile(rb"/Limits \[%s %s\]\n/Names \[((?:%s \d+ 0 R ?)+)\]" % ((_NODE,) * 3))
_INSTEAD = "write FILE.html and print that from any browser"


def find_browser() -> str:
    if named := os.environ.get("BAYESVER_BROWSER"):
        if found := shutil.which(named):
            return found
        raise InputError(f"BAYESVER_BROWSER is {shown(named)}, which is no program. Correct it, or {_INSTEAD}.")
    folders = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    places = [str(Path(folder, program)) for folder in folders for program in _ON_WINDOWS]
    places += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS]
    if found := next(filter(None, map(shutil.which, (*_COMMANDS, *places))), None):
        return found
    raise InputError(
        "a PDF is printed by Chrome, Edge or Chromium, and none was found. Install one, or set BAYESVER_BROWSER to its "
        f"program, or {_INSTEAD}."
    )


def as_pdf(page: str) -> bytes:
    browser = find_browser()
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium then refuses to start with its sandbox
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, printed = Path(folder, "report.html"), Path(folder, "report.pdf")
        source.write_text(page, encoding="utf-8", errors="replace")
        places = [f"--user-data-dir={Path(folder, 'profile')}", f"--print-to-pdf={printed}", source.as_uri()]
        command = [browser, *_SWITCHES, *(["--no-sandbox"] if as_root else []), *places]
        try:
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_ALLOWED, check=True)
            content = printed.read_bytes()
        except (OSError, subprocess.SubprocessError):
            content = b""
    if not content.startswith(b"%PDF"):
        raise InputError(f"{browser} did not print the PDF. Set BAYESVER_BROWSER to another browser, or {_INSTEAD}.")
    return renumbered(_undated(content))


def _undated(content: bytes) -> bytes:
    """So that the same run gives the same file. Blanks keep every other byte in its place."""
    return re.sub(rb"/(?:Creation|Mod)Date \(D:[^)]*\)", lambda found: b" " * len(found[0]), content)


def renumbered(content: bytes) -> bytes:
    """The browser's numbers for table headings change with its timing, so they are put in the order of the file."""
    defined = re.findall(rb"/ID (%s)" % _NODE, content)
    names = {old: b"(node%08d)" % number for number, old in enumerate(defined, 1)}
    renamed = re.sub(_NODE, lambda found: names.get(found[0], found[0]), content)
    in_order, indexes = _INDEX_OF_NODES.subn(_sorted_index, renamed)
    return in_order if indexes == 1 and len(in_order) == len(content) else content  # another layout is left alone


def _sorted_index(index: re.Match[bytes]) -> bytes:
    entries = sorted(re.findall(rb"(%s)( \d+ 0 R)" % _NODE, index[1]))
    return b"/Limits [%s %s]\n/Names [%s]" % (entries[0][0], entries[-1][0], b" ".join(map(b"".join, entries)))
