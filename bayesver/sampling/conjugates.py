"""One PyMC model for all of a prior's conjugate components, with bridge-sampled marginal likelihoods."""

from collections.abc import Sequence

import numpy as np
import pymc as pm
from pymc.step_methods.hmc.quadpotential import QuadPotentialDiagAdapt

from bayesver.core.progress import Progress
from bayesver.families.beliefs import Conjugate
from bayesver.families.metric import Metric
from bayesver.families.record import Record
from bayesver.sampling.bridge import build_bridge
from bayesver.sampling.chains import CHAINS, Attempt, Batch, run_chains
from bayesver.sampling.density import Density
from bayesver.sampling.models import declare_components
from bayesver.sampling.models.declaring import SOURCE


class ConjugateSampler:
    def __init__(self, distributions: Sequence[Conjugate], record: Record | None, metric: Metric) -> None:
        self._metric = metric
        with pm.Model(coords={SOURCE: range(len(distributions))}, model=None) as self._model:
            self._density = Density(self._model, declare_components(distributions, record))
            self._modes, self._widths = self._density.peaks(len(distributions))

    @property
    def parameter_names(self) -> list[str]:
        return self._density.parameter_names

    def run(self, attempt: Attempt, rng: np.random.Generator, progress: Progress) -> Batch:
        density, modes, widths = self._density, self._modes, self._widths
        names = [variable.name for variable in density.variables]
        # Starts are scattered more widely than the posterior, or R-hat could not show that chains disagree.
        scattered = modes + widths * rng.uniform(-2, 2, (CHAINS, *modes.shape))
        starts = [dict(zip(names, start.T, strict=True)) for start in scattered]
        potential = QuadPotentialDiagAdapt(modes.size, modes.T.ravel(), widths.T.ravel() ** 2, 10)
        with self._model:
            step = pm.NUTS(density.variables, potential=potential, target_accept=attempt.target_accept)
            drawn, statistics = run_chains(starts, step, attempt, rng, progress)
        draws = np.stack(list(drawn.values()), axis=-1)
        points = draws.reshape(-1, *modes.shape)
        bridge = build_bridge(density, points, rng)
        _, positions, parameters = density.evaluate(points)
        variables = {self._metric.key: self._metric.from_axis(positions), **parameters}
        return Batch(
            series=draws.reshape(*draws.shape[:2], -1),
            statistics=statistics,
            variables={name: values.reshape(draws.shape[:3]) for name, values in variables.items()},
            log_evidences=bridge.log_evidences,
            positions=bridge.positions[:, None],
            weights=bridge.weights[:, None],
            feedback=bridge.feedback,
            hyperparameters={},
        )
