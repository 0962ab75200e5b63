"""The warnings that go with a verdict."""

from collections.abc import Sequence

from bayesver.errors import shown
from bayesver.families.base import Surprise
from bayesver.sampling.outcome import Run
from bayesver.verification.decision import Verdict
from bayesver.verification.inputs import Inputs
from bayesver.verification.result import SampledResult, SourceResult


def sampling_warnings(run: Run | None, sampled: SampledResult | None, probability: float | None) -> list[str]:
    if run is None or sampled is None:
        return []
    warnings = [f"PyMC's diagnostics failed: {problem}." for problem in run.diagnostics.problems]
    if sampled.agrees is False:
        warnings.append(
            f"The engines disagree beyond sampling error: the probability is {probability:.4f} exactly and "
            f"{sampled.probability:.4f} ± {run.diagnostics.mcse:.2g} by PyMC (compare the weights too). "
            "The exact result decides; try another seed before you rely on either."
        )
    return warnings


def contradictions(sources: Sequence[SourceResult], surprises: Sequence[Surprise | None]) -> list[str]:
    warnings = []
    for source, surprise in zip(sources, surprises, strict=False):
        if surprise and source.contradicted:
            odds = f"about 1 test in {float(f'{1 / max(surprise.chance, 1e-6):.2g}'):,.0f}"
            warnings.append(
                f"The test contradicts source {shown(source.name)}: if it were right, a result {surprise.result} would "
                f"come in {odds if surprise.chance > 1e-6 else 'fewer than 1 test in a million'}."
                + f" It still holds {source.posterior_weight:.0%} of the weight."
                * (source.posterior_weight > 0.5)
            )
    if sources and all(source.contradicted for source in sources):
        warnings.append("With fusion.vague_weight at 0, the test cannot overrule these sources. Set it above 0.")
    return warnings


def rejected_despite_the_test(inputs: Inputs, verdict: Verdict) -> list[str]:
    observed = inputs.family.observed(inputs.record) if verdict == "reject" else None
    if observed is None or (observed >= inputs.requirement.limit) != inputs.family.metric.higher_is_better:
        return []
    return [
        "The test's own result is within the limit: this rejection comes from the prior, which the test is too short "
        "to outweigh. Test for longer before you act on it."
    ]
