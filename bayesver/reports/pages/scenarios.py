"""The report of a batch of what-ifs."""

from functools import partial

from bayesver.networks.batch import Batch
from bayesver.reports import scenarios as words
from bayesver.reports.blocks import Block, Picture, Title
from bayesver.reports.pages.provenance import repeating
from bayesver.reports.plots.networks import scenarios

_METHOD = "Each scenario's evidence was propagated exactly. For a fuzzy model the figures are defuzzified, not bounds."


def pictures(result: Batch) -> dict[str, Picture]:
    height = 1.5 + 0.34 * min(len(result), words.MOST_ROWS)
    return {
        "scenarios": Picture(partial(scenarios, result), f"The states of {words.focus(result)} by scenario.", height)
    }


def page(result: Batch, command: str | None) -> list[Block]:
    headline, *rest = words.summary(result)
    return [
        Title(result._inputs.title or "What-ifs", "Scenarios on a Bayesian network"),
        headline,
        *pictures(result).values(),
        *rest,
        *repeating(_METHOD, result._inputs.snapshots, command, {"Engine": "compiled"}),
    ]
