"""A system's bounds and verdict in words."""

from collections.abc import Iterator

from bayesver.reports.blocks import Headline, Line, Paragraph, Tone, origin
from bayesver.reports.notices import cautions
from bayesver.reports.numbers import chance, significant, stated_percent
from bayesver.reports.subjects import summary
from bayesver.reports.systems import tables
from bayesver.reports.systems.figures import failure_span, reliability_span
from bayesver.systems.result import SystemBounds, Uncertainty

_TONES: dict[str | None, Tone] = {"accept": "good", "reject": "bad", "inconclusive": "unsure", None: "plain"}
_WITHHELD = {
    "within_sampling_error": "That is too near the confidence for the sampling to decide. More --draws may settle it.",
    "against_the_test": "But the units' measured values point the other way, so no verdict is given.",
    "vague_only": "But neither the studies' tests alone nor their sources show this. It comes from a vague component "
    "or from a source's shape, so it is not accepted.",
    "model_in_doubt": "But a unit's test contradicts the model that this rests on, so it is not accepted.",
}


@summary.register
def _summary(result: SystemBounds) -> list[Line]:
    return [*opening(result), *tables.all_of(result, on_a_page=False), *cautions(result.notices)]


def opening(result: SystemBounds) -> list[Line]:
    first, *others = [*_against_the_limit(result), *_size(result)]
    noun = "Fault tree" if result.model.top else "System"
    context = [*_beside_the_verdict(result), _method(result), *_mission(result)]
    lines = [*others, *context, *origin(noun, result.model.title, result.model.path)]
    return [Headline(first, _TONES[result.verdict]), Paragraph("\n".join(lines))]


def _failing(result: SystemBounds) -> str:
    return f'probability of the top event "{result.model.top}"' if result.model.top else "system's failure probability"


def _against_the_limit(result: SystemBounds) -> Iterator[str]:
    if result.belief is None or result.plausibility is None or result.failure_limit is None:
        return
    if result.model.top or result.failure_limit < 1e-6:
        claim = f"the {_failing(result)} is at most {result.failure_limit:.12g}"
    else:
        claim = f"the system's reliability is at least {result.limit:.12g}"
    if result.belief != result.plausibility:
        probability = f"between {chance(result.belief, 'down')} (belief) and {chance(result.plausibility, 'up')}"
        probability += " (plausibility)"
    elif result.uncertainty and result.belief in (0, 1):
        probability = (
            f"over {chance(1 - result.error, 'down')}" if result.belief else f"under {chance(result.error, 'up')}"
        )
    else:
        probability = chance(result.belief)
    statement = f"probability that {claim} is {probability}."
    if result.verdict is None or result.confidence is None:
        yield f"The {statement}"
        return
    needed = (
        f"Accepting needs {stated_percent(result.confidence)}, and rejecting {stated_percent(1 - result.confidence)}"
    )
    yield f"{result.verdict.upper()}: the {statement} {_WITHHELD.get(result.reason or '', f'{needed} or less.')}"


def _size(result: SystemBounds) -> Iterator[str]:
    failure, mean_failure = result.failure_probability, result.mean_failure_probability
    if result.model.top:
        at_the_means = ", with each distribution at its mean" if result.uncertainty else ""
        yield f"The {_failing(result)} is {failure_span(failure)}{at_the_means}."
    elif result.model.has_distributions:
        yield f"The system's mean reliability is {reliability_span(result.mean, mean_failure)}."
        yield f"Its mean failure probability is {failure_span(mean_failure)}."
    elif failure[0] == failure[1] and result.range[0] == result.range[1]:
        reliability = reliability_span(result.range, failure)
        yield f"The system's failure probability is {failure_span(failure)}, and its reliability {reliability}."
    else:
        reach, mean = reliability_span(result.range, failure), reliability_span(result.mean, mean_failure)
        yield f"The system's reliability lies in the range {reach}, and its mean in {mean}."
        yield f"Its failure probability lies in {failure_span(failure)}."
    if result.uncertainty and result.model.has_distributions:
        yield _spread(result, result.uncertainty)


def _spread(result: SystemBounds, sampled: Uncertainty) -> str:
    interval = f"{significant(sampled.p05[0], 3, 'down')} to {significant(sampled.p95[1], 3, 'up')}"
    text = f"Its 90% interval, from the 5th to the 95th percentile, is {interval}."
    if result.model.units_are_independent:
        return text
    mean = f"Its mean is {failure_span(sampled.mean)}, sampled to" if result.model.top else "The mean is sampled, to"
    return f"{text} {mean} ± {significant(sampled.mean_error, 2, 'up')}."


def _beside_the_verdict(result: SystemBounds) -> Iterator[str]:
    if measured := result.measured_failure_probability:
        reliability = reliability_span((1 - measured[1], 1 - measured[0]), measured)
        yield f"At the units' measured values, the reliability is {reliability}."
    if (bound := result.classical.bound) is not None and result.confidence:
        level = stated_percent(result.confidence)
        yield f"The classical lower bound at {level} (Lindstrom and Madden) is {chance(bound, 'down')}."
    elif result.verdict and measured:
        yield "There is no classical bound: it needs a series of units that are all given by counts."
    if result.verdict:
        yield "The verdict rests on this probability alone. It holds no consumer's risk."
    if result.test_next:
        yield f'More testing of "{result.test_next}" would narrow the answer most.'


def _method(result: SystemBounds) -> str:
    if sampled := result.uncertainty:
        exact = " The range and the mean are exact." if not result.model.has_distributions else ""
        good_to = f"the probabilities of meeting the limit are good to ± {significant(result.error, 2, 'up')}"
        if result.limit is None:
            good_to = f"a percentile's level is good to ± {100 * result.error:.2g} points"
        return f"Sampled with {sampled.draws:,} draws and seed {result.seed}: {good_to} (three standard errors).{exact}"
    if result.method == "outer":
        return f"Outer bounds, guaranteed: the true probabilities are within {max(result.error, 1e-4):.2g}."
    return "The result is exact."


def _mission(result: SystemBounds) -> list[str]:
    return [f"The mission time is {result.mission_time:,.12g}."] if result.mission_time else []
