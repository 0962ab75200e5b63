"""Trials from a log: a row for each, or a tally."""

import re
from collections import Counter
from typing import Annotated

from pydantic import BeforeValidator

from bayesver.core.errors import InputError, Question, listed, shown
from bayesver.core.forms import MOST_COUNT, InSchemaAs, Name, PositiveCount
from bayesver.families.metric import Metric
from bayesver.families.pass_fail.model import Trials
from bayesver.families.pass_fail.results import DETECTION, TrialResults, is_negative, read_results
from bayesver.files import cells
from bayesver.files.choosing import choose_column, holds_counts, numbers_the_rows, read_counts, refuse_counts
from bayesver.files.headings import COUNT, MOMENT, OTHER_MEASURE, RESULT, TIME
from bayesver.files.options import ColumnKey, TableOptions
from bayesver.files.split_rows import refuse_summing
from bayesver.files.tables import Table
from bayesver.files.totals import refuse_computed_totals, refuse_labelled_totals, refuse_summary_of_marks
from bayesver.files.vocabulary import ANSWERS, RESULTS, TICKS

_SHORT_TABLE = 12


def _as_word(value: object) -> object:
    return str(value) if isinstance(value, int) else value


class TrialLog(TableOptions):
    pass_value: (
        Annotated[Name, BeforeValidator(_as_word), InSchemaAs({"type": ["string", "integer", "boolean"]})] | None
    ) = None
    pass_at_most: PositiveCount | None = None
    failures_column: ColumnKey | None = None
    passes_column: ColumnKey | None = None
    group_column: ColumnKey | None = None


def read_trials(table: Table, options: TrialLog, metric: Metric) -> Trials:
    counts, failures = trials_by_row(table, options, metric)
    if counts is None:
        _warn_of_repeats(table)
        return Trials.in_order([not failed for failed in failures])
    return Trials(sum(counts), sum(failures))


def trials_by_row(table: Table, options: TrialLog, metric: Metric) -> tuple[list[int] | None, list[int]]:
    """Each row's trials, unless each is one, and its failures."""
    _check_keys(options)
    refuse_labelled_totals(table)
    counts = _counts(table, options.count_column, "count_column")
    if options.failures_column or options.passes_column:
        counts, failures = _from_tallies(table, options, counts)
    else:
        failures = _from_results(table, options, metric, counts)
    if metric.key == "fir":
        _refuse_undetected(table)
    table.failed_rows = tuple(row.number for row, failed in zip(table.rows, failures, strict=True) if failed)
    if counts is not None and not 0 < sum(counts) <= MOST_COUNT:
        raise InputError(f"the counts add up to {sum(counts):,}, but must be from 1 to {MOST_COUNT:,}. Check them.")
    return counts, failures


def _check_keys(options: TrialLog) -> None:
    refuse_summing(options.split_rows, ", or give each trial one row")
    tallied = [key for key in ("failures_column", "passes_column") if options[key]]
    by_row = [key for key in ("column", "pass_value", "pass_at_most") if options[key] is not None]
    if tallied and by_row:
        raise InputError(f"{tallied[0]} counts the results, so {by_row[0]} has no use. Keep one of them.")
    if options.pass_value is not None and options.pass_at_most:
        raise InputError("pass_value and pass_at_most both say what a pass is. Keep one of them.")


def _counts(table: Table, name: str | None, key: str) -> list[int] | None:
    if name is None:
        return None
    column = table.named(name, key)
    if key != "count_column" and _holds_only_ticks(table, column):
        return [int(bool(text)) for text in table.parse(column, str)]
    counts = read_counts(table, column)
    refuse_computed_totals(table, column, counts, only_if_unlike=key != "count_column")
    return counts


def _holds_only_ticks(table: Table, column: int) -> bool:
    """One kind of mark, or a blank."""
    words = table.words(column)
    return len(words) == 1 and words <= {*TICKS, "x"} and "" in table.texts(column)


def _from_tallies(table: Table, options: TrialLog, counts: list[int] | None) -> tuple[list[int] | None, list[int]]:
    failures, passes = (_counts(table, options[key], key) for key in ("failures_column", "passes_column"))
    if counts is None and failures and passes:
        counts = [failed + passed for failed, passed in zip(failures, passes, strict=True)]
        if 0 in counts and max(counts) == 1:
            raise InputError(f"row {table.rows[counts.index(0)].number} has no result. Enter it, or leave the row out.")
    if counts is None:
        refuse_counts(table, "")
    trials = counts or [1] * len(table.rows)
    failures = failures or [count - passed for count, passed in zip(trials, passes or (), strict=True)]
    for at, (count, failed) in enumerate(zip(trials, failures, strict=True)):
        if not 0 <= failed <= count or (passes and passes[at] + failed != count):
            remedy = "Correct the row" if counts else "Set count_column to the column of trials"
            raise InputError(
                f"row {table.rows[at].number} has results that do not add up to its {count:,} trials. {remedy}."
            )
    return counts, failures


def _from_results(table: Table, options: TrialLog, metric: Metric, counts: list[int] | None) -> list[int]:
    if options.column is None and not options.pass_at_most:
        _refuse_tallies(table, metric)
    column = choose_column(table, TrialResults(metric, options.pass_value))
    refuse_counts(table, "")
    refuse_summary_of_marks(table, column)
    if counts is None:
        _doubt_other_numbers(table, column)
    if column in table.filters:
        table.warn("filter_on_results", column=table.name(column))
    passes = (
        _within_group(table, column, options.pass_at_most)
        if options.pass_at_most
        else read_results(table, column, metric, options.pass_value)
    )
    return [0 if passed else count for passed, count in zip(passes, counts or [1] * len(passes), strict=True)]


