"""A verdict's pictures, with their captions."""

from dataclasses import replace
from functools import partial

from bayesver.reports.blocks import HALF_PAGE, Picture
from bayesver.reports.language import say, sentences
from bayesver.reports.studies.plots import operating_curve
from bayesver.reports.subjects import pictures, pictures_of
from bayesver.reports.verification import plots
from bayesver.reports.verification.cover import name_of
from bayesver.verification.contract import ContractVerification
from bayesver.verification.result import Verification

_MOST_SOURCES_ON_HALF_A_PAGE = 3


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
        draw = partial(plots.probability_plot, study, result.probability_plot)
        found["data"] = Picture(draw, say("Lognormal repair times lie near the line."))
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


def pictures_for_paper(result: Verification) -> dict[str, Picture]:
    """Two fit side by side, unless a picture has to name many sources."""
    drawn = _pictures(result)
    narrow = {kind: replace(picture, width=HALF_PAGE, height=3.0) for kind, picture in drawn.items()}
    if "beliefs" in drawn and (
        len(result.study.sources) > _MOST_SOURCES_ON_HALF_A_PAGE or len(drawn.keys() - {"predictive"}) % 2
    ):
        narrow["beliefs"] = replace(drawn["beliefs"], width=7.5, height=0.8 * drawn["beliefs"].height)
    return narrow


@pictures.register
def _margins(result: ContractVerification) -> dict[str, Picture]:
    estimated = [(name_of(each, at), each) for at, each in enumerate(result.studies, 1) if each.estimate]
    rows = estimated[: plots.MOST_SOURCES_DRAWN]
    caption = say("Where each true value probably lies (90% interval), against its limit. Each row has its own scale.")
    return {"margins": Picture(partial(plots.margins, rows), caption, 0.6 + 0.42 * len(rows), 7.5)} if rows else {}
