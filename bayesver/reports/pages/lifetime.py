"""The report of a life estimate."""

from functools import partial

from bayesver.lifetime.run import LifeEstimate
from bayesver.reports import lifetime as words
from bayesver.reports.blocks import Block, Caution, Heading, Picture, Title
from bayesver.reports.pages.provenance import repeating
from bayesver.reports.plots.lifetime import grades

_METHOD = (
    "The expert's rules translated each failure into beliefs over the grades of life in the standard environment. "
    "Evidential reasoning combined them with the environments' weights, and the life is the mean grade under the "
    "result. The interval comes from resampling the failures within each environment."
)


def pictures(result: LifeEstimate) -> dict[str, Picture]:
    height = 1.2 + 0.3 * len(result.belief)
    return {"grades": Picture(partial(grades, result), "The combined belief in each grade of life.", max(height, 2.4))}


def page(result: LifeEstimate, command: str | None) -> list[Block]:
    settings = {"Aggregation": result.aggregate, "Seed": result.seed}
    return [
        Title(result._inputs.title or "Life estimate", "Life assessment"),
        *words.opening(result),
        *map(Caution, result.warnings),
        *pictures(result).values(),
        Heading("Figures"),
        *words.tables(result),
        *repeating(_METHOD, result._inputs.snapshots, command, settings),
    ]
