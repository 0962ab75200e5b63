"""The report of a system's bounds."""

from functools import partial

from bayesver.reports.blocks import Block, Heading, Picture, Title
from bayesver.reports.notices import cautions
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures
from bayesver.reports.systems import plots, words
from bayesver.systems.run import SystemBounds

_METHOD = (
    "Each unit's sources were fused by the Jousselme rule. Units are taken to be independent, and one that recurs is "
    "counted once. Each choice of an interval per unit gives the system an interval. Belief is the mass of those "
    "wholly at or above the limit, and plausibility the mass of those that reach it."
)


@pictures.register
def _pictures(result: SystemBounds) -> dict[str, Picture]:
    block = plots.lay_out(result.model.structure)
    caption = "The structure. A name that recurs is one unit, and a dashed box stands for parts that are not drawn."
    return {
        "box": Picture(partial(plots.probability_box, result), "The true distribution lies between the two curves."),
        "diagram": Picture(partial(plots.block_diagram, result), caption, block.height + 0.2, block.width + 0.3),
    }


@page.register
def _page(result: SystemBounds, run: RunRecord) -> list[Block]:
    return [
        Title(result.model.title or "System reliability", "Reliability from intervals"),
        *words.opening(result),
        *cautions(result.notices),
        *reversed(_pictures(result).values()),
        Heading("The units"),
        *words.tables(result),
        *repeating(_METHOD, run, {"Seed": result.seed}),
    ]


@recipe.register
def _recipe(result: SystemBounds) -> Recipe | None:
    return Recipe.on_first("system", result.snapshots, {"seed": result.seed})
