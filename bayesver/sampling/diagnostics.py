"""ArviZ's checks of the chains, and the Monte Carlo errors of what is estimated from them."""

from collections.abc import Sequence

import arviz as az
import numpy as np
from numpy.typing import NDArray

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.sampling.chains import Batch
from bayesver.sampling.outcome import Diagnostics

MOST_R_HAT = 1.01
LEAST_ESS = 400
"""Both as advised by Vehtari and others (2021), for four chains."""


def monte_carlo_errors(
    batches: Sequence[Batch], weights: Array, met: Sequence[Array], sources: NDArray[np.intp]
) -> tuple[float, Array]:
    """The errors of the probability and of each source's posterior weight, by the delta method.

    `met` marks each batch's positions that meet the limit, and `sources` says whose each component is. The batches are
    independent, so their variances add up.
    """
    met_shares = [(batch.weights * marks).sum(axis=1) for batch, marks in zip(batches, met, strict=True)]
    probability = weights @ np.concatenate([each.sum(axis=0) for each in met_shares])
    source_weights = np.bincount(sources, weights)
    variances, start = np.zeros(1 + len(source_weights)), 0
    for batch, met_share in zip(batches, met_shares, strict=True):
        own = slice(start, start := start + len(batch.log_evidences))
        shares, within = batch.weights.sum(axis=1), met_share.sum(axis=0)
        on_evidence = shares * batch.feedback * weights[own]
        on_probability = (met_share - shares * within) @ weights[own] + on_evidence @ (within - probability)
        on_weights = [on_evidence @ ((sources[own] == at) - weight) for at, weight in enumerate(source_weights)]
        variances += [_variance(influence, batch.series.shape[:2]) for influence in (on_probability, *on_weights)]
    # Draws cannot show a probability smaller than one draw's weight.
    return max(float(np.sqrt(variances[0])), 1 / len(met[0])), np.sqrt(variances[1:])


def _variance(influence: Array, shape: tuple[int, ...]) -> float:
    in_chains, proposed = np.split(influence, [shape[0] * shape[1]])
    # ArviZ treats a series that varies by under 1e-15 as constant, so it gets one of unit spread.
    spread = in_chains.std()
    correlated = float(np.squeeze(az.mcse((in_chains / spread).reshape(shape)))) * spread if spread > 0 else 0.0
    return float((len(in_chains) * correlated) ** 2 + (len(proposed) * proposed.var() if len(proposed) else 0))


def diagnose(batches: Sequence[Batch], mcse: float) -> Diagnostics:
    draws = np.concatenate([batch.series for batch in batches], axis=-1)
    series = np.moveaxis(draws, -1, 0)
    divergences = sum(int(batch.statistics["diverging"].sum()) for batch in batches)
    with np.errstate(all="ignore"):
        r_hat = float(np.max([az.rhat(each) for each in series]))
        bulk = float(np.min([az.ess(each, method="bulk") for each in series]))
        tail = float(np.min([az.ess(each, method="tail", prob=(0.05, 0.95)) for each in series]))
    checks = (
        (r_hat <= MOST_R_HAT, notice("r_hat_high", r_hat=r_hat, most=MOST_R_HAT)),
        (min(bulk, tail) >= LEAST_ESS, notice("ess_low", ess=min(bulk, tail), least=LEAST_ESS)),
        (divergences == 0, notice("divergences", count=divergences)),
    )
    failures = tuple(failure for holds, failure in checks if not holds)
    return Diagnostics(r_hat, bulk, tail, mcse, divergences, draws.shape[0], draws.shape[1], failures)
