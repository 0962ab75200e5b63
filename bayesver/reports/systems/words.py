"""A system's bounds in words."""

from bayesver.reports.blocks import Grid, Headline, Line, Paragraph, origin
from bayesver.reports.notices import cautions
from bayesver.reports.numbers import chance, percent
from bayesver.reports.subjects import summary
from bayesver.systems.run import SystemBounds

MOST_UNITS_SHOWN = 12


@summary.register
def _summary(result: SystemBounds) -> list[Line]:
    return [*opening(result), *tables(result), *cautions(result.notices)]


def _span(ends: tuple[float, float]) -> str:
    return f"{chance(ends[0], 'down')} to {chance(ends[1], 'up')}"


def opening(result: SystemBounds) -> list[Line]:
    reach = f"The system's reliability lies in the range {_span(result.range)}, and its mean in {_span(result.mean)}."
    method = {
        "exact": "The result is exact.",
        "outer": f"Outer bounds, guaranteed: the true probabilities are within {max(result.error, 1e-4):.2g}.",
        "sampled": f"Recurring units made sampling necessary: the probabilities are good to ± {result.error:.4f} "
        f"(three standard errors, seed {result.seed}). The range and the mean are exact.",
    }[result.method]
    lines = [method, *origin("System", result.model.title, result.model.path)]
    if result.belief is None or result.plausibility is None:
        return [Headline(reach), Paragraph("\n".join(lines))]
    headline = (
        f"The probability that the system's reliability is at least {result.limit:.12g} is between "
        f"{chance(result.belief, 'down')} (belief) and {chance(result.plausibility, 'up')} (plausibility)."
    )
    return [Headline(headline), Paragraph("\n".join([reach, *lines]))]


def tables(result: SystemBounds) -> list[Line]:
    by_name = {unit.name: unit for unit in result.units}
    ranked = [by_name[name] for name in result.ranking[:MOST_UNITS_SHOWN]]
    rows = [
        [
            unit.name,
            _span(unit.range),
            percent(unit.importance),
            percent(unit.range_importance),
        ]
        for unit in ranked
    ]
    first = f" (the first {len(ranked)} of {len(by_name):,})" if len(ranked) < len(by_name) else ""
    caption = f"How far knowing each unit exactly would narrow the answer{first}"
    blocks: list[Line] = [Grid(["Unit", "Its range", "Narrows the mean", "Narrows the range"], rows, 2, caption)]
    fused = [unit for unit in ranked if unit.source_weights]
    rows = [
        [unit.name, f"{low:.12g} to {high:.12g}", chance(mass)] for unit in fused for low, high, mass in unit.intervals
    ]
    weights = [f"{unit.name}: {', '.join(f'{each:.3f}' for each in unit.source_weights or ())}" for unit in fused]
    if rows:
        blocks.append(Grid(["Unit", "Interval", "Mass"], rows, 2, "Fused from several sources"))
        blocks.append(Paragraph(f"The sources' weights, in order. {'; '.join(weights)}."))
    return blocks
