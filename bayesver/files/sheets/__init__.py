"""A CSV file or a spreadsheet as numbered rows of text. Each format's reader is loaded only for its own files."""

import io
import zipfile
import zlib

from bayesver.core.errors import InputError, shown
from bayesver.files.reading import decode
from bayesver.files.sheets.grid import Sheet
from bayesver.files.sheets.text import read_text

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MOST_UNPACKED_BYTES = 400_000_000
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_sheet(content: bytes, name: str | None = None, decimal: str | None = None) -> Sheet:
    if content.startswith(_ZIP):
        sheet = _read_archive(content, name)
    elif content.startswith(_COMPOUND):
        from bayesver.files.sheets.xls import read_xls

        sheet = read_xls(content, name)
    elif name is not None:
        raise InputError(f"sheet is {shown(name)}, but this is a text file, which has no sheets. Remove that key.")
    else:
        sheet = read_text(decode(content), decimal)
    if not sheet.rows:
        raise InputError("the table is empty. Give it a row per observation.")
    return sheet


def _read_archive(content: bytes, name: str | None) -> Sheet:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"the spreadsheet unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB. "
                    "Save the sheet that you need as CSV."
                )
            if "content.xml" in archive.namelist():
                from bayesver.files.sheets.ods import read_ods

                return read_ods(archive, name)
            from bayesver.files.sheets.xlsx import read_xlsx

            return read_xlsx(content, archive, name)
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        LookupError,
        ValueError,
        SyntaxError,
    ) as error:
        raise InputError(f"the spreadsheet cannot be read ({error}). Save it again as xlsx or CSV.") from None
