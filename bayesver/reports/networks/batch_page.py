"""The report of a batch of what-ifs."""

from functools import partial

from bayesver.networks.batch import Batch
from bayesver.reports.blocks import Block, Picture, Title
from bayesver.reports.networks import batch_words as words
from bayesver.reports.networks.plots import scenarios
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures, summary

_METHOD = "Each scenario's evidence was propagated exactly. For a fuzzy model the figures are defuzzified, not bounds."


@pictures.register
def _pictures(result: Batch) -> dict[str, Picture]:
    height = 1.5 + 0.34 * min(len(result), words.MOST_ROWS)
    return {
        "scenarios": Picture(partial(scenarios, result), f"The states of {words.focus(result)} by scenario.", height)
    }


@page.register
def _page(result: Batch, run: RunRecord) -> list[Block]:
    headline, *rest = summary(result)
    return [
        Title(result.model.title or "What-ifs", "Scenarios on a Bayesian network"),
        headline,
        *_pictures(result).values(),
        *rest,
        *repeating(_METHOD, run, {"Engine": "compiled"}),
    ]


@recipe.register
def _recipe(result: Batch) -> Recipe | None:
    if (table := result.scenarios.table) is None:
        return None
    arguments = {
        **result.common.as_arguments(result.model),
        "scenarios": table.path.as_posix(),
        "sheet": table.sheet,
        "targets": result.targets,
        "alpha": result.alpha,
    }
    return Recipe.on_first("query_many", result.model.snapshots, arguments)
