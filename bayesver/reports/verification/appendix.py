"""The method and its settings, for a statistician. What all requirements share is said once."""

from collections import defaultdict
from collections.abc import Sequence

from bayesver.priors.weights import REGIONS
from bayesver.reports.blocks import Block, Grid, Heading, Paragraph
from bayesver.reports.families import words_for
from bayesver.reports.families.base import keys_and_values
from bayesver.reports.language import later, listing, say, sentences, term
from bayesver.reports.notices import bears_on_a_verdict, sentence
from bayesver.reports.numbers import percent, stated_percent
from bayesver.reports.provenance import RunRecord, run_and_inputs
from bayesver.reports.verification import words
from bayesver.reports.verification.cover import name_of
from bayesver.reports.verification.pictures import pictures_for_paper
from bayesver.reports.verification.prior_words import hierarchies
from bayesver.reports.verification.requirement import alternative_row
from bayesver.studies.sources import Source
from bayesver.verification.result import Verification
from bayesver.verification.sources import SourceResult

_WITH_SOURCES = later(
    "Each source was turned into a conjugate distribution, and weighted in a mixture prior. The test updated every "
    "component, and reweighted each by how well it predicted the result."
)
_HIERARCHY = later(
    "Past programmes were taken to scatter normally, on the log odds or the log rate. Their standard deviation has a "
    "half-normal prior of scale between_sd, and their mean a normal one with even odds on the limit. The new programme "
    "is taken to be one more of the same kind."
)
_WITHOUT_SOURCES = later("Where there are no sources, the test updated a flat prior.")
_METHOD = later(
    "The verdict is to accept or reject when the posterior probability of meeting or failing the limit reaches the "
    "required confidence. The test on its own must allow that verdict, and hold any consumer's risk that is stated. An "
    "acceptance may not rest on the vague component. The true risks come from applying that whole procedure to the "
    "other results that a test of this size could have had."
)
_BY_A_PLAN = later("Where a plan was agreed, its own boundaries decide, and the true risks are the plan's.")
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
_GLOSSARY = {
    later("Limit, target"): later("The worst acceptable value, and the design goal."),
    later("Prior, posterior"): later("What is believed about the true value before the test, and after it."),
    later("Consumer's risk"): later("How often the procedure accepts equipment that is exactly at the limit."),
    later("Producer's risk"): later("How often it does not accept equipment that is exactly at the target."),
}
_GLOSSARY_OF_SOURCES = {
    later("Vague component"): later(
        "A safeguard among the sources that claims almost nothing, so that the test can overrule the others. Its "
        "share is vague_weight."
    ),
    later("ELIR"): later("A measure of how much testing a prior stands for: the expected local information ratio."),
    later("Fusion rule"): later("A formula of evidence theory that combines the grounds for trusting each source."),
    later("Beta, Gamma, Normal, InvGamma"): later(
        "Standard distributions, used for a share, a failure rate, the mean of ln(time) and its variance."
    ),
}


def appendix(results: Sequence[Verification], run: RunRecord) -> list[Block]:
    has_sources = {bool(each.study.sources) for each in results}
    method = [
        *([say(_WITH_SOURCES)] if True in has_sources else []),
        *([say(_HIERARCHY)] if any(map(hierarchies, results)) else []),
        *([say(_WITHOUT_SOURCES)] if False in has_sources else []),
        *([say(_METHOD)] if not all(each.plan for each in results) else []),
        *([say(_BY_A_PLAN)] if any(each.plan for each in results) else []),
        *dict.fromkeys(text for each in results for text in words_for(each.study).assumptions()),
    ]
    glossary = _GLOSSARY | (_GLOSSARY_OF_SOURCES if True in has_sources else {})
    settings = {say("Engine"): listing(dict.fromkeys(each.engine for each in results)), say("Seed"): results[0].seed}
    numbers = range(1, len(results) + 1) if len(results) > 1 else [None]
    return [
        Heading(say("Appendix: method, versions and inputs")),
        Paragraph(sentences(method)),
        Paragraph("\n".join(_notes(results)), small=True),
        *(block for number, each in zip(numbers, results, strict=True) for block in _details(each, number)),
        Heading(say("Glossary"), minor=True),
        Grid([], [[say(word), say(meaning)] for word, meaning in glossary.items()], text_columns=2),
        Heading(say("How to repeat this"), minor=True),
        *run_and_inputs(run, settings),
    ]


