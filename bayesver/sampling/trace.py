"""The posterior in ArviZ's layout."""

from collections.abc import Mapping, Sequence
from typing import Any

import arviz as az
import numpy as np
import xarray as xr

from bayesver.core.arrays import Array
from bayesver.families.metric import Metric
from bayesver.sampling.density import Density
from bayesver.sampling.models.declaring import SOURCE


def mixture_trace(
    names: Sequence[str],
    weights: Array,
    density: Density,
    draws: Array,
    statistics: Mapping[str, Array],
    metric: Metric,
    rng: np.random.Generator,
) -> Any:
    """Draws from the whole mixture, made by choosing a source for each draw, beside each source's own chains."""
    shape = draws.shape[:3]
    _, positions, parameters = density.evaluate(draws.reshape(-1, *draws.shape[2:]))
    chosen = rng.choice(len(names), shape[:2], p=weights)
    axes = ("chain", "draw")
    posterior: dict[str, Any] = {"source_index": (axes, chosen)}
    for name, values in {metric.key: metric.from_axis(positions), **parameters}.items():
        by_source = values.reshape(shape)
        posterior[name] = (axes, np.take_along_axis(by_source, chosen[..., None], axis=-1)[..., 0])
        posterior[f"{name}_by_source"] = ((*axes, SOURCE), by_source)
    coords = {"chain": np.arange(shape[0]), "draw": np.arange(shape[1])}
    groups = {
        "posterior": xr.Dataset(posterior, {**coords, SOURCE: list(names)}),
        "sample_stats": xr.Dataset({name: (axes, values) for name, values in statistics.items()}, coords),
        "constant_data": xr.Dataset({"posterior_weight": (SOURCE, weights)}, {SOURCE: list(names)}),
    }
    return az.InferenceData(**groups) if az.__version__.startswith("0.") else xr.DataTree.from_dict(groups)
