"""A verdict in words."""

from bayesver.reports import identity
from bayesver.reports.blocks import Grid, Headline, Line, Paragraph
from bayesver.reports.families import words_for
from bayesver.reports.language import later, say, sentences, term
from bayesver.reports.notices import cautions, sentence
from bayesver.reports.numbers import figure, fraction, percent, stated_percent
from bayesver.reports.speaking import own_language
from bayesver.reports.studies.words import claim, logs_read, source_file
from bayesver.reports.subjects import summary
from bayesver.reports.verification.prior_words import assumption_label, programme_lines, worth_lines
from bayesver.reports.verification.reasons import explanation, headline, test_alone_lines
from bayesver.verification.alternatives import Alternative
from bayesver.verification.assumptions import Assumed
from bayesver.verification.result import Verification


@summary.register
def _(result: Verification) -> list[Line]:
    notes = [say("Note: {note}", note=sentence(note)) for note in result.note_notices]
    return [
        *opening(result),
        *([source_table(result)] if result.study.sources else []),
        Paragraph("\n".join([*worth_lines(result), *programme_lines(result)])),
        Paragraph("\n".join([*risk_lines(result), *test_alone_lines(result), *alternative_lines(result)])),
        *basis(result),
        *sampling(result),
        Paragraph("\n".join(notes)),
        *other_cautions(result),
    ]


def opening(result: Verification) -> list[Line]:
    caveat = [Headline(sentence(result.caveat_notice), "unsure")] if result.caveat_notice else []
    return [
        headline(result),
        *caveat,
        *estimate(result),
        *explanation(result),
        Paragraph("\n".join(logs_read(result.study))),
    ]


def other_cautions(result: Verification) -> list[Line]:
    return [*cautions(each for each in result.notices if each != result.caveat_notice)]


def estimate(result: Verification) -> list[Line]:
    study, found = result.study, result.estimate
    lines = [say("Measured: {result}.", result=text)] if (text := measured_text(result)) else []
    if result.plan and result.probability is not None and study.record:
        lines.append(
            say("The probability that {claim} is {chance}.", claim=claim(study), chance=percent(result.probability))
        )
    if found is None:
        return [Paragraph("\n".join(lines))]
    values = {name: words_for(study).value(value, study.requirement.limit) for name, value in vars(found).items()}
    values["confidence"] = stated_percent(study.requirement.confidence)
    if study.family.metric.higher_is_better:
        first = say("Estimate: {median} (median), and at least {bound} with {confidence} confidence.", **values)
    else:
        first = say("Estimate: {median} (median), and at most {bound} with {confidence} confidence.", **values)
    lines.append(sentences([first, say("The 90% interval is {p05} to {p95}.", **values)]))
    return [Paragraph("\n".join(lines))]


def risk_lines(result: Verification) -> list[str]:
    risks, allowed, lines = result.risks, result.study.requirement.consumer_risk, []
    if risks.method == "approximate":
        lines.append(say("The true risks are approximate."))
    if risks.consumer is not None and allowed:
        lines.append(
            say(
                "True consumer's risk: {risk} (accepting equipment that is at the limit), where "
                "{allowed:stated_percent} is allowed.",
                risk=percent(risks.consumer),
                allowed=allowed,
            )
        )
    elif risks.consumer is not None:
        lines.append(
            say(
                "True consumer's risk: {risk} (accepting equipment that is at the limit).", risk=percent(risks.consumer)
            )
        )
    if risks.producer is not None:
        lines.append(
            say(
                "True producer's risk: {risk} (not accepting equipment that is at the target).",
                risk=percent(risks.producer),
            )
        )
    return lines


def outcome_text(alternative: Alternative | Assumed) -> str:
    if alternative.verdict is None:
        return say("no answer")
    verdict = term(alternative.verdict)
    return verdict if alternative.probability is None else f"{verdict} ({percent(alternative.probability)})"


def classical_text(result: Verification) -> str | None:
    study, classical = result.study, result.classical
    if classical.bound is None:
        return None
    bound = words_for(study).value(classical.bound, study.requirement.limit)
    return (
        say("accept (bound {bound})", bound=bound)
        if classical.accept
        else say("do not accept (bound {bound})", bound=bound)
    )


def handbook_text(result: Verification) -> str | None:
    """The classical answer, where it is not simply the exact test's."""
    by_handbook = any(note.code == "handbook_bound_risky" for note in result.note_notices)
    return classical_text(result) if by_handbook else None


