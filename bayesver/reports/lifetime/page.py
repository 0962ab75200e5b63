"""The report of a life estimate."""

from functools import partial

from bayesver.lifetime.run import LifeEstimate
from bayesver.reports.blocks import Block, Heading, Picture, Title
from bayesver.reports.lifetime import words
from bayesver.reports.lifetime.plots import grades
from bayesver.reports.notices import cautions
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures

_METHOD = (
    "The expert's rules translated each failure into beliefs over the grades of life in the standard environment. "
    "Evidential reasoning combined them with the environments' weights, and the life is the mean grade under the "
    "result. The interval comes from resampling the failures within each environment."
)


@pictures.register
def _pictures(result: LifeEstimate) -> dict[str, Picture]:
    height = 1.2 + 0.3 * len(result.belief)
    return {"grades": Picture(partial(grades, result), "The combined belief in each grade of life.", max(height, 2.4))}


@page.register
def _page(result: LifeEstimate, run: RunRecord) -> list[Block]:
    settings = {"Aggregation": result.aggregate, "Seed": result.seed}
    return [
        Title(result.tests.title or "Life estimate", "Life assessment"),
        *words.opening(result),
        *cautions(result.notices),
        *_pictures(result).values(),
        Heading("Figures"),
        *words.tables(result),
        *repeating(_METHOD, run, settings),
    ]


@recipe.register
def _recipe(result: LifeEstimate) -> Recipe | None:
    arguments = {"aggregate": result.aggregate, "train_to": result.train_to, "seed": result.seed}
    return Recipe.on_first("life", result.snapshots, arguments)
