"""ArviZ's checks of the chains, and the Monte Carlo errors of what is estimated from them."""

from collections.abc import Sequence

import arviz as az
import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.notices import notice
from bayesver.sampling.bridge import Bridge
from bayesver.sampling.outcome import Diagnostics

MOST_R_HAT = 1.01
LEAST_ESS = 400
"""Both as advised by Vehtari and others (2021), for four chains."""


def monte_carlo_errors(
    bridge: Bridge, weights: Array, met: Array, shape: tuple[int, int], members: Sequence[slice]
) -> tuple[float, Array]:
    """The errors of the probability and of each source's posterior weight, by the delta method.

    `met` marks the draws that meet the limit, `shape` is (chains, draws in each), and `members` has each source's
    components.
    """

    def error(influence: Array) -> float:
        in_chains, proposed = np.split(influence, [shape[0] * shape[1]])
        # ArviZ treats a series that varies by under 1e-15 as constant, so it gets one of unit spread.
        spread = in_chains.std()
        correlated = float(np.squeeze(az.mcse((in_chains / spread).reshape(shape)))) * spread if spread > 0 else 0.0
        return float(np.hypot(len(in_chains) * correlated, np.sqrt(len(proposed)) * proposed.std()))

    within = (bridge.weights * met).sum(axis=0)
    on_evidence = bridge.weights * bridge.feedback
    on_probability = (bridge.weights * (met - within) + on_evidence * (within - weights @ within)) @ weights
    on_total = on_evidence @ weights
    on_weights = [weight * (column - on_total) for weight, column in zip(weights, on_evidence.T, strict=True)]
    # Draws cannot show a probability smaller than one draw's weight.
    return max(error(on_probability), 1 / len(met)), np.array(
        [error(np.sum(on_weights[own], axis=0)) for own in members]
    )


def diagnose(draws: Array, divergences: int, mcse: float) -> Diagnostics:
    """`draws` is (chain, draw, source, parameter)."""
    series = np.moveaxis(draws.reshape(*draws.shape[:2], -1), -1, 0)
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
