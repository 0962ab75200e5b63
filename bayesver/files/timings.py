"""A log of times, some of which may have been stopped early. Missing that biases a result, so every sign counts."""

import re

from bayesver.files import cells
from bayesver.files.tables import ColumnKey, NumberTableOptions, Table

_STOPPED = re.compile(
    r"(is |was |repair )?(stopped|censored|suspended|aborted|unfinished|incomplete|survived|中止)( early)?\??"
)
_FINISHED = re.compile(r"(is |was |repair )?(finished|completed?|done|failed|完成)\??")
_SIGN_OF_STOPPING = re.compile(
    r"\bstop|censor|suspend|surviv|running|abort|abandon|unfinish|incomplete|not (finish|complet)|timed? ?out"
)


class TimeLog(NumberTableOptions):
    stopped_column: ColumnKey | None = None


def read_timings(table: Table, options: TimeLog, unit: str | None) -> tuple[list[float], list[float]]:
    """The finished times and the stopped ones."""
    column = table.named(options.stopped_column, "stopped_column") if options.stopped_column else _find_marks(table)
    marks = None if column is None else table.look_up(column, _meanings(table, column), "Write yes or no.")
    times = table.times(unit)
    if marks is not None:
        rows = list(zip(times, marks, strict=True))
        return [time for time, marked in rows if not marked], [time for time, marked in rows if marked]
    for other in table.unused_columns:
        words = set(map(cells.folded, table.texts(other))) - {""}
        signs = [cells.folded(table.heading(other)), *words]
        if (words and words <= {*cells.ANSWERS, "x"}) or any(map(_SIGN_OF_STOPPING.search, signs)):
            table.warn("column_may_mark_stops", column=table.name(other))
    return times, []


def _find_marks(table: Table) -> int | None:
    for column in table.columns:
        heading, words = cells.folded(table.heading(column)), set(map(cells.folded, table.texts(column)))
        asks_if_finished = heading != "failed" and _FINISHED.fullmatch(heading) and not words.isdisjoint(cells.ANSWERS)
        if asks_if_finished or any(map(_STOPPED.fullmatch, [heading, *words])):
            return column
    return None


def _meanings(table: Table, column: int) -> dict[str, bool]:
    """Whether each of the column's words means stopped."""
    yes_means = not _FINISHED.fullmatch(cells.folded(table.heading(column)))
    meanings = {word: yes == yes_means for word, yes in {**cells.ANSWERS, "x": True, "*": True, "+": True}.items()}
    for word in set(map(cells.folded, table.texts(column))):
        if _STOPPED.fullmatch(word) or _FINISHED.fullmatch(word):
            meanings[word] = bool(_STOPPED.fullmatch(word))
    return {**meanings, "": False} if yes_means else meanings
