"""Which of a log's times were cut short. Missing that biases a result, so every sign counts."""

import re
from collections.abc import Sequence

from bayesver.core.errors import InputError, Question, shown
from bayesver.files import cells
from bayesver.files.headings import STATUS, Heading, words_in
from bayesver.files.options import TimeOptions
from bayesver.files.tables import Table
from bayesver.files.vocabulary import (
    ANSWERS,
    CALLED_OFF,
    ENDED_IN_FAILURE,
    FINISHED,
    MISSING,
    RAN_ON,
    SIGN_OF_STOPPING,
    SIGN_OF_SURVIVAL,
    STILL_OPEN,
    STOPPED,
    TICKS,
)

_MARKS = {**ANSWERS, **TICKS, "x": True, "*": True, "+": True}
_TAKEN_OFF = re.compile(r"^((number|no|units) )?(removed|removals|withdrawn|withdrawals|suspended|censored)$")
_ABOUT_A_FAILURE = re.compile(
    r"(failure|fault) (mode|date|cause|type)|(date|cause|mode) of failure|(故障|失效)(模式|日期|原因)"
)


def stopped_repairs(table: Table, options: TimeOptions) -> list[bool]:
    """For each row. A job that is still open is asked about, since its time so far may be anything."""
    column = _marks_column(table, options)
    for other in table.free_columns:
        _refuse_unfinished(table, other)
    if column is None:
        warn_of_unread_marks(table)
        return [False] * len(table.rows)
    meanings = _by_heading(table, column)
    for word in table.words(column):
        unfinished = STOPPED.fullmatch(word) or STILL_OPEN.fullmatch(word)
        if FINISHED.fullmatch(word) or (unfinished and (options.stopped_column or STOPPED.fullmatch(word))):
            meanings[word] = bool(unfinished)
    if not options.stopped_column:
        _refuse_unfinished(table, column)
    return table.look_up(column, meanings, "Write yes or no, or leave the row out with `where`.")


def suspensions(table: Table, options: TimeOptions) -> list[bool] | None:
    """For each row of running times, whether it ended without a failure. None if no column says."""
    column = _marks_column(table, options)
    if column is None:
        column = next((table.claim(each) for each in table.free_columns if _says_how_it_ended(table, each)), None)
    if column is None:
        return None
    meanings = _by_heading(table, column)
    words = table.words(column)
    if not words <= meanings.keys() and not any(map(STOPPED.fullmatch, words)) and any(map(RAN_ON.fullmatch, words)):
        meanings.pop("", None)  # beside "running", a blank could be either
    for word in words:
        if STOPPED.fullmatch(word) or RAN_ON.fullmatch(word) or ENDED_IN_FAILURE.fullmatch(word):
            meanings[word] = not ENDED_IN_FAILURE.fullmatch(word)
    if any(map(ENDED_IN_FAILURE.fullmatch, words)):
        meanings.pop("", None)
    return table.look_up(column, meanings, "Write F for a failure, and S for a unit that was still running.")


def _marks_column(table: Table, options: TimeOptions) -> int | None:
    if options.stopped_column:
        return table.named(options.stopped_column, "stopped_column")
    for column in table.free_columns:
        heading, words = _question(table.headings[column]), table.words(column)
        asks_if_finished = heading != "failed" and FINISHED.fullmatch(heading) and not words.isdisjoint(_MARKS)
        asks_if_stopped = STOPPED.fullmatch(heading) and not any(map(cells.looks_like_date, table.sample(column)))
        if asks_if_finished or asks_if_stopped or any(map(STOPPED.fullmatch, words)):
            return table.claim(column)
    return None


def _question(heading: Heading) -> str:
    return re.sub(r" (y n|yes no|1 0)$", "", words_in(heading.text))


def _by_heading(table: Table, column: int) -> dict[str, bool]:
    """Whether each mark means stopped. A blank does not, under a heading that asks whether it was."""
    heading = _question(table.headings[column])
    yes_means = not (FINISHED.fullmatch(heading) or ENDED_IN_FAILURE.fullmatch(heading))
    meanings = {word: yes == yes_means for word, yes in _MARKS.items()}
    return {**meanings, "": False} if yes_means else meanings


def _says_how_it_ended(table: Table, column: int) -> bool:
    words = table.words(column)
    known = {word for word in words if RAN_ON.fullmatch(word) or ENDED_IN_FAILURE.fullmatch(word)}
    if table.headings[column].says(STATUS) or known == words:
        return bool(known)
    return any(len(word) > 1 and RAN_ON.fullmatch(word) for word in known) or {"f", "s"} <= known


