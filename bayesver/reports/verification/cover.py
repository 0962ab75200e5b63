"""The one page that is signed, and the table of verdicts that opens a contract anywhere."""

from collections.abc import Sequence

from bayesver.reports.blocks import Grid, Headline, Paragraph
from bayesver.reports.families import words_for
from bayesver.reports.language import capitalised, say, say_counted, sentences, term
from bayesver.reports.numbers import percent
from bayesver.reports.verification.reasons import TONES
from bayesver.verification.contract import ContractVerification
from bayesver.verification.result import Verification


def name_of(result: Verification, position: int | None = None) -> str:
    study = result.study
    name = study.title or capitalised(words_for(study).metric())
    return name if position is None else f"{position}. {name}"


def overall_verdict(result: ContractVerification) -> Headline:
    def numbered(verdict: str) -> list[int]:
        return [position for position, each in enumerate(result.studies, 1) if each.verdict == verdict]

    total = len(result.studies)
    if result.verdict == "accept":
        text = say_counted("ACCEPT: the requirement is met.", "ACCEPT: all {count:,} requirements are met.", total)
    elif rejected := numbered("reject"):
        text = say_counted(
            "REJECT: requirement {numbers:list} of {total:,} is not met.",
            "REJECT: requirements {numbers:list} of {total:,} are not met.",
            len(rejected),
            numbers=rejected,
            total=total,
        )
    else:
        text = say_counted(
            "INCONCLUSIVE: requirement {numbers:list} of {total:,} is not yet shown to be met, and none is rejected.",
            "INCONCLUSIVE: requirements {numbers:list} of {total:,} are not yet shown to be met, and none is rejected.",
            len(numbered("inconclusive")),
            numbers=numbered("inconclusive"),
            total=total,
        )
    return Headline(text, TONES[result.verdict])


def verdict_table(results: Sequence[Verification]) -> Grid:
    headings = [
        say("Requirement"),
        say("Required"),
        say("Measured"),
        say("The test on its own"),
        say("Chance it is met"),
        say("True consumer's risk"),
        say("Verdict"),
    ]
    rows = [_row(each, position if len(results) > 1 else None) for position, each in enumerate(results, 1)]
    return Grid(headings, rows, text_columns=4, role="verdicts")


def _row(result: Verification, position: int | None) -> list[str]:
    study, alone, nothing = result.study, result.test_alone, "–"
    requirement, words = study.requirement, words_for(study)
    sign = "≥" if study.family.metric.higher_is_better else "≤"
    required = f"{capitalised(words.metric())} {sign} {words.stated(requirement.limit)}"
    chance = nothing if result.probability is None else percent(result.probability, requirement.confidence)
    needed = say("(needs {confidence:stated_percent})", confidence=requirement.confidence)
    if result.plan:
        required += "\n" + say("by plan {fingerprint}", fingerprint=result.plan.fingerprint)
        needed = say("(the plan decides)")
    if study.record is None:
        chance = say("not tested")
    bound = alone and alone.bound
    risk = nothing if result.risks.consumer is None else percent(result.risks.consumer)
    risk = f"≈ {risk}" if result.risks.method == "approximate" else risk
    if requirement.consumer_risk and result.risks.consumer is not None:
        risk = risk + "\n" + say("(at most {allowed:stated_percent})", allowed=requirement.consumer_risk)
    return [
        name_of(result, position),
        required,
        words.measured_briefly(study.record, result.measured, requirement.limit) if result.measured else nothing,
        f"{sign} {words.value(bound, requirement.limit)}" if bound else nothing,
        f"{chance}\n{needed}",
        risk,
        term(result.verdict).upper(),
    ]


def key_to_the_table() -> Paragraph:
    return Paragraph(
        say(
            "“The test on its own” is the confidence bound with no other source. The true consumer's risk is how often "
            "equipment that is exactly at the limit would be accepted."
        ),
        small=True,
    )


def overall_risks(result: ContractVerification) -> Paragraph:
    risks, total = result.risks, len(result.studies)
    if total == 1:
        return Paragraph("")
    said = [say("Every requirement must be accepted, so each one adds to the supplier's risk.")]
    if risks.producer is None or risks.producer_at_least is None or risks.producer_at_most is None:
        said.append(say("That risk cannot be stated, because no tested requirement has a target."))
    else:
        figures = {
            "risk": percent(risks.producer),
            "least": percent(risks.producer_at_least),
            "most": percent(risks.producer_at_most),
        }
        if figures["least"] == figures["most"]:
            said.append(say("Equipment that is at every target would not be accepted {risk} of the time.", **figures))
        else:
            text = say(
                "Equipment that is at every target would not be accepted {risk} of the time if the tests are "
                "independent, and {least} to {most} in any case.",
                **figures,
            )
            said.append(text)
        if risks.with_target < total:
            said.append(
                say(
                    "That counts only the {some:,} of {total:,} requirements that have a target and a test. The others "
                    "raise it.",
                    some=risks.with_target,
                    total=total,
                )
            )
    if risks.consumer is not None:
        said.append(
            say(
                "The customer's risks do not add up: equipment that is at any one limit is accepted at most {risk} of "
                "the time.",
                risk=percent(risks.consumer),
            )
        )
    return Paragraph(sentences(said))
