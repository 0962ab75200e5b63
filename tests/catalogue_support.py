"""The sentences of `verify`, `plan` and the workbench. As a script, it brings each catalogue up to date."""

from pathlib import Path

from babel.messages import Catalog, extract, pofile

PACKAGE = Path(__file__).parent.parent / "bayesver"
CATALOGUES = sorted(PACKAGE.glob("reports/locales/*.po"))
_KEYWORDS = {"say": (1,), "later": (1,), "term": (1,), "say_counted": (1, 2), "by_count": (1, 2)}
_ENGLISH_ONLY = ("reports/notices/analyses.py", "reports/notices/networks.py", "reports/notices/systems.py")


def sentences_in_the_code():
    found = Catalog()
    files = sorted(
        path for folder in ("reports", "cli", "web/static/workbench") for path in (PACKAGE / folder).rglob("*")
    )
    for path in files:
        method = {".py": "python", ".html": "jinja2.ext:babel_extract", ".js": "javascript"}.get(path.suffix)
        if method and path.relative_to(PACKAGE).as_posix() not in _ENGLISH_ONLY:
            for _, message, _, _ in extract.extract_from_file(method, path, _KEYWORDS):
                found.add(message)
    return found


def read_catalogue(path):
    with path.open("rb") as file:
        return pofile.read_po(file)


if __name__ == "__main__":
    for path in CATALOGUES:
        catalogue = read_catalogue(path)
        catalogue.update(sentences_in_the_code(), no_fuzzy_matching=True, update_creation_date=False)
        for message in catalogue:
            message.flags.clear()
        with path.open("wb") as file:
            pofile.write_po(file, catalogue, width=120, no_location=True, ignore_obsolete=True)