def _refuse_unfinished(table: Table, column: int) -> None:
    words, heading = table.words(column), table.headings[column]
    if not (
        heading.says(STATUS)
        or any(map(FINISHED.fullmatch, words))
        or any(len(word) > 7 for word in words if STILL_OPEN.fullmatch(word))
    ):
        return  # "open" is also a way for a circuit to fail
    chosen = set(map(cells.folded, table.filters.get(column, ())))
    for row, text in zip(table.rows, table.texts(column), strict=True) if any(map(_is_not_done, words)) else ():
        if not _is_not_done(cells.folded(text)):
            continue
        if cells.folded(text) in chosen:
            table.warn("unfinished_read_as_finished", column=table.name(column), value=text)
            return
        done = [each for each in dict.fromkeys(table.texts(column)) if not _is_not_done(cells.folded(each))]
        keep = f"where = {{ {table.label(column)} = {shown(done[0] if len(done) == 1 else done or 'Closed')} }}"
        name, called_off = table.name(column), CALLED_OFF.fullmatch(cells.folded(text))
        so_far = f"Add stopped_column = {table.label(column)} if its time is the work so far, or keep"
        raise Question(
            f"row {row.number}, column {table.label(column)}: {shown(text)} says that the job was not finished. "
            f"{'Keep' if called_off else so_far} the finished ones with {keep}.",
            "unfinished",
            [*([] if called_off else [{"stopped_column": name}]), *([{"where": {str(name): done}}] if done else [])],
        )
    unknown = sorted(word for word in words if not FINISHED.fullmatch(word) and not _is_not_done(word))
    if unknown and len(unknown) < len(words) and heading.says(STATUS) and column not in table.filters:
        table.warn("status_read_as_finished", column=table.name(column), values=unknown)


def _is_not_done(word: str) -> bool:
    return bool(STILL_OPEN.fullmatch(word) or CALLED_OFF.fullmatch(word))


def warn_of_unread_marks(table: Table) -> None:
    for column in table.free_columns:
        words = table.words(column)
        signs = [table.headings[column].words, *words]
        marks_only = words and words <= _MARKS.keys() and not table.headings[column].is_never_a_time
        if column not in table.filters and (marks_only or any(map(SIGN_OF_STOPPING.search, signs))):
            table.warn("column_may_mark_stops", column=table.name(column))


def check_for_unread_survivors(table: Table, headed: Sequence[int], ages: Sequence[float], *, is_marked: bool) -> None:
    """In a log of lives. It `is_marked` if a column says which rows failed."""
    if is_marked:
        _refuse_counts_of_survivors(table)
    else:
        refuse_signs_of_survivors(table, headed)
        _warn_of_marked_longest(table, ages)


def _warn_of_marked_longest(table: Table, times: Sequence[float]) -> None:
    """Units that share the longest time, and a word that no other row has, have most likely outlasted the test."""
    longest = max(times, default=0)
    if not 1 < times.count(longest) < len(times):
        return
    for column in table.free_columns:
        texts = table.texts(column)
        marks = {text for text, time in zip(texts, times, strict=True) if time == longest}
        if len(marks) == 1 and texts.count(marks.pop()) == times.count(longest):
            table.warn("longest_may_have_survived", column=table.name(column), count=times.count(longest))
            return


def _refuse_counts_of_survivors(table: Table) -> None:
    """Beside a column of failures, in a log where each row has one age."""
    for column in (each for each in table.free_columns if table.headings[each].says(SIGN_OF_SURVIVAL, _TAKEN_OFF)):
        counts = [cells.whole_number(word) for word in table.words(column)]
        if None not in counts and any(counts):
            raise InputError(
                f"column {table.with_examples(column)} counts units that did not fail, but they would be left out. "
                "Give them rows of their own, with F or S beside each time, or list it in ignore_columns."
            )


def refuse_signs_of_survivors(table: Table, headed: Sequence[int]) -> None:
    """Before every row is taken to end in a failure. The `headed` columns are also judged by their headings."""
    for column in headed:
        if SIGN_OF_SURVIVAL.search(table.headings[column].words):
            raise InputError(
                f"column {table.label(column)} is of units that did not fail, but each row would be read as a failure. "
                "Put all the times in one column, with F or S beside each."
            )
    for column in (each for each in table.free_columns if each not in table.filters):
        words, heading = table.words(column), table.headings[column]
        about_failure = _ABOUT_A_FAILURE.fullmatch(heading.words)
        signs = {word for word in words if SIGN_OF_SURVIVAL.search(word) or (about_failure and word in ("none", "无"))}
        if signs - {"right"} or words == {"exact", "right"} or (heading.says(STATUS) and words == {"0", "1"}):
            raise Question(
                f"column {table.with_examples(column)} may say that some units did not fail. Add a column of F and S, "
                "or list this one in ignore_columns if each row ends in a failure.",
                "failures",
                [{"ignore_columns": [table.name(column)]}],
            )
        some_lack_it = words and about_failure and (words & MISSING or "" in table.texts(column))
        if some_lack_it or (
            len(words) > 1 and any(len(word) > 1 for word in filter(ENDED_IN_FAILURE.fullmatch, words))
        ):
            table.warn("column_may_mark_stops", column=table.name(column))
