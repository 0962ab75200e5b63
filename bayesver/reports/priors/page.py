"""The picture of a mixture."""

from functools import partial

from bayesver.priors.mixture import Mixture
from bayesver.reports.blocks import Picture
from bayesver.reports.language import say
from bayesver.reports.priors.plots import density
from bayesver.reports.subjects import pictures


@pictures.register
def _(mixture: Mixture) -> dict[str, Picture]:
    return {"density": Picture(partial(density, mixture), say("The density, and each component's share of it."))}
