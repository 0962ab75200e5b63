"""A life estimate in words."""

from bayesver.core.errors import counted, listed
from bayesver.lifetime.run import INTERVAL, LifeEstimate
from bayesver.lifetime.training import Training
from bayesver.reports.blocks import Grid, Headline, Line, Paragraph, origin
from bayesver.reports.notices import cautions
from bayesver.reports.numbers import figure, with_unit
from bayesver.reports.subjects import summary
from bayesver.reports.tables import log_read

MOST_ROWS = 10


@summary.register
def _summary(result: LifeEstimate) -> list[Line]:
    return [*opening(result), *tables(result), *cautions(result.notices)]


def opening(result: LifeEstimate) -> list[Line]:
    model = result.tests

    def span(ends: tuple[float, float]) -> str:
        return with_unit(" to ".join(figure(end, 3) for end in ends), model.unit)

    failures = counted(sum(len(each.failures) for each in result.environments), "failure")
    lines = [
        "The converted failure times have a weighted mean of "
        f"{with_unit(figure(result.converted_mean, 3), model.unit)}.",
        f"The life comes from {failures}, {result.aggregate}. Units that survived are ignored, so where there were "
        "any, the life is understated.",
        f"The interval only resamples those failures (seed {result.seed}): it takes the expert's rules as right.",
    ]
    if result.life_range[0] < result.life_range[1]:
        lines.append(
            f"Incomplete rules leave the life anywhere from {span(result.life_range)}; the estimate is midway."
        )
    lines += [*origin("Model", model.title, model.path), *(log_read(reading, model.unit) for reading in model.readings)]
    missed = result.training and not result.training.reached
    start = "Training did not reach the known life: the closest is" if missed else "The life is about"
    spread = result.interval[1] - result.interval[0] > 1e-9 * result.life
    interval = (
        f"{INTERVAL:.0%} interval {span(result.interval)}" if spread else "resampling these failures gives no interval"
    )
    headline = f"{start} {with_unit(figure(result.life, 3), model.unit)} ({interval})."
    return [Headline(headline, "unsure" if missed else "plain"), Paragraph("\n".join(lines))]


def tables(result: LifeEstimate) -> list[Line]:
    unit = result.tests.unit
    beliefs = [
        [with_unit(f"{grade:g}", unit), f"{belief:.3f}"]
        for grade, belief in zip(result.tests.grades, result.belief, strict=True)
    ]
    if result.unassigned > 0:
        beliefs.append(["unassigned", f"{result.unassigned:.3f}"])
    environments = [
        [
            each.name,
            f"{each.weight:.3g}",
            str(len(each.failures)),
            figure(each.factor, 3),
            "none"
            if each.life_without is None
            else f"{figure(each.life_without, 3)} ({each.life_without / result.life - 1:+.1%})",
        ]
        for each in result.environments
    ]
    conversions = []
    for each in result.environments:
        pairs = [
            f"{time:.6g} -> {figure(life, 3)}"
            for time, life in zip(each.failures[:MOST_ROWS], each.converted, strict=False)
        ]
        more = f", and {len(each.failures) - MOST_ROWS:,} more in the JSON" if len(each.failures) > MOST_ROWS else ""
        conversions.append([each.name, ", ".join(pairs) + more])
    return [
        Grid(["Grade", "Belief"], beliefs),
        Grid(["Environment", "Weight", "Failures", "Conversion factor", "Life without it"], environments),
        Grid(["Environment", "Failure time -> in the standard environment"], conversions, text_columns=2),
        *(_training(result.training) if result.training else []),
    ]


def _training(training: Training) -> list[Line]:
    before, after, targets = (
        listed(map(figure, lives)) for lives in (training.before, training.after, training.targets)
    )
    rows = [[each.environment, each.parameter, f"{each.before:.4f}", f"{each.after:.4f}"] for each in training.changes]
    text = (
        f"Training to {targets} took the life from {before} to {after}. It moved {counted(len(rows), 'parameter')}, "
        f"none by more than {training.largest_change:.2g}. Meeting a life that it was trained on does not validate it."
    )
    table = Grid(["Environment", "Parameter", "Expert", "Trained"], rows[:MOST_ROWS], 2, "The largest changes")
    return [Paragraph(text), table] if rows else [Paragraph(text)]
