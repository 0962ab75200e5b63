"""A verdict's pictures, with their captions."""

from dataclasses import replace
from functools import partial

from bayesver.families.model_checks import DataPlot, WeibullPlot
from bayesver.reports.blocks import HALF_PAGE, Picture
from bayesver.reports.language import say, sentences
from bayesver.reports.programmes import plots as forest_plots
from bayesver.reports.studies.plots import operating_curve
from bayesver.reports.subjects import pictures, pictures_of
from bayesver.reports.verification import plots
from bayesver.reports.verification.cover import name_of
from bayesver.reports.verification.prior_words import hierarchies
from bayesver.reports.weibull import plots as weibull_plots
from bayesver.studies.study import Study
from bayesver.verification.contract import ContractVerification
from bayesver.verification.programmes import ProgrammesResult
from bayesver.verification.result import Verification

_MOST_SOURCES_ON_HALF_A_PAGE = 3
_FULL_PAGE = 7.5
_FOREST = "programmes"
_MOST_FOREST_PLOTS = 6


@pictures.register
def _pictures(result: Verification) -> dict[str, Picture]:
    study, found = result.study, {}
    if rows := len(plots.belief_rows(result)):
        caption = [say("What is believed about the true value. Each curve has its own height; a dot is its median.")]
        if len(study.sources) > plots.MOST_SOURCES_DRAWN:
            caption.append(say("Only the {most} heaviest sources are drawn.", most=plots.MOST_SOURCES_DRAWN))
        found["beliefs"] = Picture(partial(plots.beliefs, result), sentences(caption), height=1 + 0.5 * rows)
    if result.plan:
        found |= pictures_of(result.plan)
    elif result.operating_curve:
        draw = partial(operating_curve, study, result.operating_curve, result.risks)
        caption = [say("How often a test of this size would accept, for each true value.")]
        if result.risks.producer_log_sd not in (None, result.risks.log_sd):
            caption.append(
                say(
                    "The curve is for a log spread of {log_sd:.3g}. The producer's risk is worst at "
                    "{producer_log_sd:.3g}.",
                    **vars(result.risks),
                )
            )
        found["curve"] = Picture(draw, sentences(caption))
    if result.probability_plot:
        found["data"] = _data_picture(result.probability_plot, study)
    for position, (name, each) in enumerate(hierarchies(result)[:_MOST_FOREST_PLOTS], 1):
        found[_FOREST if position == 1 else f"{_FOREST} {position}"] = _forest_picture(study, name, each)
    if result.predictive_check and study.record:
        caption = [
            say(
                "Posterior predictive check. A real test far out among the simulated ones shows that the model fits "
                "badly."
            )
        ]
        if study.record.censored:
            caption.append(say("Stopped repairs enter through their censored fit."))
        found["predictive"] = Picture(
            partial(plots.predictive_check, study, result.predictive_check), sentences(caption)
        )
    return found


def _data_picture(points: DataPlot, study: Study) -> Picture:
    if isinstance(points, WeibullPlot):
        caption = say(
            "Weibull plot. Failures with the assumed shape lie along the fit. The test alone shows the limit if the "
            "bound passes below the requirement."
        )
        return Picture(partial(weibull_plots.weibull_plot, study, points), caption, 4.0, _FULL_PAGE)
    return Picture(partial(plots.probability_plot, study, points), say("Lognormal repair times lie near the line."))


def _forest_picture(study: Study, source: str, found: ProgrammesResult) -> Picture:
    caption = [
        say(
            "The past programmes of {source:quoted}, with 90% intervals. Shrinking draws each towards the others, and "
            "a small one most. An arrow marks an interval that runs on.",
            source=source,
        )
    ]
    if len(found.programmes) > forest_plots.MOST_DRAWN:
        caption.append(say("Only the {most} largest are drawn; all were used.", most=forest_plots.MOST_DRAWN))
    rows = min(len(found.programmes), forest_plots.MOST_DRAWN) + 1
    return Picture(partial(forest_plots.forest, study, found), sentences(caption), 1.3 + 0.26 * rows, _FULL_PAGE)


def pictures_for_paper(result: Verification) -> dict[str, Picture]:
    """Two fit side by side, unless a picture has to name many sources."""
    drawn = _pictures(result)
    narrow = {kind: replace(picture, width=HALF_PAGE, height=3.0) for kind, picture in drawn.items()}
    wide = {kind: picture for kind, picture in drawn.items() if picture.width == _FULL_PAGE}
    if "beliefs" in drawn and (
        len(result.study.sources) > _MOST_SOURCES_ON_HALF_A_PAGE or len(drawn.keys() - {"predictive", *wide}) % 2
    ):
        narrow["beliefs"] = replace(drawn["beliefs"], width=_FULL_PAGE, height=0.8 * drawn["beliefs"].height)
    return narrow | wide


@pictures.register
def _margins(result: ContractVerification) -> dict[str, Picture]:
    estimated = [(name_of(each, at), each) for at, each in enumerate(result.studies, 1) if each.estimate]
    rows = estimated[: plots.MOST_SOURCES_DRAWN]
    caption = say("Where each true value probably lies (90% interval), against its limit. Each row has its own scale.")
    return (
        {"margins": Picture(partial(plots.margins, rows), caption, 0.6 + 0.42 * len(rows), _FULL_PAGE)} if rows else {}
    )
