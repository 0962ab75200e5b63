"""The hierarchical model of past programmes in PyMC. It never sees the mixture that the exact engine fits.

NUTS samples the model given the history. Each draw then predicts the new programme, and the test weights those
predictions, which also gives the source's marginal likelihood.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from scipy import special, stats

from bayesver.core.arrays import Array
from bayesver.core.progress import Progress
from bayesver.families.counting import CountingFamily
from bayesver.families.programmes.model import MEAN_SD, Hierarchy
from bayesver.sampling.chains import CHAINS, Attempt, Batch, run_chains
from bayesver.sampling.models.declaring import as_data, counts_model

_PROGRAMME = "programme"
_PREDICTIONS = 24
"""For each draw, this many come from the model and as many from around the test's own result."""
_FREEDOM = 3
_CAUTION = 4
"""A programme with no failure has a wall on one side, so NUTS may reject this many times fewer steps."""


class ProgrammeSampler:
    def __init__(self, hierarchy: Hierarchy, record: Any, family: CountingFamily, parameters: Sequence[str]) -> None:
        self._hierarchy, self._record, self._family, self._parameters = hierarchy, record, family, parameters
        sizes, failures = np.array(hierarchy.groups, dtype=float).T
        self._own, self._firmness = hierarchy.law.rough_normal(failures, sizes)
        with pm.Model(coords={_PROGRAMME: range(len(sizes))}, model=None) as self._model:
            counts_model(hierarchy.law, self._declare_programmes(), sizes, failures, _PROGRAMME)

    def run(self, attempt: Attempt, rng: np.random.Generator, progress: Progress) -> Batch:
        starts = [
            {
                "spread_log__": np.log(self._hierarchy.between_sd * rng.uniform(0.1, 1.5)),
                "mean_score": np.array(rng.uniform(-2, 0)),
                "scores": rng.uniform(-1, 1, len(self._own)),
            }
            for _ in range(CHAINS)
        ]
        attempt = attempt._replace(tune=2 * attempt.tune)
        with self._model:
            step = pm.NUTS(target_accept=1 - (1 - attempt.target_accept) / _CAUTION)
            drawn, statistics = run_chains(starts, step, attempt, rng, progress)
        spreads = np.exp(drawn["spread_log__"])
        means, _ = _mean(drawn["mean_score"], spreads[..., None], self._own, self._firmness, self._hierarchy.centre)
        x, log_weights = self._new_programme(means.reshape(-1, 1), spreads.reshape(-1, 1), rng)
        weights = special.softmax(log_weights)
        chosen = rng.choice(x.ravel(), (*spreads.shape, 1), p=weights.ravel())
        family = self._family
        variables = {family.metric.key: family.metric.from_axis(family.position_of(chosen))}
        return Batch(
            series=np.dstack([means, np.log(spreads), drawn["scores"]]),
            statistics=statistics,
            variables=variables | dict.fromkeys(self._parameters, family.law.mean(chosen)),
            log_evidences=np.array([special.logsumexp(log_weights) - np.log(log_weights.size)]),
            positions=family.position_of(x)[..., None],
            weights=weights[..., None],
            feedback=np.ones(1),
            hyperparameters={"programme_mean": means, "programme_sd": spreads},
        )

    def _declare_programmes(self) -> Any:
        """Non-centred, with each offset also shifted and scaled by what its own result says.

        That changes no probability, but keeps large programmes from making a funnel of their own.
        """
        own, firmness, centre = as_data(self._own), as_data(self._firmness), as_data(self._hierarchy.centre)
        spread = pm.HalfNormal("spread", as_data(self._hierarchy.between_sd))
        mean, mean_width = _mean(pm.Flat("mean_score"), spread, own, firmness, centre)
        pm.Potential("mean", pm.logp(pm.Normal.dist(centre, MEAN_SD), mean) + pt.log(mean_width))
        widths = (1 + firmness * spread**2) ** -0.5
        offsets = (own - mean) * firmness * spread * widths**2 + widths * pm.Flat("scores", dims=_PROGRAMME)
        pm.Potential("offsets", pm.logp(pm.Normal.dist(0, 1), offsets) + pt.log(widths), dims=_PROGRAMME)
        return mean + spread * offsets

    def _new_programme(self, means: Array, spreads: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Values of its x as (draw, prediction), and their log importance weights."""
        shape, law, record = (len(means), _PREDICTIONS), self._hierarchy.law, self._record
        x = rng.normal(means, spreads, shape)
        if record is None:
            return x, np.zeros(shape)
        count, size = law.half_a_count(record.failures, record.size)
        near_the_test = stats.t(_FREEDOM, law.peak(count, size), law.width(count, size))
        x = np.hstack([x, near_the_test.rvs(shape, random_state=rng)])
        predicted = stats.norm.logpdf(x, means, spreads)
        proposed = np.logaddexp(predicted, near_the_test.logpdf(x)) - np.log(2)
        return x, predicted - proposed + law.log_probability(x, record.failures, record.size)


def _mean(score: Any, spread: Any, own: Any, firmness: Any, centre: Any) -> tuple[Any, Any]:
    """The programmes' mean at this standard score, and the width of one score. It takes tensors or arrays."""
    precisions = firmness / (1 + firmness * spread**2)
    precision = precisions.sum(axis=-1) + MEAN_SD**-2
    middle = ((precisions * own).sum(axis=-1) + centre * MEAN_SD**-2) / precision
    return middle + score * precision**-0.5, precision**-0.5