def _notes(results: Sequence[Verification]) -> list[str]:
    concerned = defaultdict(list)
    for position, each in enumerate(results, 1):
        notices = [*each.note_notices, *(notice for notice in each.notices if not bears_on_a_verdict(notice))]
        handbook = words.handbook_text(each)
        texts = [say("Handbook method: {outcome}.", outcome=handbook)] if handbook else []
        for text in dict.fromkeys([*texts, *map(sentence, notices)]):
            concerned[text].append(position)
    if len(results) == 1:
        return list(concerned)
    return [say("Requirement {numbers}: {text}", numbers=listing(each), text=text) for text, each in concerned.items()]


def _details(result: Verification, number: int | None) -> list[Block]:
    blocks = [*(_sources(result) if result.study.sources else []), *words.sampling(result)]
    if check := pictures_for_paper(result).get("predictive"):
        blocks.append(check)
    return [Heading(name_of(result, number), minor=True), *blocks] if blocks and number else blocks


def _sources(result: Verification) -> list[Block]:
    fusion = result.fusion
    given = [*map(_as_given, result.study.sources), say("Added so that the test can overrule every source")]
    rows = [
        [name, stated, _became(result, each)]
        for name, each, stated in zip(words.source_names(result), result.sources, given, strict=False)
    ]
    table = _evidence(result)
    how = [say(_WEIGHTING[fusion.method])] if table or fusion.method == "given" else []
    if table and len(fusion.evidence) > 1:
        how.append(say("The rule {rule} fused them.", rule=fusion.rule))
    if fusion.vague_weight > 0:
        how.append(say("The vague component has {share} of the weight.", share=stated_percent(fusion.vague_weight)))
    if result.prior_worth:
        moment = words_for(result.study).worth(result.prior_worth.moment)
        how.append(say("By its mean and variance, which its tails govern, the prior is worth {worth}.", worth=moment))
    return [
        Grid([say("Source"), say("What was given"), say("What it became")], rows, text_columns=3),
        *([words.source_table(result)] if result.engine == "both" else []),
        Paragraph(sentences(how)),
        *table,
        *_other_rules(result),
    ]


def _as_given(source: Source) -> str:
    flat: dict[str, object] = {}
    for key, value in source.items():
        flat |= value if isinstance(value, dict) else {key: len(value) if key == "components" else value}
    flat.pop("group_names", None)
    del flat["name"]
    return keys_and_values(flat)


def _became(result: Verification, source: SourceResult) -> str:
    family = words_for(result.study)
    if source.hierarchies:
        return say(
            "The prediction of a hierarchical model, as a mixture of {count} parts", count=len(source.components)
        )
    if not source.components:
        return family.distribution(source.parameters)
    return " + ".join(
        f"{each['weight']:.3g} × {family.distribution({key: each[key] for key in each if key != 'weight'})}"
        for each in source.components
    )


def _evidence(result: Verification) -> list[Block]:
    evidence = result.fusion.evidence
    if not evidence or (len(result.study.sources) == 1 and not result.fusion.regions):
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


def _other_rules(result: Verification) -> list[Block]:
    if result.plan or not result.study.record:
        return []
    chances = [each.probability for each in result.by_rule.values() if each.probability is not None]
    if chances and all(each.verdict == result.verdict for each in result.by_rule.values()):
        same = say(
            "The verdict is the same, with a probability from {low} to {high}, under every rule: {rules:list}.",
            low=percent(min(chances)),
            high=percent(max(chances)),
            rules=list(result.by_rule),
        )
        return [Paragraph(sentences([words.tipping_text(result), same]))]
    rows = [
        alternative_row(result, say("With the rule {rule}", rule=rule), each) for rule, each in result.by_rule.items()
    ]
    table = Grid([say("The same test"), say("Verdict"), say("Probability")], rows, text_columns=2)
    return [Paragraph(words.tipping_text(result)), *([table] if rows else [])]
