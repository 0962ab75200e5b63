"""What was read from a table, in words."""

from bayesver.files.records import Records
from bayesver.files.tables import Reading
from bayesver.reports.language import say_counted


def log_read(reading: Reading) -> str:
    return say_counted(
        "Read {count:,} row for {place} from {file}, column {columns:quoted_list}.",
        "Read {count:,} rows for {place} from {file}, column {columns:quoted_list}.",
        reading.rows,
        place=reading.place,
        file=reading.file,
        columns=reading.columns,
    )


def rows_read(table: Records) -> str:
    return say_counted(
        "Read {count:,} row from {file}.", "Read {count:,} rows from {file}.", len(table.rows), file=table.path
    )
