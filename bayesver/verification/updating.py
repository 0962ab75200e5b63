"""The prior updated with the test, in closed form or by PyMC."""

from dataclasses import dataclass
from warnings import catch_warnings, filterwarnings

import numpy as np

from bayesver.core.arrays import Array, log_shares
from bayesver.core.errors import InputError
from bayesver.core.progress import Progress
from bayesver.families.beliefs import Belief
from bayesver.families.mixtures import BeliefMixture, ConjugateMixture
from bayesver.families.record import Record
from bayesver.priors.prior import Prior
from bayesver.sampling.outcome import Run
from bayesver.studies.study import Study

ENGINES = ("auto", "exact", "pymc", "both")


@dataclass(frozen=True, eq=False)
class Posterior:
    """One engine's answer. Arrays have an entry for each component of the prior."""

    belief: BeliefMixture[Belief]
    log_evidences: Array
    run: Run | None = None

    def probability(self, study: Study) -> float | None:
        """Of meeting the limit. None while a flat prior has too few data."""
        if not self.belief.proper:
            return None
        return float(self.belief.met_and_failed(study.family.metric, study.requirement.limit)[0])


def choose_engine(asked: str, record: Record | None) -> str:
    if not (record and record.censored):
        return "exact" if asked == "auto" else asked
    if asked == "exact":
        raise InputError('the data have stopped repairs, which have no closed form. Use the engine "auto" or "pymc".')
    return "pymc"


def update_exactly(before: ConjugateMixture, record: Record | None) -> Posterior:
    """With stopped repairs this is the update on the finished ones alone, good only for seeing whether it is proper."""
    no_evidence = np.zeros(len(before.parts))
    if record is None:
        return Posterior(before, no_evidence)
    if record.censored:
        return Posterior(
            BeliefMixture(tuple(each.update(record) for each in before.parts), before.log_weights), no_evidence
        )
    return Posterior(before.update(record), before.log_evidences(record))


def update_by_sampling(prior: Prior, before: ConjugateMixture, progress: Progress) -> Posterior:
    progress("loading", 0, None)
    with catch_warnings():
        filterwarnings("ignore", category=FutureWarning, module="arviz")  # its daily notice of its next version
        from bayesver.sampling.engine import sample_posterior

    study = prior.study
    run = sample_posterior(
        prior.names, before, study.record, study.family, study.requirement.limit, prior.seed, progress
    )
    belief = BeliefMixture(run.beliefs, log_shares(before.log_weights + run.log_evidences))
    return Posterior(belief, run.log_evidences, run)
