"""Sample every component with NUTS, and weight each by its estimated marginal likelihood."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np
import pytensor

from bayesver.core.arrays import log_shares
from bayesver.core.progress import Progress
from bayesver.families.counting import CountingFamily
from bayesver.families.family import Family
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.record import Record
from bayesver.sampling.chains import Attempt
from bayesver.sampling.components import Components
from bayesver.sampling.conjugates import ConjugateSampler
from bayesver.sampling.diagnostics import diagnose, monte_carlo_errors
from bayesver.sampling.outcome import Run
from bayesver.sampling.programmes import ProgrammeSampler
from bayesver.sampling.trace import mixture_trace

ATTEMPTS = (Attempt(250, 750, 0.85), Attempt(1000, 3000, 0.98))
"""The longer run is made only if the first fails its diagnostics, or is not precise enough."""
_PRECISE_ENOUGH = 0.003


def sample_posterior(
    names: Sequence[str],
    prior: ConjugateMixture,
    record: Record | None,
    family: Family,
    limit: float,
    seed: int,
    progress: Progress,
) -> Run:
    rng, metric = np.random.default_rng(seed), family.metric
    components = Components.of(names, prior)
    progress("compiling", 0, None)
    with _quiet(), _numba_without_a_compiler():
        samplers = _samplers(components, record, family)
        for attempt in ATTEMPTS:
            batches = [sampler.run(attempt, rng, progress) for sampler in samplers]
            log_evidences = np.concatenate([batch.log_evidences for batch in batches])
            weights = np.exp(log_shares(components.log_weights + log_evidences))
            met = [(batch.positions >= metric.to_axis(limit)) == metric.higher_is_better for batch in batches]
            mcse, weight_errors = monte_carlo_errors(batches, weights, met, components.sources)
            diagnostics = diagnose(batches, mcse)
            if not diagnostics.failures and mcse <= _PRECISE_ENOUGH:
                break
        trace = mixture_trace(components, weights, batches, rng)
    beliefs, log_evidences = components.by_source(batches, record, metric)
    return Run(beliefs, log_evidences, weight_errors, diagnostics, trace)


def _samplers(
    components: Components, record: Record | None, family: Family
) -> list[ConjugateSampler | ProgrammeSampler]:
    conjugates = ConjugateSampler(components.conjugates, record, family.metric)
    if not isinstance(family, CountingFamily):
        return [conjugates]
    parameters = conjugates.parameter_names
    return [conjugates, *(ProgrammeSampler(each, record, family, parameters) for each in components.hierarchies)]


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
