"""Results as the workbench shows them: the report's own words and pictures, as plain data."""

import base64
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from bayesver.core.results import Result
from bayesver.files.readings import Reading
from bayesver.planning.result import Plan
from bayesver.planning.sequential_results import EarlyStoppingPlan
from bayesver.reports.blocks import Caution, Line, Paragraph
from bayesver.reports.families import words_for
from bayesver.reports.language import say
from bayesver.reports.notices import bears_on_a_verdict, cautions, for_the_customer
from bayesver.reports.numbers import percent
from bayesver.reports.planning import words as plan_words
from bayesver.reports.subjects import load_words, pictures_of, summary_of
from bayesver.reports.tables import log_read
from bayesver.reports.verification import cover, words
from bayesver.reports.verification.cover_warnings import warnings_beside
from bayesver.reports.verification.prior_words import worth_lines
from bayesver.reports.verification.reasons import explanation, headline
from bayesver.verification.contract import ContractVerification
from bayesver.verification.result import Verification

_PICTURES = ("chart", "beliefs", "programmes", "data")
_WIDTH = 5.0


def verdict(result: Verification) -> dict[str, Any]:
    if result.plan:
        load_words(result.plan)
    explained = explanation(result)
    why, outlook = ([], explained) if result.plan else (explained[:1], explained[1:])
    lead: list[Line] = [headline(result), *why, Paragraph("\n".join(words.risk_lines(result)))]
    rest: list[Line] = [
        *(Caution(for_the_customer(each)) for each in result.notices if bears_on_a_verdict(each)),
        *words.estimate(result),
        *outlook,
        Paragraph("\n".join(worth_lines(result))),
    ]
    crew = [Paragraph(plan_words.instruction(result.plan)), *plan_words.crew_tables(result.plan)] if result.plan else []
    return {
        "verdict": result.verdict if result.study.record else None,
        "status": result.plan and result.plan.status,
        "lead": _blocks(lead),
        "rest": _blocks(rest),
        "details": _blocks(summary_of(result)),
        "crew": _blocks(crew),
    }


def plan(found: Plan) -> dict[str, Any]:
    """`figures` have the same rows for every kind of plan, so that two can stand side by side."""
    load_words(found)
    family, risks = words_for(found.study), found.risks

    def average(where: str) -> str:
        size = getattr(found.expected, where) if isinstance(found, EarlyStoppingPlan) else None
        return family.average_size(size) if size else family.size(found.size)

    figures = {
        **({say("Average under the prior"): average("prior")} if found.study.sources else {}),
        say("Average at the target"): average("target"),
        say("Longest test"): family.size(found.size),
        say("True consumer's risk"): "–" if risks.consumer is None else percent(risks.consumer),
        say("True producer's risk"): "–" if risks.producer is None else percent(risks.producer),
    }
    load_words(found)
    remarks = [*family.plan_remarks(found.size), *plan_words.risk_remarks(found)]
    lead: list[Line] = [Paragraph("\n".join([plan_words.instruction(found), *remarks])), *cautions(found.notices)]
    return {"figures": list(figures.items()), "lead": _blocks(lead), "details": _blocks(summary_of(found))}


def overall(result: ContractVerification) -> dict[str, Any]:
    results = result.studies
    lines: list[Line] = [cover.overall_verdict(result), cover.verdict_table(results), cover.overall_risks(result)]
    return {"blocks": _blocks([*lines, *warnings_beside(results)])}


def reading(read: Reading, unit: str | None) -> list[dict[str, Any]]:
    return _blocks([Paragraph(log_read(read, unit)), *cautions(read.notices)])


def pictures(result: Result) -> list[dict[str, str]]:
    """As images, which can run no script."""
    from bayesver.reports.style import as_image

    drawn = pictures_of(result)
    chosen = [replace(drawn[kind], width=_WIDTH) for kind in _PICTURES if kind in drawn]
    return [
        {"source": "data:image/svg+xml;base64," + base64.b64encode(as_image(each)).decode(), "caption": each.caption}
        for each in chosen
    ]


def _blocks(lines: Iterable[Line]) -> list[dict[str, Any]]:
    return [{"kind": type(each).__name__, **asdict(each)} for each in lines if getattr(each, "text", None) != ""]
