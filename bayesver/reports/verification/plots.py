"""Pictures of a study: what is believed, and how well the model fits."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from scipy import special

from bayesver.families.model_checks import PredictiveCheck, ProbabilityPlot
from bayesver.priors.mixture import Mixture
from bayesver.reports import style
from bayesver.reports.families import words_for
from bayesver.reports.language import capitalised, say
from bayesver.reports.studies.plots import mark_limit_and_target
from bayesver.studies.study import Study
from bayesver.verification.result import Verification

MOST_SOURCES_DRAWN = 14


def belief_rows(result: Verification) -> list[tuple[str, Mixture, str]]:
    """Each row's name, distribution and colour: the heaviest sources, the fused prior and the posterior."""
    sources = result.sources[: len(result.study.sources)]
    heaviest = sorted(sources, key=lambda each: -max(each.prior_weight, each.posterior_weight))[:MOST_SOURCES_DRAWN]
    rows = [(each.name, result.prior.component(each.name), style.GREY) for each in sources if each in heaviest]
    if result.prior.proper:
        rows.append((say("Fused prior") if sources else say("Flat prior"), result.prior, style.ORANGE))
    if result.study.record and result.posterior.proper:
        rows.append((say("Posterior"), result.posterior, style.BLUE))
    return rows


def beliefs(result: Verification, ax: Axes) -> None:
    study, rows = result.study, belief_rows(result)
    low, high, logarithmic = _range(study, [mixture for _, mixture, _ in rows])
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
    style.set_value_axis(ax, low, high, logarithmic)
    mark_limit_and_target(study, ax)
    words = words_for(study)
    style.label_axes(ax, f"{capitalised(words.metric())} ({words.axis_unit()})")


def _range(study: Study, mixtures: list[Mixture]) -> tuple[float, float, bool]:
    """The last row in full, the limit and the target, and the others' middles if they are within reach."""
    metric = study.family.metric
    centre = float(metric.to_axis(study.requirement.limit))
    spans = [mixtures[-1].quantile(level) for level in (0.01, 0.99)] if study.record else []
    others = mixtures[: len(study.sources)] or mixtures[-1:]
    spans += [mixture.quantile(level) for mixture in others for level in (0.05, 0.95)]
    reach = (-8, 8) if metric.is_fraction else (-4, 4)
    values = [
        *study.requirement.marks,
        *metric.from_axis(np.clip(metric.to_axis(spans), centre + reach[0], centre + reach[1])),
    ]
    low, high = min(values), max(values)
    if not metric.is_fraction and high > 8 * low:
        return low / 1.2, high * 1.2, True
    margin = 0.08 * (high - low)
    return max(low - margin, 0), min(high + margin, 1 if metric.is_fraction else math.inf), False


def probability_plot(study: Study, points: ProbabilityPlot, ax: Axes) -> None:
    series = [(points.finished, "o", style.BLUE, say("Finished"))]
    if len(points.stopped[0]):
        series.append((points.stopped, ">", style.VERMILION, say("Stopped")))
    handles = [
        ax.plot(style.thinned(times), style.thinned(scores), marker, color=colour, markersize=4)[0]
        for (times, scores), marker, colour, _ in series
    ]
    handles += ax.plot(*points.line, color=style.INK, linewidth=1)
    ax.set_xscale("log")
    style.set_value_axis(ax, *ax.get_xlim(), logarithmic=True)
    levels = np.array([0.1, 1, 5, 20, 50, 80, 95, 99, 99.9])
    levels = levels[abs(special.ndtri(levels / 100)) < points.line[1][-1] + 0.4]
    ax.set_yticks(special.ndtri(levels / 100), [f"{level:g}" for level in levels])
    style.label_axes(
        ax, say("Repair time ({unit})", unit=words_for(study).axis_unit()), say("Repairs finished by then (%)")
    )
    style.legend_below(ax, handles, [*(each[-1] for each in series), say("Lognormal fit")], 3)


def predictive_check(study: Study, check: PredictiveCheck, ax: Axes) -> None:
    """Tests simulated from PyMC's draws, beside the real one."""
    simulated = check.simulated
    low, high = np.quantile(simulated, [0.002, 0.995])
    edges = np.linspace(low, high, 31)
    if np.issubdtype(simulated.dtype, np.integer):
        edges = np.arange(math.floor(low) - 0.5, high + 1.5, max((high - low) // 30, 1))
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    percents = np.full(len(simulated), 100 / len(simulated))
    bars = ax.hist(simulated, edges.tolist(), weights=percents, color=style.SKY, edgecolor="white")
    line = ax.axvline(check.observed, color=style.INK, linewidth=2)
    style.label_axes(ax, words_for(study).predicted_statistic(), say("Simulated tests (%)"))
    style.legend_below(ax, [bars[2], line], [say("Simulated from the posterior"), say("The real test")], 2)


def margins(rows: Sequence[tuple[str, Verification]], ax: Axes) -> None:
    """Each interval is placed by the metric's own axis, so that an endless tail stays in the picture."""
    for row, (_, result) in enumerate(rows):
        study, estimate = result.study, result.estimate
        assert estimate
        metric, values = study.family.metric, (estimate.p05, estimate.median, estimate.p95)
        gaps = np.clip(metric.to_axis(np.array(values)) - metric.to_axis(study.requirement.limit), -8, 8)
        places = (gaps if metric.higher_is_better else -gaps) / max(abs(gaps).max(), 1e-9)
        colour = {"accept": style.BLUE, "reject": style.VERMILION}.get(result.verdict, style.ORANGE)
        ax.plot(places[[0, 2]], [row, row], color=colour, linewidth=4, solid_capstyle="butt")
        ax.plot(places[1], row, "o", color=style.INK, markersize=4)
        ends = sorted([(places[0], values[0]), (places[2], values[2])])
        for (place, value), shift, side in zip(ends, (-4, 4), ("right", "left"), strict=True):
            label = style.wrapped(words_for(study).value(value, study.requirement.limit), 16, 1)
            blank = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            ax.annotate(label, (place, row), (shift, 0), textcoords="offset points", ha=side, va="center", bbox=blank)
    ax.axvline(0, color=style.INK, linewidth=1)
    ax.set_xlim(min(ax.dataLim.x0, -0.2) - 0.35, max(ax.dataLim.x1, 0.2) + 0.35)
    ax.set_xticks([0], [say("worse ← limit → better")])
    ax.spines["left"].set_visible(False)
    style.label_rows(ax, [name for name, _ in rows], width=30)
