"""Sample every component with NUTS, and weight each by its bridge-sampled marginal likelihood."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np
import pymc as pm
import pytensor
from pymc.step_methods.hmc.quadpotential import QuadPotentialDiagAdapt

from bayesver.core.arrays import Array, log_shares
from bayesver.core.progress import Progress
from bayesver.families.metric import Metric
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.record import Record
from bayesver.sampling.bridge import build_bridge
from bayesver.sampling.components import Components
from bayesver.sampling.density import Density
from bayesver.sampling.diagnostics import diagnose, monte_carlo_errors
from bayesver.sampling.models import declare_components
from bayesver.sampling.models.declaring import SOURCE
from bayesver.sampling.outcome import Run
from bayesver.sampling.trace import mixture_trace

CHAINS = 4
ATTEMPTS = ((250, 750, 0.85), (1000, 3000, 0.98))
"""Tuning steps, draws and target acceptance. The longer run is made only if the first fails its diagnostics."""
_STATISTICS = {"diverging": "diverging", "energy": "energy", "depth": "tree_depth", "step_size": "step_size"}
"""NUTS's names, and ArviZ's."""


def sample_posterior(
    names: Sequence[str],
    prior: ConjugateMixture,
    record: Record | None,
    metric: Metric,
    limit: float,
    seed: int,
    progress: Progress,
) -> Run:
    rng = np.random.default_rng(seed)
    components = Components.of(names, prior)
    progress("compiling", 0, None)
    with _quiet(), _numba_without_a_compiler(), pm.Model(coords={SOURCE: list(components.names)}, model=None) as model:
        density = Density(model, declare_components(components.distributions, record))
        peaks = density.peaks(len(components.names))
        for attempt in ATTEMPTS:
            draws, statistics = _run_chains(density, peaks, attempt, rng, progress)
            bridge = build_bridge(density, draws.reshape(-1, *draws.shape[2:]), rng)
            weights = np.exp(log_shares(components.log_weights + bridge.log_evidences))
            met = (bridge.positions >= metric.to_axis(limit)) == metric.higher_is_better
            mcse, weight_errors = monte_carlo_errors(bridge, weights, met, draws.shape[:2], components.members)
            diagnostics = diagnose(draws, int(statistics["diverging"].sum()), mcse)
            if not diagnostics.failures:
                break
        trace = mixture_trace(components.names, weights, density, draws, statistics, metric, rng)
    beliefs, log_evidences = components.by_source(bridge, record, metric)
    return Run(beliefs, log_evidences, weight_errors, diagnostics, trace)


def _run_chains(
    density: Density,
    peaks: tuple[Array, Array],
    attempt: tuple[int, int, float],
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[Array, dict[str, Array]]:
    """The draws as (chain, draw, source, parameter), and NUTS's statistics as (chain, draw)."""
    (modes, widths), (tune, draws, target_accept) = peaks, attempt
    names = [variable.name for variable in density.variables]
    # Starts are scattered more widely than the posterior, or R-hat could not show that chains disagree.
    starts = modes + widths * rng.uniform(-2, 2, (CHAINS, *modes.shape))
    potential = QuadPotentialDiagAdapt(modes.size, modes.T.ravel(), widths.T.ravel() ** 2, 10)
    steps: list[Any] = []

    def keep(draw: Any, **_: Any) -> None:
        # The callback gives unconstrained draws in the same form in PyMC 5 and 6; their returned traces differ.
        steps.append(([draw.point[name].copy() for name in names], [draw.stats[0][key] for key in _STATISTICS]))
        progress("sampling", len(steps), CHAINS * (tune + draws))

    try:
        pm.sample(
            draws=draws,
            tune=tune,
            chains=CHAINS,
            cores=1,  # a few seconds' work: more processes would cost more than they save
            step=pm.NUTS(density.variables, potential=potential, target_accept=target_accept),
            initvals=[dict(zip(names, start.T, strict=True)) for start in starts],
            random_seed=int(rng.integers(2**31)),
            progressbar=False,
            callback=keep,
            compute_convergence_checks=False,
        )
    except ValueError as error:
        if "Not enough samples" not in str(error):
            raise
    if len(steps) < CHAINS * (tune + draws):
        raise KeyboardInterrupt  # PyMC swallows Ctrl-C, and returns the draws that it has or complains of too few
    points = np.array([point for point, _ in steps]).reshape(CHAINS, -1, *modes.T.shape)[:, tune:]
    columns = zip(_STATISTICS.values(), zip(*(figures for _, figures in steps), strict=True), strict=True)
    return points.swapaxes(-1, -2), {name: np.reshape(column, (CHAINS, -1))[:, tune:] for name, column in columns}


def _numba_without_a_compiler() -> Any:
    """Without a C++ compiler PyTensor 2 would run as plain Python, for minutes. Numba comes with it and needs none."""
    return nullcontext() if pytensor.config.cxx else pytensor.config.change_flags(mode="NUMBA")


@contextmanager
def _quiet() -> Iterator[None]:
    """PyMC's own notes would repeat our diagnostics, and overflow in a rejected step is harmless."""
    logger = logging.getLogger("pymc")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("ignore", message=".*could not link to a BLAS")  # these models use none
            yield
    finally:
        logger.setLevel(level)
