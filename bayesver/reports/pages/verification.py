"""The acceptance report: for a manager first, and a statistician last."""

from collections.abc import Sequence
from functools import partial

from bayesver.errors import shown
from bayesver.families.repair_time.checks import completed_logs
from bayesver.families.repair_time.record import Repairs
from bayesver.reports import verification as words
from bayesver.reports.blocks import Block, Caution, Grid, Heading, Paragraph, Picture, Signatures, Title
from bayesver.reports.numbers import figure, percent, stated_percent, stated_value
from bayesver.reports.pages.provenance import repeating
from bayesver.reports.plots import verification as plots
from bayesver.verification.inputs import Source
from bayesver.verification.result import Verification
from bayesver.verification.weights import REGIONS

MOST_VALUES_LISTED = 400

_WITH_SOURCES = (
    "Each source was turned into a conjugate distribution, and weighted in a mixture prior. The test updated every "
    "component, and reweighted each by how well it predicted the result."
)
_WITHOUT_SOURCES = "There are no sources, so the test updated a flat prior."
_METHOD = (
    "The verdict is to accept or reject when the posterior probability of meeting or failing the limit reaches the "
    "required confidence. The true risks come from applying that whole procedure to the other results that a test of "
    "this size could have had."
)
_MODELS = {
    "trials": "Trials are taken to be independent.",
    "time": "The failure rate is taken to be constant.",
    "repairs": "Repair times are taken to be independent and lognormal.",
}
_WEIGHTING = {
    "features": "Each column below shares a total of 1 among the sources: by their worth, their closeness to the test, "
    "and the experts' scores, as far as these exist.",
    "agreement": "Each source says how likely the target is to be met, the limit to be failed, or neither. Sources "
    "that agree with the others are more credible, and the credibilities are the weights.",
    "given": "The weights, or the evidence for them, were given in the study.",
}


def pictures(result: Verification) -> dict[str, Picture]:
    inputs, found = result._inputs, {}
    if rows := len(plots.belief_rows(result)):
        caption = "What is believed about the true value. Each curve has its own height; a dot is its median."
        caption += f" Only the {plots.MOST_SOURCES_DRAWN} heaviest sources are drawn." * (
            len(inputs.sources) > plots.MOST_SOURCES_DRAWN
        )
        found["beliefs"] = Picture(partial(plots.beliefs, result), caption, height=1 + 0.5 * rows)
    if result.operating_curve:
        draw = partial(plots.operating_curve, inputs, result.operating_curve, result.risks)
        found["curve"] = Picture(draw, "How often a test of this size would accept, for each true value.")
    if isinstance(inputs.record, Repairs) and completed_logs(inputs.record) is not None:
        found["data"] = Picture(partial(plots.probability_plot, result), "Lognormal repair times lie near the line.")
    if result.diagnostics and inputs.record:
        caption = (
            "Posterior predictive check. A real test far out among the simulated ones shows that the model fits badly."
        )
        found["predictive"] = Picture(
            partial(plots.predictive_check, result),
            caption + " Stopped repairs enter through their censored fit." * inputs.record.censored,
        )
    return found


def page(result: Verification, command: str | None) -> list[Block]:
    inputs, drawn = result._inputs, pictures(result)

    def picture(name: str) -> list[Block]:
        return [drawn[name]] if name in drawn else []

    method = f"{_WITH_SOURCES if inputs.sources else _WITHOUT_SOURCES} {_METHOD} {_MODELS[inputs.family.size_key]}"
    libraries = ("pymc", "arviz") if result.diagnostics else ()
    return [
        Title(_name(result), "Acceptance report"),
        *words.opening(result),
        _key_figures(result),
        *words.cautions(result),
        Signatures(),
        *[Heading("Before and after the test")] * ("beliefs" in drawn),
        *picture("beliefs"),
        *(_sources(result) if inputs.sources else []),
        Heading("What the verdict rests on"),
        *_alternatives(result),
        *picture("curve"),
        *map(Paragraph, result.notes),
        Heading("The test"),
        *_test_data(result),
        *picture("data"),
        *words.sampling(result),
        *picture("predictive"),
        *repeating(method, inputs.snapshots, command, {"Engine": result.engine, "Seed": result.seed}, libraries),
    ]


def overview(results: Sequence[Verification]) -> list[Block]:
    rows = [
        [
            f"{_name(each)}: {words.requirement_text(each._inputs)}",
            each.verdict.upper(),
            *("none" if value is None else percent(value) for value in (each.probability, each.risks.consumer)),
        ]
        for each in results
    ]
    table = Grid(["Requirement", "Verdict", "Chance it is met", "True consumer's risk"], rows, text_columns=2)
    cautions = [Caution(f"{_name(each)}. {warning}") for each in results for warning in each.warnings]
    return [Title("Requirements and verdicts", "Acceptance report"), table, *cautions]