def _within_group(table: Table, column: int, most: int) -> list[bool]:
    """A group of 0 units, like "not isolated", is a failure."""

    def size(text: str) -> int:
        if cells.folded(text) in ("not isolated", "未隔离"):
            return 0
        if (found := cells.whole_number(re.sub(r" ?(lrus?|srus?|units?|个.*)$", "", cells.folded(text)))) is None:
            what = f"{shown(text)} is no number of units" if text else "the cell is blank"
            raise InputError(f"{what}. Enter the size of the group, or leave out undetected faults with `where`.")
        return found

    sizes = table.parse(column, size)
    refuse_computed_totals(table, column, sizes, only_if_unlike=True)
    return [1 <= each <= most for each in sizes]


def _refuse_tallies(table: Table, metric: Metric) -> None:
    """Columns that count results, where a row per trial was expected."""
    ticked = [
        each for each in table.free_columns if _holds_only_ticks(table, each) and table.headings[each].says(RESULT)
    ]
    if len({is_negative(table.headings[each]) for each in ticked}) == len(ticked) == 2:
        passed, failed = (
            table.name(each) for each in sorted(ticked, key=lambda each: is_negative(table.headings[each]))
        )
        raise Question(
            f"the results are marks in two columns. Add passes_column = {shown(passed)} and failures_column = "
            f"{shown(failed)}.",
            "tally",
            [{"passes_column": passed, "failures_column": failed}],
        )
    numeric = [each for each in table.free_columns if holds_counts(table, each) and not table.headings[each].says(TIME)]
    tallies = [each for each in numeric if table.headings[each].says(RESULT) and not table.headings[each].is_identifier]
    sizes = [each for each in numeric if table.headings[each].says(COUNT) and each not in tallies]
    counted = [
        each
        for each in tallies
        if not table.words(each) <= ANSWERS.keys() or (sizes and table.words(sizes[0]) != {"1"})
    ]
    if not counted:
        return
    key = "failures_column" if is_negative(table.headings[counted[0]]) else "passes_column"
    tally = ({"count_column": table.name(sizes[0])} if sizes else {}) | {key: table.name(counted[0])}
    named = [each for each in table.free_columns if TrialResults(metric, None).is_named_by(table.headings[each])]
    choices = [{"column": table.name(each)} for each in named if each not in counted]
    choices += [{"column": table.name(counted[0]), "pass_at_most": most} for most in (1, 2, 3) if metric.key == "fir"]
    choices += [tally] if sizes or not choices else []
    lines = [f"{key} = {shown(name)}" for key, name in tally.items()]
    raise Question(
        f"column {table.with_examples(counted[0])} looks like a tally, not one result. Add {listed(lines)}. If it is "
        "the size of an ambiguity group, set `column` and pass_at_most instead.",
        "column",
        choices,
    )


def _doubt_other_numbers(table: Table, results: int) -> None:
    """Whole numbers beside a few results may be how often each came, whatever their heading."""
    for column in table.free_columns if len(table.rows) <= _SHORT_TABLE else ():
        heading = table.headings[column]
        known = heading.is_never_a_time or heading.says(TIME, OTHER_MEASURE, RESULT) or numbers_the_rows(table, column)
        if (
            known
            or column in table.filters
            or not holds_counts(table, column)
            or table.words(column) in ({"1"}, {"1", "2"})
        ):
            continue
        if len(table.rows) == len(table.words(results)) == 2:
            raise Question(
                f"column {table.with_examples(column)} looks like a tally. Add count_column = {table.label(column)}, "
                f"or ignore_columns = [{table.label(column)}] if it is none.",
                "tally",
                [{"count_column": table.name(column)}, {"ignore_columns": [table.name(column)]}],
            )
        table.warn("column_may_be_a_tally", column=table.name(column))


def _refuse_undetected(table: Table) -> None:
    """The isolation rate is a share of the faults that were detected."""
    for column in table.free_columns:
        heading, words = table.headings[column], table.words(column)
        missed = {word for word in words if word in DETECTION and not RESULTS[word]}
        if heading.says(TrialResults.NAMES["fdr"]) and not heading.says(TIME, MOMENT):
            meanings = RESULTS | {word: yes != is_negative(heading) for word, yes in (ANSWERS | TICKS).items()}
            missed |= {word for word in words if meanings.get(word) is False}
            missed |= (
                {""}
                if words and words <= meanings.keys() and not is_negative(heading) and "" in table.texts(column)
                else set()
            )
        if missed:
            texts = table.texts(column)
            at = next(at for at, text in enumerate(texts) if cells.folded(text) in missed)
            found = next((text for text in texts if cells.folded(text) not in missed), "yes")
            raise Question(
                f"row {table.rows[at].number}, column {table.label(column)}: {shown(texts[at])} says that the fault "
                "was not detected, and isolation counts only those that were. Add where = "
                f"{{ {table.label(column)} = {shown(found)} }}.",
                "undetected",
                [{"where": {str(table.name(column)): [found]}}],
            )


def _warn_of_repeats(table: Table) -> None:
    """An identifier that is nearly always new, and then comes again, is often a retest."""
    for column in table.free_columns:
        texts = table.texts(column)
        if table.headings[column].is_identifier and 0.7 * len(texts) < len(set(texts)) < len(texts):
            repeated = Counter(texts).most_common(1)[0][0]
            if re.search(r"\d", repeated):
                table.warn("identifier_repeats", column=table.name(column), value=repeated)
