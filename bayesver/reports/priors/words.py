"""A mixture in words."""

from bayesver.priors.mixture import Mixture
from bayesver.reports.blocks import Line, Paragraph
from bayesver.reports.families import words_of
from bayesver.reports.language import say
from bayesver.reports.subjects import summary


@summary.register
def _(mixture: Mixture) -> list[Line]:
    metric, weights = words_of(mixture.family, mixture.unit).metric(), mixture.weights
    heading = say("Mixture for the {metric}: flat", metric=metric)
    if mixture.proper:
        values = dict(zip(("low", "median", "high"), mixture.quantile([0.05, 0.5, 0.95]), strict=True))
        heading = say(
            "Mixture for the {metric}: median {median:.6g}, 90% between {low:.6g} and {high:.6g}",
            metric=metric,
            **values,
        )
    rows = [
        f"  {weights[name]:6.4f}  {name!r}  " + ", ".join(f"{key}={value:.6g}" for key, value in parameters.items())
        for name, parameters in mixture.parameters.items()
    ]
    return [Paragraph("\n".join([heading, *map(str.rstrip, rows)]))]
