"""The acceptance report: for a manager first, and a statistician last."""

from collections.abc import Sequence
from functools import partial

from bayesver.priors.weights import REGIONS
from bayesver.reports.blocks import Block, Caution, Grid, Heading, Paragraph, Picture, Signatures, Title
from bayesver.reports.families import words_for
from bayesver.reports.families.base import keys_and_values
from bayesver.reports.language import capitalised, later, say, term
from bayesver.reports.notices import sentence
from bayesver.reports.numbers import percent, stated_percent
from bayesver.reports.provenance import repeating
from bayesver.reports.studies.plots import operating_curve
from bayesver.reports.studies.words import claim
from bayesver.reports.subjects import overview, page, pictures
from bayesver.reports.verification import plots, words
from bayesver.reports.verification.reasons import test_alone_lines
from bayesver.studies.sources import Source
from bayesver.verification.alternatives import Alternative
from bayesver.verification.result import Verification
from bayesver.verification.sources import SourceResult

_WITH_SOURCES = later(
    "Each source was turned into a conjugate distribution, and weighted in a mixture prior. The test updated every "
    "component, and reweighted each by how well it predicted the result."
)
_WITHOUT_SOURCES = later("There are no sources, so the test updated a flat prior.")
_METHOD = later(
    "The verdict is to accept or reject when the posterior probability of meeting or failing the limit reaches the "
    "required confidence. The test on its own must allow that verdict, and hold any consumer's risk that is stated. An "
    "acceptance may not rest on the vague component. The true risks come from applying that whole procedure to the "
    "other results that a test of "
    "this size could have had."
)
_WEIGHTING = {
    "features": later(
        "Each column below shares a total of 1 among the sources: by their worth, their closeness to the test, and "
        "the experts' scores, as far as these exist."
    ),
    "agreement": later(
        "Each source says how likely the target is to be met, the limit to be failed, or neither. Sources that agree "
        "with the others are more credible, and the credibilities are the weights."
    ),
    "given": later("The weights, or the evidence for them, were given in the study."),
}


@pictures.register
def _pictures(result: Verification) -> dict[str, Picture]:
    study, found = result.study, {}
    if rows := len(plots.belief_rows(result)):
        caption = [say("What is believed about the true value. Each curve has its own height; a dot is its median.")]
        if len(study.sources) > plots.MOST_SOURCES_DRAWN:
            caption.append(say("Only the {most} heaviest sources are drawn.", most=plots.MOST_SOURCES_DRAWN))
        found["beliefs"] = Picture(partial(plots.beliefs, result), " ".join(caption), height=1 + 0.5 * rows)
    if result.operating_curve:
        draw = partial(operating_curve, study, result.operating_curve, result.risks)
        caption = [say("How often a test of this size would accept, for each true value.")]
        if result.risks.producer_log_sd not in (None, result.risks.log_sd):
            caption.append(
                say(
                    "The curve is for a log spread of {log_sd:.3g}. The producer's risk is worst at "
                    "{producer_log_sd:.3g}.",
                    **vars(result.risks),
                )
            )
        found["curve"] = Picture(draw, " ".join(caption))
    if result.probability_plot:
        draw = partial(plots.probability_plot, study, result.probability_plot)
        found["data"] = Picture(draw, say("Lognormal repair times lie near the line."))
    if result.predictive_check and study.record:
        caption = [
            say(
                "Posterior predictive check. A real test far out among the simulated ones shows that the model fits "
                "badly."
            )
        ]
        if study.record.censored:
            caption.append(say("Stopped repairs enter through their censored fit."))
        found["predictive"] = Picture(
            partial(plots.predictive_check, study, result.predictive_check), " ".join(caption)
        )
    return found


@page.register
def _page(result: Verification, command: str | None) -> list[Block]:
    study, drawn = result.study, _pictures(result)

    def picture(name: str) -> list[Block]:
        return [drawn[name]] if name in drawn else []

    method = [say(_WITH_SOURCES if study.sources else _WITHOUT_SOURCES), say(_METHOD), *words_for(study).assumptions()]
    settings = {say("Engine"): result.engine, say("Seed"): result.seed}
    libraries = ("pymc", "arviz") if result.diagnostics else ()
    return [
        Title(_name(result), say("Acceptance report")),
        *words.opening(result),
        _key_figures(result),
        *words.other_cautions(result),
        Signatures(),
        *([Heading(say("Before and after the test"))] if "beliefs" in drawn else []),
        *picture("beliefs"),
        *(_sources(result) if study.sources else []),
        Heading(say("What the verdict rests on")),
        Paragraph("\n".join(test_alone_lines(result))),
        *_alternatives(result),
        *picture("curve"),
        *(Paragraph(sentence(note)) for note in result.note_notices),
        Heading(say("The test")),
        _test_data(result),
        *picture("data"),
        *words.sampling(result),
        *picture("predictive"),
        *repeating(" ".join(method), result.snapshots, command, settings, libraries),
    ]


