"""Pictures of a study: its beliefs, its operating curve and its data."""

import math
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from scipy import special

from bayesver.arrays import Array
from bayesver.families.counting import CountingFamily
from bayesver.families.mixture import Mixture
from bayesver.families.repair_time import RepairTime
from bayesver.families.repair_time.checks import completed_logs
from bayesver.families.repair_time.record import Repairs
from bayesver.reports.numbers import percent
from bayesver.reports.plots import style
from bayesver.verification.inputs import Inputs
from bayesver.verification.result import Verification
from bayesver.verification.risks import Curve, Risks, marked_values

MOST_SOURCES_DRAWN = 14
_MOST_POINTS = 300


def metric_label(inputs: Inputs, start: str = "") -> str:
    metric = inputs.family.metric
    label = f"{start} {metric.label}".strip()
    unit = "0 to 1" if metric.is_fraction else inputs.unit or "the study's unit of time"
    return f"{label[0].upper()}{label[1:]} ({unit})"


def belief_rows(result: Verification) -> list[tuple[str, Mixture, str]]:
    """Each row's name, distribution and colour: the heaviest sources, the fused prior and the posterior."""
    sources = result.sources[: len(result._inputs.sources)]
    heaviest = sorted(sources, key=lambda each: -max(each.prior_weight, each.posterior_weight))[:MOST_SOURCES_DRAWN]
    rows = [(each.name, result.prior.component(each.name), style.GREY) for each in sources if each in heaviest]
    if result.prior.proper:
        rows.append(("Fused prior" if sources else "Flat prior", result.prior, style.ORANGE))
    if result._inputs.record and result.posterior.proper:
        rows.append(("Posterior", result.posterior, style.BLUE))
    return rows


def beliefs(result: Verification, ax: Axes) -> None:
    inputs, rows = result._inputs, belief_rows(result)
    low, high, logarithmic = _range(inputs, [mixture for _, mixture, _ in rows])
    edges = (np.geomspace if logarithmic else np.linspace)(low, high, 161)
    for row, (_, mixture, colour) in enumerate(rows):
        masses, base = np.diff(mixture.cdf(edges)), row + 0.4
        if masses.sum() > 0.01:
            tops, centres = base - 0.8 * masses / masses.max(), (edges[1:] + edges[:-1]) / 2
            ax.fill_between(centres, base, tops, facecolor=colour, alpha=0.35, linewidth=0)
            ax.plot(centres, tops, color=colour, linewidth=1.2)
        median = mixture.quantile(0.5)
        ax.plot(
            np.clip(median, low, high),
            base,
            "<" if median < low else ">" if median > high else "o",
            color=colour,
            markersize=5,
            clip_on=False,
        )
    style.label_rows(ax, [name for name, _, _ in rows], most_lines=3)
    _set_metric_axis(ax, low, high, logarithmic)
    _mark_limit_and_target(inputs, ax)
    style.label_axes(ax, metric_label(inputs))


def _range(inputs: Inputs, mixtures: list[Mixture]) -> tuple[float, float, bool]:
    """The last row in full, the limit and the target, and the others' middles if they are within reach."""
    metric = inputs.family.metric
    centre = float(metric.to_axis(inputs.requirement.limit))
    spans = [mixtures[-1].quantile(level) for level in (0.01, 0.99)] if inputs.record else []
    spans += [mixture.quantile(level) for mixture in mixtures[: max(len(inputs.sources), 1)] for level in (0.05, 0.95)]
    reach = (-8, 8) if metric.is_fraction else (-4, 4)
    values = [
        *marked_values(inputs),
        *metric.from_axis(np.clip(metric.to_axis(spans), centre + reach[0], centre + reach[1])),
    ]
    low, high = min(values), max(values)
    if not metric.is_fraction and high > 8 * low:
        return low / 1.2, high * 1.2, True
    margin = 0.08 * (high - low)
    return max(low - margin, 0), min(high + margin, 1 if metric.is_fraction else math.inf), False


def _set_metric_axis(ax: Axes, low: float, high: float, logarithmic: bool) -> None:
    if logarithmic:
        ax.set_xscale("log")
        style.plain_log_ticks(ax.xaxis, high / low)
    else:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(5 if high - low > 0.003 else 3, steps=[1, 2, 2.5, 5, 10]))
    ax.set_xlim(low, high)


def _mark_limit_and_target(inputs: Inputs, ax: Axes) -> None:
    """Their labels point away from each other, so they cannot collide."""
    values = marked_values(inputs)
    sides = ("right", "left") if inputs.family.metric.higher_is_better else ("left", "right")
    for value, name, dashes, side in zip(values, ("limit", "target"), ("-", "--"), sides, strict=False):
        ax.axvline(value, color=style.INK, linestyle=dashes, linewidth=1)
        align = side if len(values) > 1 else "center"
        ax.annotate(name, (value, 1), (0, 3), xycoords=ax.get_xaxis_transform(), textcoords="offset points", ha=align)


