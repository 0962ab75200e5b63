"""The model's own log density, per source, at many points at once."""

from typing import Any

import numpy as np
import pytensor.tensor as pt
from pymc import pytensorf
from pytensor.graph.replace import vectorize_graph
from scipy import optimize

from bayesver.core.arrays import Array
from bayesver.sampling.models.declaring import Declared

_POINTS_AT_ONCE = 4096


class Density:
    """Points are arrays of (point, source, parameter), in the unconstrained space where NUTS works."""

    def __init__(self, model: Any, declared: Declared) -> None:
        self.variables = model.value_vars
        self.parameter_names = list(declared.parameters)
        readings = model.replace_rvs_by_values([declared.position, *declared.parameters.values()])
        outputs = [pt.add(*model.logp(sum=False), 0.0), *readings]
        batches = [pt.matrix(variable.name) for variable in self.variables]
        batched = vectorize_graph(outputs, dict(zip(self.variables, batches, strict=True)))
        self._function = pytensorf.compile(batches, batched, on_unused_input="ignore")

    def evaluate(self, points: Array) -> tuple[Array, Array, dict[str, Array]]:
        """The log density, the metric's position and the named parameters, each as (point, source)."""
        with np.errstate(all="ignore"):
            parts = [
                self._function(*np.ascontiguousarray(np.moveaxis(points[start : start + _POINTS_AT_ONCE], -1, 0)))
                for start in range(0, len(points), _POINTS_AT_ONCE)
            ]
        log_density, positions, *parameters = map(np.concatenate, zip(*parts, strict=True))
        log_density = np.where(np.isfinite(log_density), log_density, -np.inf)
        return log_density, positions, dict(zip(self.parameter_names, parameters, strict=True))

    def peaks(self, sources: int) -> tuple[Array, Array]:
        """Each source's mode and its width along each parameter, so that tuning need not find a needle."""
        modes = np.zeros((sources, len(self.variables)))
        for source in range(sources):

            def loss(point: Array, source: int = source) -> float:
                modes[source] = point
                return min(-float(self.evaluate(modes[None])[0][0, source]), 1e300)

            simplex = np.vstack([np.zeros(len(self.variables)), np.eye(len(self.variables))])
            options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-4, "maxiter": 1000}
            modes[source] = optimize.minimize(loss, simplex[0], method="Nelder-Mead", options=options).x
        top = self.evaluate(modes[None])[0]
        steps = np.geomspace(1e-10, 1e2, 120)
        widths = np.empty_like(modes)
        for axis, direction in enumerate(np.eye(len(self.variables))):
            sides = [self.evaluate(modes + sign * steps[:, None, None] * direction)[0] for sign in (1, -1)]
            inside = top - (sides[0] + sides[1]) / 2 < 0.5  # one standard deviation, if the peak were normal
            widths[:, axis] = steps[np.maximum(inside.sum(axis=0) - 1, 0)]
        return modes, widths
