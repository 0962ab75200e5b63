"""The values in a study that are judgements, and its prior at others."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bayesver.priors.prior import Prior
from bayesver.studies.study import Study, assuming

MULTIPLES = {"between_sd": (0.5, 2.0), "shape": (0.75, 1.25), "factor": (0.5, 2.0)}


@dataclass(frozen=True)
class Variation:
    key: str
    multiple: float
    value: float | None
    """None if the study has several different ones, which are all changed together."""

    def applied_to(self, prior: Prior) -> Prior:
        study = assuming(prior.study, self.key, self.multiple)
        same_family = study.family == prior.study.family
        fits = tuple(
            fit if same_family and source is earlier else source.fit(study.family, study.requirement.limit, prior.seed)
            for source, earlier, fit in zip(study.sources, prior.sources, prior.fits, strict=True)
        )
        return replace(prior, study=study, sources=study.sources, fits=fits)


def variations(study: Study) -> Iterator[Variation]:
    assumed = [*study.family.assumed.items(), *(pair for source in study.sources for pair in source.assumed)]
    for key in dict(assumed):
        values = {value for name, value in assumed if name == key}
        for multiple in MULTIPLES[key]:
            yield Variation(key, multiple, max(values) * multiple if len(values) == 1 else None)
