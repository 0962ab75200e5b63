"""Fused evidence in words."""

import statistics

from bayesver.core.errors import counted, listed, shown
from bayesver.fusion.inputs import NamedEvidence
from bayesver.fusion.result import Fusion, RuleComparison
from bayesver.reports.blocks import Grid, Headline, Line, Paragraph, origin
from bayesver.reports.notices import cautions
from bayesver.reports.numbers import chance
from bayesver.reports.subjects import summary
from bayesver.reports.tables import rows_read

MOST_ROWS = 30
MOST_HYPOTHESES_SIDE_BY_SIDE = 6


@summary.register
def _summary(result: Fusion | RuleComparison) -> list[Line]:
    return [*opening(result), *tables(result), *cautions(result.notices)]


def opening(result: Fusion | RuleComparison) -> list[Line]:
    if isinstance(result, RuleComparison):
        return [
            _verdict_of_rules(result),
            Paragraph("\n".join([_outlier(result), *_basis(result.evidence, result.conflict)])),
        ]
    first = result.leading[0]
    lead = f"{first} leads" if len(result.leading) == 1 else f"{listed(result.leading)} are tied"
    headline = (
        f"{lead} under the rule {result.rule}, with probability {chance(result.pignistic[first])} "
        f"(belief {chance(result.belief[first])}, plausibility {chance(result.plausibility[first])})."
    )
    return [Headline(headline), Paragraph("\n".join(_basis(result.evidence, result.conflict)))]


def tables(result: Fusion | RuleComparison) -> list[Line]:
    return _side_by_side(result) if isinstance(result, RuleComparison) else _sets_and_weights(result)


def _basis(inputs: NamedEvidence, conflict: float | None) -> list[str]:
    lines = [f"{counted(len(inputs.sources), 'source')}, with a conflict of {chance(conflict or 0)} between them."]
    return [
        *lines,
        *origin("Evidence", inputs.title, inputs.path),
        *([rows_read(inputs.table)] if inputs.table else []),
    ]


def _sets_and_weights(result: Fusion) -> list[Line]:
    heaviest = set(sorted(result.belief, key=lambda label: -result.mass.get(label, 0))[:MOST_ROWS])
    rows = [
        [
            label,
            *(chance(column.get(label, 0)) for column in (result.mass, result.belief, result.plausibility)),
            chance(result.pignistic[label]) if label in result.pignistic else "",
        ]
        for label in result.belief
        if label in heaviest
    ]
    caption = f"The {MOST_ROWS} sets of most mass (the JSON has all)" if len(rows) < len(result.belief) else None
    blocks: list[Line] = [Grid(["Set", "Mass", "Belief", "Plausibility", "Pignistic"], rows, caption=caption)]
    if result.weights:
        pairs = list(zip(result.evidence.names, result.weights, strict=True))
        long = len(pairs) > MOST_ROWS
        kept = sorted(pairs, key=lambda pair: pair[1])[:MOST_ROWS] if long else pairs
        caption = f"The {MOST_ROWS} sources of least weight" if long else None
        blocks.append(Grid(["Source", "Weight"], [[name, chance(weight)] for name, weight in kept], caption=caption))
    return blocks


def _verdict_of_rules(result: RuleComparison) -> Headline:
    if result.agree:
        common = [name for name in result.evidence.frame if all(name in each.leading for each in result.rules.values())]
        rules = f"All {len(result.rules)} rules{' that can cope' if result.refused else ''}"
        return Headline(f"{rules} put {listed(common)} first{', tied' if len(common) > 1 else ''}.")
    camps: dict[str, list[str]] = {}
    for rule, answer in result.rules.items():
        camps.setdefault(listed(answer.leading) + (" tie" if answer.leading[1:] else " leads"), []).append(rule)
    parts = [f"{lead} under {listed(rules)}" for lead, rules in sorted(camps.items(), key=lambda camp: -len(camp[1]))]
    return Headline(f"The rules disagree: {'; '.join(parts)}.", "unsure")


def _outlier(result: RuleComparison) -> str:
    if result.outlier is None:
        return "No one source stands apart from the others."
    far = result.distances[result.outlier]
    alike = [shown(name) for name, distance in result.distances.items() if distance > far * (1 - 1e-9)]
    return (
        f"The {'outlier is' if len(alike) == 1 else 'outliers are'} {listed(alike)}, at a mean distance of {far:.2f} "
        f"from the others; the median source is at {statistics.median(result.distances.values()):.2f}."
    )


def leading_hypotheses(result: RuleComparison) -> list[str]:
    """Those that get the most probability from any rule, in the frame's order."""
    frame = result.evidence.frame
    best = sorted(frame, key=lambda name: -max(answer.pignistic[name] for answer in result.rules.values()))
    return [name for name in frame if name in best[:MOST_HYPOTHESES_SIDE_BY_SIDE]]


def _side_by_side(result: RuleComparison) -> list[Line]:
    names = leading_hypotheses(result)
    rows = [
        [rule, ", ".join(answer.leading), *(chance(answer.pignistic[name]) for name in names)]
        for rule, answer in result.rules.items()
    ]
    rows += [[rule, "cannot cope", *[""] * len(names)] for rule in result.refused]
    all_shown = len(names) == len(result.evidence.frame)
    caption = "Pignistic probabilities" if all_shown else "Pignistic probabilities of the leading hypotheses"
    reasons = [Paragraph(f"{rule}: {reason}") for rule, reason in result.refused.items()]
    return [Grid(["Rule", "Leading", *names], rows, text_columns=2, caption=caption), *reasons]
