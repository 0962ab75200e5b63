"""The report of a system or a fault tree."""

from functools import partial

from bayesver.core.snapshots import Step
from bayesver.reports.blocks import Block, Heading, Picture, Signatures, Title
from bayesver.reports.notices import cautions
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures
from bayesver.reports.systems import layout, plots, tables, words
from bayesver.systems.result import SystemBounds

_BARS = 12
_STRUCTURE = (
    "Units fail independently, apart from any common causes that the model states. One that recurs is counted once, "
    "by a decision diagram, and no cut set is dropped."
)
_BY_KIND = {
    "intervals": "Each choice of an interval per unit gives the system an interval. Belief is the mass of those wholly "
    "at or above the limit, and plausibility the mass of those that reach it.",
    "rate": "A constant failure rate gives a unit the reliability exp(-rate × mission time).",
    "tested": "A tested unit has the Beta distribution that its counts give from a flat prior.",
    "study": "A unit with a study has that study's posterior.",
}


@pictures.register
def _pictures(result: SystemBounds) -> dict[str, Picture]:
    one_curve = not result.model.has_intervals
    caption = "How the result is distributed." if one_curve else "The true distribution lies between the two curves."
    units = tables.most_critical(result, _BARS)
    found = {
        "box": Picture(partial(plots.probability_box, result), caption),
        "importance": Picture(
            partial(plots.criticality, result, units),
            "The share of the failure probability that would go if the unit never failed.",
            0.8 + 0.3 * len(units),
        ),
    }
    if result.model.decomposition.is_monotone:
        block = layout.lay_out(result.model)
        caption = "The structure. A name that recurs is one unit, and a dashed box stands for parts that are not drawn."
        found["diagram"] = Picture(partial(plots.block_diagram, block), caption, block.height + 0.2, block.width + 0.3)
    return found if _is_uncertain(result) else {"importance": found["importance"], **found}


def _is_uncertain(result: SystemBounds) -> bool:
    return bool(result.uncertainty) or result.failure_probability[0] < result.failure_probability[1]


@page.register
def _page(result: SystemBounds, run: RunRecord) -> list[Block]:
    model, drawn = result.model, _pictures(result)
    kinds = ["diagram", "box", "importance"] if _is_uncertain(result) else ["diagram", "importance"]
    return [
        Title(model.title or "System reliability", "Fault tree" if model.top else "Reliability of a system"),
        *words.opening(result),
        *cautions(result.notices),
        *(drawn[kind] for kind in kinds if kind in drawn),
        Heading("The events" if model.top else "The units"),
        *tables.all_of(result, on_a_page=True),
        *([Signatures(("Prepared by", "Approved by"))] if result.verdict else []),
        *repeating(_method(result), run, {"Seed": result.seed}),
    ]


def _method(result: SystemBounds) -> str:
    kinds = {"intervals" if unit.has_width else unit.kind for unit in result.model.units}
    fused = any(unit.kind == "sources" for unit in result.units)
    fusion = [f'A unit\'s sources were fused by the rule "{result.model.rule}".'] if fused else []
    return " ".join([_STRUCTURE, *fusion, *(text for kind, text in _BY_KIND.items() if kind in kinds)])


@recipe.register
def _recipe(result: SystemBounds) -> Recipe | None:
    opened = result.snapshots if result.model.top else result.snapshots[:1]
    return Recipe("system", [(Step("open", each),) for each in opened], {"seed": result.seed, **result.options})
