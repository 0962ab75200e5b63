"""What a verdict's prior is worth, what its past programmes show, and what it assumes."""

from bayesver.families.worth import Worth
from bayesver.reports.families import words_for
from bayesver.reports.language import later, say, sentences
from bayesver.reports.numbers import figure
from bayesver.verification.assumptions import Assumed
from bayesver.verification.programmes import ProgrammesResult
from bayesver.verification.result import Verification

_CLEAN_RUNS_MATTER = 1.25
_HOW_UNLIKE = (
    (0.125, later("The programmes hardly differ")),
    (0.25, later("The programmes differ a little")),
    (0.5, later("The programmes differ clearly")),
    (1.0, later("The programmes differ widely")),
    (float("inf"), later("The programmes differ very widely")),
)
_FEWEST_THAT_SHOW_A_SPREAD = 3


def worth_lines(result: Verification) -> list[str]:
    if result.prior_worth is None:
        return []
    words, record = words_for(result.study), result.study.record
    size, measure = _plainest(result.prior_worth)
    values = {"worth": words.worth(size), "measure": say(measure)}
    if record:
        test = words.worth(record.size)
        said = [say("The whole prior is worth {worth} ({measure}), beside a test of {test}.", **values, test=test)]
    else:
        said = [say("The whole prior is worth {worth} ({measure}).", **values)]
    if clean := result.prior_worth.as_clean_run:
        said.append(
            say("It adds as much to the probability as {amount} more with no failure.", amount=words.worth(clean))
        )
    return [sentences(said)]


def _plainest(worth: Worth) -> tuple[float, str]:
    elir, in_full = worth.elir, worth.elir_with_clean_runs
    if elir is None or in_full is None or in_full <= 0:
        return worth.moment, later("by its mean and variance")
    if in_full > _CLEAN_RUNS_MATTER * elir:
        return in_full, later("ELIR, with failure-free records counted in full")
    return elir, later("ELIR")


def hierarchies(result: Verification) -> list[tuple[str, ProgrammesResult]]:
    return [(source.name, each) for source in result.sources for each in source.hierarchies]


def programme_lines(result: Verification) -> list[str]:
    return [_programmes(result, name, each) for name, each in hierarchies(result)]


def _programmes(result: Verification, source: str, found: ProgrammesResult) -> str:
    words, count = words_for(result.study), len(found.programmes)
    said = [
        say(
            "Source {source:quoted} predicts {middle} for a new programme (90% interval {low} to {high}).",
            source=source,
            **{key: words.value(value) for key, value in vars(found.new_programme).items()},
        )
    ]
    if count < _FEWEST_THAT_SHOW_A_SPREAD or not any(each.failures for each in found.programmes):
        said.append(say("Its programmes are too few, or have too few failures, to show how much they differ."))
        return sentences(said)
    how = say(next(text for most, text in _HOW_UNLIKE if found.spread.middle < most))
    spreads = {key: figure(value, 2) for key, value in vars(found.spread).items()}
    if result.study.family.sizes.key == "trials":
        text = later("{how}: the standard deviation of their log odds is {middle} (90% interval {low} to {high}).")
    else:
        text = later("{how}: the standard deviation of their log rates is {middle} (90% interval {low} to {high}).")
    return sentences([*said, say(text, how=how, **spreads)])


def assumption_label(each: Assumed) -> str:
    if each.value is None:
        return say("With each {key} times {multiple:g}", key=each.key, multiple=each.multiple)
    return say("With {key} = {value:.6g}", key=each.key, value=each.value)