@overview.register(Verification)
def _overview(first: Verification, results: Sequence[Verification]) -> list[Block]:
    rows = [
        [
            f"{_name(each)}: {claim(each.study)}",
            term(each.verdict).upper(),
            *(say("none") if value is None else percent(value) for value in (each.probability, each.risks.consumer)),
        ]
        for each in results
    ]
    headings = [say("Requirement"), say("Verdict"), say("Chance it is met"), say("True consumer's risk")]
    cautions = [Caution(f"{_name(each)}. {sentence(notice)}") for each in results for notice in each.notices]
    return [Title(say("Requirements and verdicts"), say("Acceptance report")), Grid(headings, rows, 2), *cautions]


def _name(result: Verification) -> str:
    study = result.study
    return study.title or (study.path.name if study.path else capitalised(words_for(study).metric()))


def _key_figures(result: Verification) -> Grid:
    study, risks, family = result.study, result.risks, words_for(result.study)
    demand = say(
        "{claim}, with {confidence} confidence",
        claim=claim(study),
        confidence=stated_percent(study.requirement.confidence),
    )
    rows = [[say("Requirement"), capitalised(demand)]]
    if allowed := study.requirement.consumer_risk:
        rows.append([say("Consumer's risk allowed"), stated_percent(allowed)])
    if study.requirement.target:
        rows.append([say("Target"), family.stated(study.requirement.target)])
    rows.append([say("Test"), family.test(study.record) if study.record else say("None yet")])
    if risks.consumer is not None:
        meaning = say("{risk}: how often equipment at the limit would be accepted", risk=percent(risks.consumer))
        rows.append([say("True consumer's risk"), meaning])
    if risks.producer is not None:
        meaning = say("{risk}: how often equipment at the target would not be", risk=percent(risks.producer))
        rows.append([say("True producer's risk"), meaning])
    return Grid([], rows, text_columns=2)


def _sources(result: Verification) -> list[Block]:
    fusion = result.fusion
    given = [*map(_as_given, result.study.sources), say("Added so that the test can overrule every source")]
    rows = [[each.name, stated, _became(result, each)] for each, stated in zip(result.sources, given, strict=False)]
    how = [say(_WEIGHTING[fusion.method])]
    if len(fusion.evidence) > 1:
        how.append(say("The rule {rule} fused them.", rule=fusion.rule))
    if fusion.vague_weight > 0:
        how.append(
            say("The vague component then took {share} of the weight.", share=stated_percent(fusion.vague_weight))
        )
    return [
        Heading(say("The sources")),
        Grid([say("Source"), say("What was given"), say("What it became")], rows, text_columns=3),
        words.source_table(result),
        Paragraph(" ".join(how)),
        *_evidence(result),
    ]


def _as_given(source: Source) -> str:
    flat: dict[str, object] = {}
    for key, value in source.items():
        flat |= value if isinstance(value, dict) else {key: len(value) if key == "components" else value}
    del flat["name"]
    return keys_and_values(flat)


def _became(result: Verification, source: SourceResult) -> str:
    family = words_for(result.study)
    if not source.components:
        return family.distribution(source.parameters)
    return " + ".join(
        f"{each['weight']:.3g} × {family.distribution({key: each[key] for key in each if key != 'weight'})}"
        for each in source.components
    )


def _evidence(result: Verification) -> list[Block]:
    evidence = result.fusion.evidence
    if not evidence:
        return []
    if result.fusion.regions:
        rows = [[row.name, *(f"{value:.3f}" for value in (*row.mass, row.credibility or 0))] for row in evidence]
        rows.append([say("All, fused"), *(f"{result.fusion.regions[region]:.3f}" for region in REGIONS), ""])
        return [Grid([say("Source"), say("Target met"), say("Between"), say("Limit failed"), say("Credibility")], rows)]
    rows = [[each.name, *(f"{row.mass[at]:.3f}" for row in evidence)] for at, each in enumerate(result.study.sources)]
    if evidence[0].credibility is not None:
        rows.append([say("Credibility of the column"), *(f"{row.credibility:.3f}" for row in evidence)])
    names = [term(row.name) if result.fusion.method == "features" else row.name for row in evidence]
    return [Grid([say("Source"), *names], rows)]


def _alternatives(result: Verification) -> list[Block]:
    def row(label: str, each: Alternative) -> list[str]:
        verdict = term(each.verdict) if each.verdict else say("no answer")
        if each.verdict not in (None, result.verdict):
            verdict = say("{verdict} (differs)", verdict=verdict)
        return [label, verdict, "" if each.probability is None else percent(each.probability)]

    rows = [row(say("With no prior"), result.without_prior)]
    if classical := words.classical_text(result):
        method = say("By the handbook's method") if words.handbook_text(result) else say("By the classical method")
        rows.append([method, classical, ""])
    rows += [row(say("Without {source}", source=name), each) for name, each in result.without_source.items()]
    rows += [row(say("With the rule {rule}", rule=rule), each) for rule, each in result.by_rule.items()]
    tipping = [Paragraph(words.tipping_text(result))] if result.study.sources and result.study.record else []
    return [Grid([say("The same test"), say("Verdict"), say("Probability")], rows, text_columns=2), *tipping]


def _test_data(result: Verification) -> Paragraph:
    study, family = result.study, words_for(result.study)
    if study.record is None:
        return Paragraph(say("There is no test yet."))
    return Paragraph("\n".join([f"{family.test(study.record)}.", *family.test_details(study.record)]))
