"""What there is to say about a study's sources and their weights."""

from bayesver.reports.language import later, say, sentences
from bayesver.reports.notices.entries import Wording
from bayesver.reports.numbers import p_value

_CONTRADICTED = {
    "bad": later(
        "The test contradicts source {source:quoted}: if it were right, a result this bad would come in {odds}."
    ),
    "good": later(
        "The test contradicts source {source:quoted}: if it were right, a result this good would come in {odds}."
    ),
    "scattered": later(
        "The test contradicts source {source:quoted}: if it were right, a result this scattered would come in {odds}."
    ),
    "uniform": later(
        "The test contradicts source {source:quoted}: if it were right, a result this uniform would come in {odds}."
    ),
}


def _contradicted(source: str, side: str, chance: float, weight: float) -> str:
    if chance > 1e-6:
        odds = say("about 1 test in {tests:,.0f}", tests=float(f"{1 / chance:.2g}"))
    else:
        odds = say("fewer than 1 test in a million")
    said = [say(_CONTRADICTED[side], source=source, odds=odds)]
    if weight > 0.5:
        said.append(say("It still holds {weight:.0%} of the weight.", weight=weight))
    return sentences(said)


def _not_lognormal(source: str, p: float) -> str:
    return say(
        "Source {source:quoted}: its repair times do not look lognormal (Anderson-Darling test, {p}), and the result "
        "assumes that they are. Look for a typing slip, coarse rounding or two kinds of repair.",
        source=source,
        p=p_value(p),
    )


WORDINGS: dict[str, Wording] = {
    "source_contradicted": _contradicted,
    "source_not_lognormal": _not_lognormal,
    "source_spiked": later(
        "Source {source:quoted}: its distribution has a shape of {shape:.2g}, which piles probability at the edge of "
        "the range, so it is surer than its worth suggests. Consider stating it as the counts of a smaller test."
    ),
    "source_contradicts_shape": later(
        "Source {source:quoted}: its lives contradict the assumed Weibull shape of {shape:g}, which flatters them. "
        "Agree on a shape that they bear out."
    ),
    "source_equals_test": later(
        "Source {source:quoted} has the same data as the test. If it is the test, they are counted twice: remove it."
    ),
    "source_equals_source": later(
        "Source {source:quoted} says exactly what source {other:quoted} does. If one is a copy, it has a double share "
        "of the weight: remove it."
    ),
    "estimate_outweighs_test": later(
        "Source {source:quoted} is a bare estimate, yet it counts as {worth:,.0f} trials beside the test's {size:,}. "
        "The bolder such a claim is, the more it counts. Set its max_worth to the evidence behind it."
    ),
    "groups_pooled": later(
        "Source {source:quoted}: its groups all had the same result, so they were pooled into one count."
    ),
    "moments_ignore_sizes": later(
        "Source {source:quoted}: its groups are small or of unlike sizes, and the fit by moments counts each the same. "
        'That can be far too hopeful: use fit = "hierarchical".'
    ),
    "fit_is_rough": later(
        "Source {source:quoted}: the mixture misses its programmes' prediction by up to {error:.3f} in probability. "
        "Check the result with PyMC."
    ),
    "hierarchy_capped": later(
        "Source {source:quoted} was flattened to its max_worth. PyMC samples that flattened mixture, and so does not "
        "check the hierarchical fit."
    ),
    "test_cannot_overrule": later(
        "With fusion.vague_weight at 0, the test cannot overrule these sources. Set it above 0."
    ),
    "closeness_left_out": later(
        "The test does not show enough to measure each source's closeness to it, so the weights leave that out."
    ),
    "key_unused_by_method": later(
        "The key `{key}` had no effect, because fusion.method is {method:quoted}. Set it to {needs:quoted} to use that."
    ),
    "rule_unused": later("fusion.rule had no effect, because the weights are given directly."),
    "no_other_rules": later("No fusion rule had a part in these weights, so there are no other rules to try."),
}
