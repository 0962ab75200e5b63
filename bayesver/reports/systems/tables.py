"""The tables of a system: its units, its cut sets and their importance."""

import math

from bayesver.reports.blocks import Grid, Line, Paragraph
from bayesver.reports.numbers import chance, figure, percent, significant
from bayesver.reports.systems.figures import failure_span, reliability_span
from bayesver.systems.result import SystemBounds, UnitResult

_UNITS_SHOWN = {False: 10, True: 40}
_CUT_SETS_SHOWN = {False: 5, True: 20}
"""In a terminal, and on a page."""


def all_of(result: SystemBounds, on_a_page: bool) -> list[Line]:
    by_name = {unit.name: unit for unit in result.units}
    ranked, most = [by_name[name] for name in result.ranking], _UNITS_SHOWN[on_a_page]
    return [
        *_tested(result, ranked, most),
        *_narrowing(ranked, most),
        *_fused(ranked[:most]),
        *_cut_sets(result, _CUT_SETS_SHOWN[on_a_page]),
        _importance(result, most, on_a_page),
    ]


def most_critical(result: SystemBounds, most: int) -> list[UnitResult]:
    def criticality(unit: UnitResult) -> tuple[float, float]:
        own = result.importance[unit.name]
        return 0.0 if math.isnan(own.criticality) else round(abs(own.criticality), 12), abs(own.birnbaum)

    return sorted(result.units, key=criticality, reverse=True)[:most]


def _first(shown: int, count: int) -> str:
    return f" (the first {shown} of {count:,})" if shown < count else ""


def _tested(result: SystemBounds, ranked: list[UnitResult], most: int) -> list[Line]:
    inputs = {unit.name: unit for unit in result.model.units}
    first_with = {unit.distribution: unit.name for unit in reversed(result.model.units)}
    tested = [unit for unit in ranked if inputs[unit.name].distribution]
    rows = []
    for unit in tested[:most]:
        counts, first = inputs[unit.name].counts, first_with[inputs[unit.name].distribution]
        origin = f"{counts[0] - counts[1]:,} of {counts[0]:,} passed" if counts else "its study"
        share = percent(unit.variance_share) if first == unit.name else f"in that of {first}"
        rows.append([unit.name, origin, reliability_span(unit.range, unit.failure_probability), share])
    caption = f"Tested units{_first(most, len(tested))}"
    return [Grid(["Unit", "From", "Mean reliability", "Share of the variance"], rows, 2, caption)] if rows else []


def _narrowing(ranked: list[UnitResult], most: int) -> list[Line]:
    open_units = [unit for unit in ranked if unit.failure_probability[0] < unit.failure_probability[1]]
    rows = [
        [
            unit.name,
            reliability_span(unit.range, unit.failure_probability),
            percent(unit.importance),
            percent(unit.range_importance),
        ]
        for unit in open_units[:most]
    ]
    caption = f"How far knowing each unit exactly would narrow the answer{_first(most, len(open_units))}"
    return [Grid(["Unit", "Its range", "Narrows the mean", "Narrows the range"], rows, 2, caption)] if rows else []


def _fused(units: list[UnitResult]) -> list[Line]:
    fused = [unit for unit in units if unit.kind == "sources"]
    rows = [
        [unit.name, f"{low:.12g} to {high:.12g}", chance(mass)] for unit in fused for low, high, mass in unit.intervals
    ]
    blocks: list[Line] = [Grid(["Unit", "Interval", "Mass"], rows, 2, "Fused from several sources")] if rows else []
    weighted = {unit.name: unit.source_weights for unit in fused if unit.source_weights}
    if weights := [f"{name}: {', '.join(f'{each:.3f}' for each in own)}" for name, own in weighted.items()]:
        blocks.append(Paragraph(f"The sources' weights, in order. {'; '.join(weights)}."))
    return blocks


def _cut_sets(result: SystemBounds, most: int) -> list[Line]:
    if not result.model.decomposition.is_monotone:
        return [Paragraph("The tree has NOT or XOR, so it has no minimal cut sets.")]
    if result.cut_sets is None:
        return []
    if not result.cut_sets.leading:
        return [Paragraph("There is no cut set: the top event cannot occur.")]
    rows = [
        [" + ".join(cut.units) or "none: the top event is certain", str(len(cut.units)), significant(cut.probability)]
        for cut in result.cut_sets.leading[:most]
    ]
    count = result.cut_sets.count
    number = f"{count:,}" if count < 10**15 else f"about 10^{math.log10(count):.1f}"
    caption = f"Minimal cut sets: {number} in all{f', of which the {most} likeliest' * (count > most)}"
    return [Grid(["Fail together", "Size", "Probability"], rows, 1, caption)]


def _importance(result: SystemBounds, most: int, with_labels: bool) -> Grid:
    rows = []
    for unit in most_critical(result, most):
        own = result.importance[unit.name]
        name = f"{unit.name}: {unit.label}" if with_labels and unit.label else unit.name
        measures = (own.birnbaum, own.criticality, own.achievement_worth, own.reduction_worth)
        rows.append([name, failure_span(unit.failure_probability), *map(_measure, measures)])
    headings = ["Event" if result.model.top else "Unit", "Fails", "Birnbaum", "Criticality", "RAW", "RRW"]
    caption = f"Importance at the mean values{_first(most, len(result.units))}. RAW and RRW are the achievement and "
    return Grid(headings, rows, 1, f"{caption}reduction worths")


def _measure(value: float) -> str:
    return "none" if math.isnan(value) else figure(value, 3).replace("e-0", "e-")