def operating_curve(inputs: Inputs, curve: Curve, risks: Risks, ax: Axes) -> None:
    ax.plot(curve.value, curve.accept, color=style.BLUE)
    marks = [("o", "Consumer's", risks.consumer, risks.consumer)]
    marks += [("s", "Producer's", risks.producer, 1 - risks.producer)] if risks.producer is not None else []
    handles = [
        ax.plot(value, height or 0, marker, color=style.VERMILION, clip_on=False, zorder=5)[0]
        for value, (marker, _, _, height) in zip(marked_values(inputs), marks, strict=True)
    ]
    low, high = curve.value[0], curve.value[-1]
    _set_metric_axis(ax, low, high, not inputs.family.metric.is_fraction and high > 8 * low)
    ax.set_ylim(0, 1.02)
    _mark_limit_and_target(inputs, ax)
    style.label_axes(ax, metric_label(inputs, "true"), "Chance of acceptance")
    style.legend_below(ax, handles, [f"{who} risk {percent(risk or 0)}" for _, who, risk, _ in marks], 2)


def probability_plot(result: Verification, ax: Axes) -> None:
    record = result._inputs.record
    assert isinstance(record, Repairs)
    logs, fit = completed_logs(record), record.as_if_finished(None)
    assert logs is not None
    assert fit is not None
    scores = special.ndtri((np.arange(len(logs)) + 0.625) / (len(logs) + 0.25))
    finished = np.isin(logs, np.log(record.times or ()))
    spread = math.sqrt(fit.squares / (fit.count - (not record.stopped)))
    series = [(np.exp(logs[finished]), scores[finished], "o", style.BLUE, "Finished")]
    if record.stopped:
        series.append(
            (np.sort(record.stopped), scores[~finished][: len(record.stopped)], ">", style.VERMILION, "Stopped")
        )
    handles = [
        ax.plot(_thinned(times)[: len(at)], _thinned(at), marker, color=colour, markersize=4)[0]
        for times, at, marker, colour, _ in series
    ]
    handles += ax.plot(np.exp(fit.log_mean + spread * scores[[0, -1]]), scores[[0, -1]], color=style.INK, linewidth=1)
    ax.set_xscale("log")
    _time_ticks(ax)
    levels = [
        level for level in (0.1, 1, 5, 20, 50, 80, 95, 99, 99.9) if abs(special.ndtri(level / 100)) < scores[-1] + 0.4
    ]
    ax.set_yticks(special.ndtri(np.array(levels) / 100), [f"{level:g}" for level in levels])
    style.label_axes(ax, _time_label(result._inputs), "Repairs finished by then (%)")
    style.legend_below(ax, handles, [*(each[-1] for each in series), "Lognormal fit"], 3)


def predictive_check(result: Verification, ax: Axes) -> None:
    """Tests simulated from PyMC's draws, beside the real one."""
    inputs, rng = result._inputs, np.random.default_rng(result.seed)
    family, record, posterior = inputs.family, inputs.record, result.to_arviz().posterior
    assert record is not None
    if isinstance(family, CountingFamily):
        rates = family.failures_per_size(posterior[family.metric.key].values.ravel())
        failures = rng.binomial(record.size, rates) if family.sizes_are_whole else rng.poisson(record.size * rates)
        _beside_simulated(ax, failures, record.to_dict()["failures"], "Failures in a test of the same size", whole=True)
        return
    assert isinstance(family, RepairTime)
    assert isinstance(record, Repairs)
    means = posterior["log_mean"].values.ravel()
    spreads = family.known_log_sd or posterior["log_sd"].values.ravel()
    finished = family.as_finished(record) or Repairs.of([*(record.times or ()), *record.stopped])
    simulated = np.exp(rng.normal(means, spreads / math.sqrt(record.size)))
    _beside_simulated(ax, simulated, math.exp(finished.log_mean), _time_label(inputs, "Geometric mean"), whole=False)


def _beside_simulated(ax: Axes, simulated: Array | Any, observed: float, label: str, *, whole: bool) -> None:
    low, high = np.quantile(simulated, [0.002, 0.995])
    edges = np.linspace(low, high, 31)
    if whole:
        edges = np.arange(math.floor(low) - 0.5, high + 1.5, max((high - low) // 30, 1))
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    bars = ax.hist(
        simulated,
        edges.tolist(),
        weights=np.full(len(simulated), 100 / len(simulated)),
        color=style.SKY,
        edgecolor="white",
    )
    line = ax.axvline(observed, color=style.INK, linewidth=2)
    style.label_axes(ax, label, "Simulated tests (%)")
    style.legend_below(ax, [bars[2], line], ["Simulated from the posterior", "The real test"], 2)


def _time_label(inputs: Inputs, what: str = "") -> str:
    unit = inputs.unit or "the study's unit of time"
    return f"{what} repair time ({unit})".strip() if what else f"Repair time ({unit})"


def _time_ticks(ax: Axes) -> None:
    low, high = ax.get_xlim()
    style.plain_log_ticks(ax.xaxis, high / low)
    if high < 8 * low:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(5))


def _thinned(values: Array) -> Array:
    return (
        values[np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).round().astype(int))] if len(values) else values
    )
