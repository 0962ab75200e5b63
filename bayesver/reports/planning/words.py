"""A test plan in words. A kind of plan registers what is its own."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

from bayesver.planning.result import AssumedOutcomePlan, FixedPlan, Plan, ThresholdPlan, WidenedPlan
from bayesver.reports import identity
from bayesver.reports.blocks import Grid, Headline, Line, Paragraph, Tone
from bayesver.reports.families import words_for
from bayesver.reports.language import later, say, say_counted, sentences, term
from bayesver.reports.notices import cautions
from bayesver.reports.notices.verdicts import risks_simulated
from bayesver.reports.numbers import figure, percent, stated_percent
from bayesver.reports.speaking import own_language
from bayesver.reports.studies.words import claim, logs_read, source_file
from bayesver.reports.subjects import summary
from bayesver.studies.reading import is_agreed

_TONES: dict[str | None, Tone] = {
    "accept": "good",
    "reject": "bad",
    "continue": "unsure",
    "inconclusive": "unsure",
    None: "plain",
}
_COLUMNS = {
    "own": later("This plan"),
    "shortest": later("Ours, at these risks"),
    "exact": later("Exact fixed test"),
    "classical": later("Classical"),
}
_CLASSICAL_BASIS = {
    "confidence": later("The classical plan uses no prior, at {confidence} confidence."),
    "handbook": later(
        "The classical plan is the handbook's, with both risks at {risk}. It protects the producer too, which this "
        "plan does not, so the two sizes are not like for like."
    ),
}


@summary.register
def _summary(plan: Plan) -> list[Line]:
    return [*opening(plan), *risk_table(plan), *crew_tables(plan), *cautions(plan.notices)]


@singledispatch
def instruction(plan: Plan) -> str:
    return say("Test for {size}.", size=words_for(plan.study).size(plan.size))


@instruction.register
def _fixed(plan: FixedPlan) -> str:
    size = words_for(plan.study).size
    said = [say("Test for {size}, and accept with no failure.", size=size(plan.size))]
    if plan.accepted_failures:
        said[0] = say_counted(
            "Test for {size}, and accept with at most {count:,} failure.",
            "Test for {size}, and accept with at most {count:,} failures.",
            plan.accepted_failures,
            size=size(plan.size),
        )
    classical = plan.classical and size(plan.classical.size)
    if plan.criterion == "confidence" and not plan.study.sources and classical and classical != size(plan.size):
        said.append(say("The classical plan, which contracts often quote, takes {size}.", size=classical))
    return sentences(said)


@instruction.register
def _threshold(plan: ThresholdPlan) -> str:
    words = words_for(plan.study)
    values = {"size": words.size(plan.size), "metric": words.metric(), "threshold": words.value(plan.threshold)}
    if plan.study.requirement.metric == "mttr":
        first = say("Time {size}, and accept if their mean is at most {threshold}.", **values)
    else:
        first = say(
            "Time {size}, and accept if their lognormal estimate of the {metric} is at most {threshold}.", **values
        )
    if risk := plan.study.requirement.consumer_risk:
        second = say("They must also pass the exact test at a consumer's risk of {risk:stated_percent}.", risk=risk)
        return sentences([first, second])
    return first


@instruction.register
def _widened(plan: WidenedPlan) -> str:
    return say(
        "Time {size}, and accept if they pass the exact test at a consumer's risk of {risk:stated_percent}.",
        size=words_for(plan.study).size(plan.size),
        risk=plan.consumer_risk,
    )


@instruction.register
def _assumed(plan: AssumedOutcomePlan) -> str:
    words = words_for(plan.study)
    return say(
        "Time {size}: verify will accept if their {metric} is {assumed} and their spread is as planned.",
        size=words.size(plan.size),
        metric=words.metric(),
        assumed=words.stated(plan.assumed),
    )


@singledispatch
def length_lines(plan: Plan) -> list[str]:
    """What there is to say about how long the test will take."""
    return []


@singledispatch
def size_rows(plan: Plan) -> list[tuple[str, dict[str, Any]]]:
    """The first rows of the table of risks: a label, and the text for this plan ("own") and those `beside` it."""
    size, beside = words_for(plan.study).size, plan.classical
    return [
        (say("Size"), {"own": size(plan.size), "classical": beside and size(beside.size)}),
        (say("Failures allowed"), {"own": plan.accepted_failures, "classical": beside and beside.max_failures}),
    ]


@singledispatch
def crew_tables(plan: Plan) -> list[Line]:
    return allocation_table(plan, None)


def standing(plan: Plan) -> str:
    words = words_for(plan.study)
    test = words.test(plan.study.record)
    if plan.decided_at is None:
        return say("the test stands at {test}", test=test)
    return say(
        "the test stands at {test}, and met a boundary at {point}", test=test, point=words.point(plan.decided_at)
    )


def fingerprint_line(plan: Plan) -> str:
    if is_agreed(plan.study):
        return say("The plan is agreed, with the fingerprint {fingerprint}.", fingerprint=plan.fingerprint)
    return say("The plan's fingerprint is {fingerprint}. --save fixes the plan under it.", fingerprint=plan.fingerprint)


def opening(plan: Plan) -> list[Line]:
    study, words = plan.study, words_for(plan.study)
    lines = [instruction(plan)]
    if plan.status:
        lines.insert(0, say("{status}: {standing}.", status=term(plan.status).upper(), standing=standing(plan)))
    aim = {"criterion": term(plan.criterion), "claim": claim(study)}
    if target := study.requirement.target:
        lines.append(
            say(
                "The {criterion} plan is to show that {claim}, with a target of {target}.",
                **aim,
                target=words.stated(target),
            )
        )
    else:
        lines.append(say("The {criterion} plan is to show that {claim}.", **aim))
    lines += [
        *length_lines(plan),
        *words.plan_remarks(plan.size),
        fingerprint_line(plan),
        *source_file(study),
        *logs_read(study),
    ]
    return [Headline(lines[0], _TONES[plan.status]), Paragraph("\n".join(lines[1:]))]


def risk_table(plan: Plan) -> list[Line]:
    risks = {"own": plan.risks, **plan.beside}
    marks = [words_for(plan.study).stated(value) for value in plan.study.requirement.marks]

    def row(label: str, cells: dict[str, Any], write: Callable[[Any], str] = percent) -> list[str]:
        return [label, *("" if cells.get(name) is None else write(cells[name]) for name in risks)]

    consumers, producers = (
        {name: getattr(each, key) for name, each in risks.items()} for key in ("consumer", "producer")
    )
    rows = [
        *(row(label, cells, str) for label, cells in size_rows(plan)),
        row(say("True consumer's risk (passing at {limit})", limit=marks[0]), consumers),
        row(say("True producer's risk (not passing at {target})", target=marks[-1]), producers),
        row(say("Posterior consumer's risk (limit failed, given a pass)"), {"own": plan.risks.posterior_consumer}),
        row(say("Posterior producer's risk (target met, given a fail)"), {"own": plan.risks.posterior_producer}),
    ]
    headings = ["", *(say(_COLUMNS[name]) for name in risks)]
    return [
        Grid(headings, [cells for cells in rows if any(cells[1:])]),
        Paragraph(sentences(_remarks_on_the_table(plan))),
    ]


def _remarks_on_the_table(plan: Plan) -> list[str]:
    risks, confidence, remarks = plan.risks, plan.study.requirement.confidence, []
    if plan.classical and (basis := _CLASSICAL_BASIS.get(plan.classical.basis)):
        remarks.append(say(basis, confidence=stated_percent(confidence), risk=stated_percent(1 - confidence)))
    remarks += risk_remarks(plan)
    if risks.method == "simulated":
        remarks.append(risks_simulated(risks.error))
    return remarks


@singledispatch
def risk_remarks(plan: Plan) -> list[str]:
    """What the plan's risks assume."""
    if plan.accept_chance:
        return _repair_remarks(plan)
    log_sd = plan.risks.log_sd
    return [say("The risks take the log spread to be {log_sd}.", log_sd=figure(log_sd))] if log_sd else []


def _repair_remarks(plan: Plan) -> list[str]:
    spread = figure(plan.risks.log_sd or 0)
    if plan.study.data.get("known_log_sd"):
        held = say("The risks take the log spread to be {log_sd}.", log_sd=spread)
    elif plan.study.requirement.metric == "mttr":
        held = say(
            "The producer's risk is for a log spread of {log_sd}, and the consumer's is the worst for half, once and "
            "twice that.",
            log_sd=spread,
        )
    else:
        held = say("The producer's risk is for a log spread of {log_sd}, and the consumer's is for any.", log_sd=spread)
    rare = say(
        "Both need lognormal times: rare long repairs, which a short test may never meet, can double or treble the "
        "consumer's risk."
    )
    return [held, rare, *([say("The classical plan is the handbook's.")] if plan.classical else [])]


def allocation_table(plan: Plan, caption: str | None) -> list[Line]:
    rows = [[share.name, f"{share.count:,}"] for share in plan.allocation]
    return [Grid([say("Subsystem"), words_for(plan.study).size_heading()], rows, caption=caption)] if rows else []


@own_language.register
def _language(result: Plan) -> str:
    return identity.language(result.study.report)