def _name(result: Verification) -> str:
    inputs = result._inputs
    return inputs.title or (inputs.path.name if inputs.path else _capitalised(inputs.family.metric.label))


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _key_figures(result: Verification) -> Grid:
    inputs, risks = result._inputs, result.risks
    requirement, metric = inputs.requirement, inputs.family.metric
    demand = f"{_capitalised(words.requirement_text(inputs))}, with {stated_percent(requirement.confidence)} confidence"
    rows: list[list[object]] = [
        ["Requirement", demand],
        ["Target", requirement.target and stated_value(metric, requirement.target, inputs.unit)],
        ["Test", inputs.record.describe(inputs.unit) if inputs.record else "None yet"],
        [
            "True consumer's risk",
            risks.consumer is not None
            and f"{percent(risks.consumer)}: how often equipment at the limit would be accepted",
        ],
        [
            "True producer's risk",
            risks.producer is not None and f"{percent(risks.producer)}: how often equipment at the target would not be",
        ],
    ]
    return Grid([], [[str(label), str(text)] for label, text in rows if text], text_columns=2)


def _sources(result: Verification) -> list[Block]:
    inputs, fusion = result._inputs, result.fusion
    given = [*map(_as_given, inputs.sources), "Added so that the test can overrule every source"]
    distributions = [inputs.family.describe(each.parameters) for each in result.sources]
    rows = [
        [each.name, stated, became] for each, stated, became in zip(result.sources, given, distributions, strict=False)
    ]
    how = _WEIGHTING[fusion.method]
    how += f" The rule {fusion.rule} fused them." * (len(fusion.evidence) > 1)
    how += f" The vague component then took {stated_percent(fusion.vague_weight)} of the weight." * (
        fusion.vague_weight > 0
    )
    return [
        Heading("The sources"),
        Grid(["Source", "What was given", "What it became"], rows, text_columns=3),
        words.source_table(result),
        Paragraph(how),
        *_evidence(result),
    ]


def _as_given(source: Source) -> str:
    stated = source.form.model_dump(by_alias=True, exclude_none=True) | source.header.model_dump(
        exclude={"name"}, exclude_none=True
    )
    flat = {
        name: value
        for key, item in stated.items()
        for name, value in (item if isinstance(item, dict) else {key: item}).items()
    }
    return "; ".join(f"{key} = {shown(value)}" for key, value in flat.items())


def _evidence(result: Verification) -> list[Block]:
    evidence = result.fusion.evidence
    if not evidence:
        return []
    if result.fusion.regions:
        rows = [[row.name, *(f"{value:.3f}" for value in (*row.mass, row.credibility or 0))] for row in evidence]
        rows.append(["All, fused", *(f"{result.fusion.regions[region]:.3f}" for region in REGIONS), ""])
        return [Grid(["Source", "Target met", "Between", "Limit failed", "Credibility"], rows)]
    rows = [[each.name, *(f"{row.mass[at]:.3f}" for row in evidence)] for at, each in enumerate(result._inputs.sources)]
    if evidence[0].credibility is not None:
        rows.append(["Credibility of the column", *(f"{row.credibility:.3f}" for row in evidence)])
    return [Grid(["Source", *(row.name for row in evidence)], rows)]


def _alternatives(result: Verification) -> list[Block]:
    options = [
        ("With no prior", result.without_prior),
        *((f"Without {name}", each) for name, each in result.without_source.items()),
        *((f"With the rule {rule}", each) for rule, each in result.by_rule.items()),
    ]
    rows = [
        [
            label,
            (each.verdict or "no answer") + " (differs)" * (each.verdict not in (None, result.verdict)),
            "" if each.probability is None else percent(each.probability),
        ]
        for label, each in options
    ]
    if classical := words.classical_text(result):
        rows.insert(1, ["By the classical method", classical, ""])
    tipping = [Paragraph(words.tipping_text(result))] if result._inputs.sources and result._inputs.record else []
    return [Grid(["The same test", "Verdict", "Probability"], rows, text_columns=2), *tipping]


def _test_data(result: Verification) -> list[Block]:
    inputs, record = result._inputs, result._inputs.record
    lines = [f"{record.describe(inputs.unit)}." if record else "There is no test yet."]
    lines += [reading.describe() for reading in inputs.readings]
    if isinstance(record, Repairs):
        for label, times in (("Finished after", record.times), ("Stopped after", record.stopped)):
            if times:
                more = f", and {len(times) - MOST_VALUES_LISTED:,} more" * (len(times) > MOST_VALUES_LISTED)
                values = ", ".join(f"{time:.6g}" for time in times[:MOST_VALUES_LISTED])
                lines.append(f"{label}{f' ({inputs.unit})' if inputs.unit else ''}: {values}{more}.")
        if record.count > 1:
            spread = (record.squares / (record.count - 1)) ** 0.5
            lines.append(
                f"The finished repairs' logarithms have mean {figure(record.log_mean)} and spread {figure(spread)}."
            )
    return [Paragraph("\n".join(lines))]