def measured_text(result: Verification) -> str | None:
    study = result.study
    if result.measured is None:
        return None
    return words_for(study).measured(study.record, result.measured, study.requirement.limit)


def tipping_text(result: Verification) -> str:
    if result.tipping_point is None:
        return say("No larger vague_weight changes the verdict.")
    now, tipping = result.fusion.vague_weight, fraction(result.tipping_point)
    return say("The verdict changes if vague_weight goes from {now:g} to {tipping}.", now=now, tipping=tipping)


def alternative_lines(result: Verification) -> list[str]:
    lines = [say("Handbook method: {outcome}.", outcome=text)] if (text := handbook_text(result)) else []
    if result.study.record and not result.plan:
        lines += [
            say("{choice}: {outcome}.", choice=assumption_label(each), outcome=outcome_text(each))
            for each in result.by_assumption
        ]
    if result.plan or not (result.study.sources and result.study.record):
        return lines
    lines.append(say("With no prior: {outcome}.", outcome=outcome_text(result.without_prior)))
    for options, same, other in (
        (
            result.by_rule,
            later("Every fusion rule gives the same verdict."),
            later("Under the rule {name:quoted}: {outcome}."),
        ),
        (
            result.without_source,
            later("Leaving out any one source gives the same verdict."),
            later("Without source {name:quoted}: {outcome}."),
        ),
    ):
        differing = {name: each for name, each in options.items() if each.verdict != result.verdict}
        lines += [say(other, name=name, outcome=outcome_text(each)) for name, each in differing.items()]
        if options and not differing:
            lines.append(say(same))
    return [*lines, tipping_text(result)]


def source_names(result: Verification) -> list[str]:
    """The vague component's is ours, and so is translated."""
    own = [source.name for source in result.study.sources]
    return [*own, say("vague component")][: len(result.sources)]


def source_table(result: Verification, *, with_pymc: bool = True) -> Grid:
    worth = say("Worth ({unit})", unit=words_for(result.study).size_unit())
    headings = [say("Source"), worth, say("Weight before"), say("Weight after")]
    rows = [
        [name, figure(source.worth, 3), f"{source.prior_weight:.3f}", f"{source.posterior_weight:.3f}"]
        for name, source in zip(source_names(result), result.sources, strict=True)
    ]
    if with_pymc and result.engine == "both" and result.pymc:
        headings.append(say("After (PyMC)"))
        rows = [[*row, f"{weight:.3f}"] for row, weight in zip(rows, result.pymc.posterior_weights, strict=True)]
    return Grid(headings, rows)


def basis(result: Verification) -> list[Line]:
    study, fusion = result.study, result.fusion
    test = say("Test: {test}.", test=words_for(study).test(study.record)) if study.record else say("Test: none yet.")
    lines = [*source_file(study), test, *words_for(study).size_remarks()]
    if not study.sources:
        lines.append(say("There are no sources, so the prior is flat."))
    elif fusion.rule and len(fusion.evidence) > 1:
        lines.append(say("Weights: method {method}, rule {rule}.", method=fusion.method, rule=fusion.rule))
    else:
        lines.append(say("Weights: method {method}.", method=fusion.method))
    if fusion.regions:
        masses = {region: percent(mass) for region, mass in fusion.regions.items()}
        lines.append(
            say("The sources' fused masses: target met {target}, between {between}, limit failed {fails}.", **masses)
        )
    return [Paragraph("\n".join(lines))]


def sampling(result: Verification) -> list[Line]:
    sampled, found = result.pymc, result.diagnostics
    if sampled is None or found is None:
        return []
    comparison = {
        None: later("PyMC: probability {probability:.4f} ± {error:.4f}."),
        True: later("PyMC: probability {probability:.4f} ± {error:.4f}, which agrees with the exact result."),
        False: later("PyMC: probability {probability:.4f} ± {error:.4f}, unlike the exact result."),
    }[sampled.agrees]
    answer = say(comparison, probability=sampled.probability, error=max(found.mcse, 1e-4))
    diagnostics = say(
        "R-hat {r_hat:.3f}, effective sample size {ess:,.0f}, divergences {divergences} ({chains} chains of {draws:,} "
        "draws, seed {seed}).",
        **vars(found),
        ess=min(found.ess_bulk, found.ess_tail),
        seed=result.seed,
    )
    return [Paragraph(sentences([answer, diagnostics]))]


@own_language.register
def _language(result: Verification) -> str:
    return identity.language(result.study.report)
