"""A column with one result in each row: how to tell it, and which of its words are passes."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any, ClassVar

from bayesver.core.errors import InputError, Question, each_value, shown, suggestion
from bayesver.families.metric import Metric
from bayesver.files import cells
from bayesver.files.choosing import Quantity, holds_counts
from bayesver.files.headings import MOMENT, MONEY, NOT_AS_MEASURED, TIME, Heading, any_of
from bayesver.files.tables import Table
from bayesver.files.vocabulary import ANSWERS, MISSING, PAIRS_BY_METRIC, RESULTS, TICKS, words_of

_MOST_WORDS_OFFERED = 4
DETECTION = words_of("fdr")
_ANY_RESULT = any_of(
    r"results?|outcome|verdict|status|pass(ed)?|fail(ed|ure)?|success(ful)?|ok|p f|go",
    "结果|结论|判定|成功|失败|通过|合格",
)
_ANOTHER_CHECK = any_of(
    r"re ?tests?|re ?check|repeat|after|before|manual(ly)?|visual|inspection|repair(ed)?|injection|insert(ion|ed)|"
    r"injected|calibration|approval|review(ed)?|verified|confirmed",
    "复测|复检|复查|人工|维修|注入|审核|确认",
)
_ABOUT_A_RESULT = any_of(
    r"method|means|mode|type|code|cause|reason|description|location|rate|level|by$", "方[式法]|模式|类型|原因|率"
)
_FILLER = any_of(
    r"faults?|is|was|been|by|bite?|the|test|trial|correctly|successfully|y n|yes no|1 0|true false",
    "是否|故障|正确|被|能否",
)
_ASKED_AS = {
    "detect": "detected",
    "detection": "detected",
    "isolation": "isolated",
    "false alarms": "false alarm",
    "failures": "failure",
    "检测": "检出",
    "检测出": "检出",
}
_NEGATIVE = any_of(r"fail(s|ed|ures?)?|miss(ed|es)?|undetected|not|false", "未|漏|失败|故障|虚警|不")


@dataclass
class TrialResults(Quantity):
    metric: Metric
    pass_value: str | None

    NAMES: ClassVar[dict[str, re.Pattern[str]]] = {
        "fdr": any_of(r"detect(ed|ion)?|undetected|missed|found|bite?", "检出|检测|漏检"),
        "fir": any_of(r"isolat(ed|ion)|ambiguity", "隔离|模糊"),
        "false_alarm_rate": any_of(r"alarms?", "虚警"),
    }

    def __post_init__(self) -> None:
        self.noun = self.metric.label

    def is_named_by(self, heading: Heading) -> bool:
        names_it = self._metric_named(heading) == self.metric.key or heading.says(_ANY_RESULT)
        return names_it and not self._contradicts(heading) and not heading.is_identifier

    def is_ruled_out(self, table: Table, column: int) -> bool:
        foreign = {word for key in PAIRS_BY_METRIC if key != self.metric.key for word in words_of(key)}
        return self._contradicts(table.headings[column]) or not table.words(column).isdisjoint(foreign)

    def fits(self, table: Table, column: int) -> bool:
        words = table.words(column)
        known = {*RESULTS, *ANSWERS, *TICKS, cells.folded(self.pass_value or "pass")}
        two_valued = len(words) == 2 < len(table.rows) and len(table.headings) > 2
        return not words.isdisjoint(known - {"p", "f"}) or bool(words and words <= known) or two_valued

    def _metric_named(self, heading: Heading) -> str | None:
        """The more particular word counts: "BIT isolation" is about isolation."""
        return next((key for key in ("false_alarm_rate", "fir", "fdr") if heading.says(self.NAMES[key])), None)

    def _contradicts(self, heading: Heading) -> bool:
        other_metric = self._metric_named(heading) not in (None, self.metric.key)
        return other_metric or heading.says(_ANOTHER_CHECK, _ABOUT_A_RESULT, NOT_AS_MEASURED, TIME, MOMENT, MONEY)


def is_negative(heading: Heading) -> bool:
    """Whether the heading is about the trials that failed."""
    return (
        bool(_NEGATIVE.search(heading.words.replace("故障检", "检").replace("故障隔", "隔")))
        and RESULTS.get(_question(heading)) is not True
    )


def read_results(table: Table, column: int, metric: Metric, pass_value: str | None) -> list[bool]:
    """Whether each row is a pass."""
    heading, seen = table.headings[column], Counter(map(cells.folded, table.texts(column)))
    _check_words(table, column, metric, seen)
    if pass_value is not None:
        meanings = _from_pass_value(table, pass_value, seen)
        return table.look_up(column, meanings, "Use one word for a pass and one for a failure.")
    asks = RESULTS.get(_question(heading))
    marks = ANSWERS if asks is not None else {}
    meanings = RESULTS | {word: yes == asks for word, yes in marks.items()}
    if asks is not False and not (
        asks is None and is_negative(heading) and not heading.says(any_of("pass", "通过|合格"))
    ):
        meanings |= TICKS | ({"x": False} if any(TICKS.get(word) for word in seen) else {})
    if unclear := next(
        (text for text in table.texts(column) if cells.folded(text) in (ANSWERS | TICKS).keys() - meanings.keys()), None
    ):
        group = ", or pass_at_most for the size of an ambiguity group" if metric.key == "fir" else ""
        raise Question(
            f"column {table.label(column)} has {shown(unclear)}, which may mean passed or failed. Set pass_value to "
            f'the value that means a pass{group}; or head the column "passed" or "failed".',
            "pass",
            _ways_to_pass(table, column, metric),
        )
    group = " For the size of an ambiguity group, set pass_at_most." if metric.key == "fir" else ""
    try:
        return table.look_up(column, meanings, f"Write pass or fail, or set pass_value to your word for a pass.{group}")
    except InputError as error:
        if not (ways := _ways_to_pass(table, column, metric)) or seen.keys() <= {*meanings, ""}:
            raise
        raise Question(str(error), "pass", ways) from None


def _ways_to_pass(table: Table, column: int, metric: Metric) -> list[dict[str, Any]]:
    if metric.key == "fir" and holds_counts(table, column):
        return each_value("pass_at_most", (1, 2, 3))
    words = list(dict.fromkeys(filter(None, table.texts(column))))
    return each_value("pass_value", words if len(words) <= _MOST_WORDS_OFFERED else ())


def _question(heading: Heading) -> str:
    """What a yes in the column would say, such as "detected" for "Fault detected by BIT? (Y/N)"."""
    words = " ".join(_FILLER.sub(" ", Heading(heading.text).words).split())
    return _ASKED_AS.get(words, words) if heading.own.count("=") == 0 and heading.words != "fault" else ""


def _check_words(table: Table, column: int, metric: Metric, seen: Counter[str]) -> None:
    quantity, heading = TrialResults(metric, None), table.headings[column]
    if table.options.column is None:
        if len(seen) == 1 and seen.keys().isdisjoint(ANSWERS) and heading.text and not quantity.is_named_by(heading):
            table.warn("taken_as_heading", heading=table.name(column))
        return
    if metric.key == "fir" and (
        missed := next((word for word in seen if word in DETECTION and not RESULTS[word]), None)
    ):
        raise InputError(
            f"column {table.label(column)} has {shown(missed)}, but isolation counts only the faults that were "
            "detected. Leave the others out with `where`."
        )
    if quantity.is_ruled_out(table, column):
        table.warn("column_is_another_result", column=table.name(column))


def _from_pass_value(table: Table, pass_value: str, seen: Counter[str]) -> dict[str, bool]:
    passed = cells.folded(pass_value)
    for marks in (ANSWERS, TICKS):
        if passed in marks and not seen.keys().isdisjoint(marks):
            return {word: yes == marks[passed] for word, yes in marks.items()}
    if RESULTS.get(passed) and (passed in seen or seen.keys() <= RESULTS.keys()):
        unknown = [word for word in seen if word not in RESULTS]
        if not unknown or len(unknown) < len(seen) - 1 or passed in ("pass", "passed"):
            return RESULTS
    if passed not in seen:
        raise InputError(f"pass_value is {shown(pass_value)}, which no row has. {suggestion(pass_value, seen)}")
    failed = [word for word, _ in seen.most_common() if word not in (passed, "", *MISSING)][:1]
    for word in failed:
        table.warn("word_counted_as_failure", word=word, count=seen[word])
    return {passed: True, **dict.fromkeys(failed, False)}
