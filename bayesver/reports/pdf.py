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
    return _undated(content)


def _undated(content: bytes) -> bytes:
    """So that the same run gives the same file. Blanks keep every other byte in its place."""
    return re.sub(rb"/(?:Creation|Mod)Date \(D:[^)]*\)", lambda found: b" " * len(found[0]), content)
