"""One requirement's page, in the customer's words."""

from collections.abc import Sequence
from dataclasses import replace

from bayesver.files.readings import MOST_FAILED_LISTED
from bayesver.reports.blocks import HALF_PAGE, Block, Caution, Grid, Heading, Paragraph, SideBySide
from bayesver.reports.families import words_for
from bayesver.reports.language import say, say_counted, sentences, term
from bayesver.reports.notices import bears_on_a_verdict, for_the_customer
from bayesver.reports.numbers import percent
from bayesver.reports.studies.words import logs_read
from bayesver.reports.verification import words
from bayesver.reports.verification.pictures import pictures_for_paper
from bayesver.reports.verification.prior_words import assumption_label, programme_lines, worth_lines
from bayesver.reports.verification.reasons import explanation, headline, test_alone_lines
from bayesver.verification.alternatives import Alternative
from bayesver.verification.assumptions import Assumed
from bayesver.verification.result import Verification


def requirement_page(
    result: Verification, heading: str, already_said: Sequence[Block] = (), number: int | None = None
) -> list[Block]:
    drawn = pictures_for_paper(result)
    chosen = [picture for kind, picture in drawn.items() if kind != "predictive"]
    if number:  # a picture may land on the next page
        chosen = [
            replace(each, caption=say("Requirement {numbers}: {text}", numbers=number, text=each.caption))
            for each in chosen
        ]
    wide, small = ([each for each in chosen if (each.width > HALF_PAGE) == is_wide] for is_wide in (True, False))
    cautions = [Caution(for_the_customer(each)) for each in result.notices if bears_on_a_verdict(each)]
    blocks: list[Block] = [
        Heading(heading),
        headline(result),
        *cautions,
        *words.estimate(result),
        *explanation(result),
        Paragraph("\n".join([*words.risk_lines(result), *test_alone_lines(result)])),
        Paragraph("\n".join([*logs_read(result.study), *_failures(result), *_test(result)])),
        *_what_it_rests_on(result),
        *wide,
        *(SideBySide(small[at : at + 2]) for at in range(0, len(small), 2)),
    ]
    return [block for block in blocks if block not in already_said]


def _test(result: Verification) -> list[str]:
    study = result.study
    return words_for(study).test_details(study.record) if study.record else [say("There is no test yet.")]


def _failures(result: Verification) -> list[str]:
    study = result.study
    reading = next((each for each in study.readings if each.place == "data"), None)
    if reading is None or reading.failed_rows is None:
        return words_for(study).failures_given(study.record) if study.record else []
    rows = [
        say("{row} ({label})", row=row, label=reading.failed_labels[row]) if row in reading.failed_labels else str(row)
        for row in reading.failed_rows[:MOST_FAILED_LISTED]
    ]
    listed = term(", ").join(rows)
    if more := len(reading.failed_rows) - len(rows):
        listed = say("{listed}, and {more:,} more", listed=listed, more=more)
    return [words_for(study).failed_rows(listed)]


def _what_it_rests_on(result: Verification) -> list[Block]:
    if not result.study.sources:
        return [Paragraph(say("No source other than the test was used.")), *_other_choices(result)]
    introduction = say(
        "These sources were weighed with the test. A source's worth is the amount of testing that it stands for, and "
        "its weight after the test shows how well it agreed."
    )
    return [
        Paragraph(introduction),
        words.source_table(result, with_pymc=False),
        Paragraph("\n".join([*worth_lines(result), *programme_lines(result)])),
        *_other_choices(result),
    ]


def _other_choices(result: Verification) -> list[Block]:
    if result.plan or not result.study.record:
        return []
    rows = [alternative_row(result, say("With no prior"), result.without_prior)] if result.study.sources else []
    rows += [
        alternative_row(result, say("Without {source}", source=name), each)
        for name, each in result.without_source.items()
    ]
    rows += [alternative_row(result, assumption_label(each), each) for each in result.by_assumption]
    table = Grid([say("The same test"), say("Verdict"), say("Probability")], rows, text_columns=2)
    return [table, Paragraph(sentences(_other_weightings(result)))] if rows else []


def _other_weightings(result: Verification) -> list[str]:
    differing = sum(each.verdict != result.verdict for each in result.by_rule.values())
    said = []
    if differing:
        text = say_counted(
            "Of {total} ways of weighting the sources, {count} gives another verdict or none: see the appendix.",
            "Of {total} ways of weighting the sources, {count} give another verdict or none: see the appendix.",
            differing,
            total=len(result.by_rule),
        )
        said.append(text)
    elif result.by_rule:
        said.append(say("Every other way of weighting the sources gives the same verdict."))
    if result.tipping_point is not None:
        said.append(say("Trusting all the sources less would change the verdict: the appendix says by how much."))
    return said


def alternative_row(result: Verification, label: str, each: Alternative | Assumed) -> list[str]:
    verdict = term(each.verdict) if each.verdict else say("no answer")
    if each.verdict not in (None, result.verdict):
        verdict = say("{verdict} (differs)", verdict=verdict)
    return [label, verdict, "" if each.probability is None else percent(each.probability)]
