"""What was read from a table, in words."""

import itertools
from collections.abc import Sequence

from bayesver.files.readings import Reading
from bayesver.files.records import Records
from bayesver.reports.language import later, listing, say, say_counted, sentences
from bayesver.reports.numbers import figure, with_unit

_MOST_RUNS = 8
_LEFT_OUT = {
    "title": later("Left out above the heading: row {rows}."),
    "first_row": later("Left out before first_row: row {rows}."),
    "last_row": later("Left out after last_row: row {rows}."),
    "skip_rows": later("Left out by skip_rows: row {rows}."),
    "repeated_heading": later("Left out for repeating the heading: row {rows}."),
    "hidden": later("Left out for being hidden: row {rows}."),
    "where": later("Left out by the filter: row {rows}."),
}
_UNITS = {
    "column_unit": later("The values are in {unit}, as column_unit says."),
    "heading": later("The values are in {unit}, as the heading says."),
    "title": later("The values are in {unit}, as the text around the table says."),
    "cells": later("Each cell gives its own unit."),
    "column": later("A column gives each row's unit."),
    "stamps": later("The times are those between the stamps."),
    "nowhere": later("The table states no unit, so the values were taken to be in the study's."),
}


def log_read(reading: Reading, unit: str | None) -> str:
    """`unit` is the study's."""
    origin = (
        say("{file}, sheet {sheet:quoted}", file=reading.file, sheet=reading.sheet) if reading.sheet else reading.file
    )
    said = [
        say_counted(
            "Read {count:,} row for {place} from {origin}, column {columns:quoted_list}.",
            "Read {count:,} rows for {place} from {origin}, column {columns:quoted_list}.",
            reading.rows,
            place=_place(reading.place),
            origin=origin,
            columns=reading.columns,
        )
    ]
    if reading.unit:
        said.append(say(_UNITS[reading.unit.stated_in], unit=reading.unit.unit))
    if reading.times:
        figures = {name: with_unit(figure(value), unit) for name, value in vars(reading.times).items()}
        said.append(say("Minimum {minimum}, mean {mean}, maximum {maximum}.", **figures))
    said += [say(_LEFT_OUT[each.reason], rows=row_ranges(each.rows)) for each in reading.left_out]
    return sentences(said)


def _place(place: str) -> str:
    if place.startswith("source "):
        return say("source {name}", name=place.removeprefix("source "))
    return say("the test") if place == "data" else place


def row_ranges(rows: Sequence[int]) -> str:
    """`2 to 5, 9 and 12`."""
    grouped = itertools.groupby(enumerate(rows), lambda pair: pair[1] - pair[0])
    runs = [[row for _, row in run] for _, run in itertools.islice(grouped, _MOST_RUNS + 1)]
    texts = [
        str(run[0]) if len(run) == 1 else say("{first} to {last}", first=run[0], last=run[-1])
        for run in runs[:_MOST_RUNS]
    ]
    if len(runs) > _MOST_RUNS:
        return say("{rows} and others, {count:,} in all", rows=", ".join(texts), count=len(rows))
    return listing(texts)


def rows_read(table: Records) -> str:
    return say_counted(
        "Read {count:,} row from {file}.", "Read {count:,} rows from {file}.", len(table.rows), file=table.path
    )
