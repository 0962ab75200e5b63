"""What pictures of a study share: the metric's axis, and the operating curve."""

from matplotlib.axes import Axes

from bayesver.decisions.risks import Curve, Risks
from bayesver.reports import style
from bayesver.reports.families import words_for
from bayesver.reports.language import say
from bayesver.reports.numbers import percent
from bayesver.studies.study import Study


def mark_limit_and_target(study: Study, ax: Axes) -> None:
    """Their labels point away from each other, so they cannot collide."""
    values = study.requirement.marks
    sides = ("right", "left") if study.family.metric.higher_is_better else ("left", "right")
    for value, name, dashes, side in zip(values, (say("limit"), say("target")), ("-", "--"), sides, strict=False):
        ax.axvline(value, color=style.INK, linestyle=dashes, linewidth=1)
        align = side if len(values) > 1 else "center"
        ax.annotate(name, (value, 1), (0, 3), xycoords=ax.get_xaxis_transform(), textcoords="offset points", ha=align)


def operating_curve(study: Study, curve: Curve, risks: Risks, ax: Axes) -> None:
    words, consumer = words_for(study), risks.consumer or 0
    ax.plot(curve.value, curve.accept, color=style.BLUE)
    points = [("o", consumer, say("Consumer's risk {risk}", risk=percent(consumer)))]
    if risks.producer is not None:
        points.append(("s", 1 - risks.producer, say("Producer's risk {risk}", risk=percent(risks.producer))))
    handles = [
        ax.plot(value, height, marker, color=style.VERMILION, clip_on=False, zorder=5)[0]
        for value, (marker, height, _) in zip(study.requirement.marks, points, strict=True)
    ]
    low, high = curve.value[0], curve.value[-1]
    style.set_value_axis(ax, low, high, not study.family.metric.is_fraction and high > 8 * low)
    ax.set_ylim(0, 1.02)
    mark_limit_and_target(study, ax)
    across = say("True {metric} ({unit})", metric=words.metric(), unit=words.axis_unit())
    style.label_axes(ax, across, say("Chance of acceptance"))
    style.legend_below(ax, handles, [label for _, _, label in points], 2)
