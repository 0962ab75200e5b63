"""The posterior in ArviZ's layout."""

from collections.abc import Sequence
from typing import Any

import arviz as az
import numpy as np
import xarray as xr

from bayesver.core.arrays import Array
from bayesver.sampling.chains import Batch
from bayesver.sampling.components import Components
from bayesver.sampling.models.declaring import SOURCE

_HISTORY = "history"


def mixture_trace(components: Components, weights: Array, batches: Sequence[Batch], rng: np.random.Generator) -> Any:
    """Draws from the whole mixture, made by choosing a source for each draw, beside each source's own draws."""
    order = np.argsort(components.sources, kind="stable")
    names, weights = [components.names[at] for at in order], weights[order]
    (conjugates, *hierarchical), axes = batches, ("chain", "draw")
    shape = conjugates.series.shape[:2]
    chosen = rng.choice(len(names), shape, p=weights)
    posterior: dict[str, Any] = {"source_index": (axes, chosen)}
    for name in conjugates.variables:
        by_source = np.concatenate([batch.variables[name] for batch in batches], axis=-1)[..., order]
        posterior[name] = (axes, np.take_along_axis(by_source, chosen[..., None], axis=-1)[..., 0])
        posterior[f"{name}_by_source"] = ((*axes, SOURCE), by_source)
    coords = {"chain": np.arange(shape[0]), "draw": np.arange(shape[1])}
    labels = {SOURCE: names}
    for name in hierarchical[0].hyperparameters if hierarchical else ():
        posterior[name] = ((*axes, _HISTORY), np.dstack([batch.hyperparameters[name] for batch in hierarchical]))
        labels[_HISTORY] = list(components.names[-len(hierarchical) :])
    diverging = np.any([batch.statistics["diverging"] for batch in batches], axis=0)
    statistics = {**conjugates.statistics, "diverging": diverging}
    groups = {
        "posterior": xr.Dataset(posterior, coords | labels),
        "sample_stats": xr.Dataset({name: (axes, values) for name, values in statistics.items()}, coords),
        "constant_data": xr.Dataset({"posterior_weight": (SOURCE, weights)}, {SOURCE: names}),
    }
    return az.InferenceData(**groups) if az.__version__.startswith("0.") else xr.DataTree.from_dict(groups)
