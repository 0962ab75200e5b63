"""A study in words."""

from bayesver.reports.blocks import Line, Paragraph, origin
from bayesver.reports.families import words_for
from bayesver.reports.language import say, say_counted
from bayesver.reports.subjects import summary
from bayesver.reports.tables import log_read
from bayesver.studies.study import Study


@summary.register
def _(study: Study) -> list[Line]:
    words = words_for(study)
    line = say_counted(
        "<Study of the {metric}: {test}, {count} source>",
        "<Study of the {metric}: {test}, {count} sources>",
        len(study.sources),
        metric=words.metric(),
        test=words.test(study.record) if study.record else say("no test yet"),
    )
    return [Paragraph(line)]


def claim(study: Study) -> str:
    """What the requirement asks to be shown."""
    words = words_for(study)
    values = {"metric": words.metric(), "limit": words.stated(study.requirement.limit)}
    if study.family.metric.higher_is_better:
        return say("the {metric} is at least {limit}", **values)
    return say("the {metric} is at most {limit}", **values)


def source_file(study: Study) -> list[str]:
    return origin(say("Study"), study.title, study.path)


def logs_read(study: Study) -> list[str]:
    return [log_read(reading, study.unit) for reading in study.readings]
