"""Which rows of a log are passes."""

import re
from collections import Counter
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.forms import Name
from bayesver.families.metric import Metric
from bayesver.files import cells
from bayesver.files.tables import Table, TableOptions

_NEUTRAL_HEADING = re.compile(r"|.*(result|outcome|status|verdict|结果).*")
_ONLY_FOR = {"detected": "fdr", "isolated": "fir"}


def _as_word(value: object) -> object:
    return str(value) if isinstance(value, int) else value


class TrialLog(TableOptions):
    pass_value: (
        Annotated[Name, BeforeValidator(_as_word), WithJsonSchema({"type": ["string", "integer", "boolean"]})] | None
    ) = None


def read_passes(table: Table, options: TrialLog, metric: Metric) -> list[bool]:
    words = {*cells.RESULTS, *cells.ANSWERS, cells.folded(options.pass_value or "pass")}
    column = table.choose("results", lambda text: cells.folded(text) in words)
    question = re.sub(r"^(fault|is|was) |\?$|(?<=alarm)s$|(?<=ure)s$", "", cells.folded(table.heading(column)))
    seen = Counter(map(cells.folded, table.texts(column)))
    if seen.total() == 2 == len(seen):  # one row of passes and one of failures
        for other in set(table.unused_columns) - {column}:
            if all(map(str.isdigit, table.texts(other))) and sorted(table.texts(other)) != ["1", "2"]:
                raise InputError(
                    f"column {table.label(other)} looks like a tally. Type trials and failures into the study."
                )
    if options.column is None:
        if _ONLY_FOR.get(question, metric.key) != metric.key:
            raise InputError(
                f"column {table.label(column)} may not show the {metric.label}. Set `column` to confirm it."
            )
        if len(seen) == 1 and seen.keys().isdisjoint(cells.ANSWERS) and not _NEUTRAL_HEADING.fullmatch(question):
            table.warn("taken_as_heading", heading=table.name(column))
    if options.pass_value is not None:
        meanings = _from_pass_value(table, options.pass_value, seen)
        return table.look_up(column, meanings, "Use one word for a pass and one for a failure.")
    if seen.keys().isdisjoint(cells.ANSWERS):
        return table.look_up(column, cells.RESULTS, "Write pass or fail, or set pass_value to your word for a pass.")
    if question not in cells.RESULTS:
        example = next(text for text in table.texts(column) if cells.folded(text) in cells.ANSWERS)
        raise InputError(
            f"column {table.label(column)} has {shown(example)}, which may mean passed or failed. "
            'Set pass_value to the value that means a pass, or head the column "passed" or "failed".'
        )
    meanings = {word: yes == cells.RESULTS[question] for word, yes in cells.ANSWERS.items()}
    return table.look_up(column, {**cells.RESULTS, **meanings}, "Write yes or no, or delete the row.")


def _from_pass_value(table: Table, pass_value: str, seen: Counter[str]) -> dict[str, bool]:
    passed = cells.folded(pass_value)
    if passed in cells.ANSWERS and not seen.keys().isdisjoint(cells.ANSWERS):
        return {word: yes == cells.ANSWERS[passed] for word, yes in cells.ANSWERS.items()}
    if cells.RESULTS.get(passed):
        return cells.RESULTS
    if passed not in seen:
        raise InputError(f"pass_value is {shown(pass_value)}, which no row has. {suggestion(pass_value, seen)}")
    failed = [word for word, _ in seen.most_common() if word not in (passed, "", *cells.MISSING)][:1]
    for word in failed:
        table.warn("word_counted_as_failure", word=word, count=seen[word])
    return {passed: True, **dict.fromkeys(failed, False)}
