"""The sentence for each notice's code."""

from collections.abc import Iterable

from bayesver.core.notices import Notice
from bayesver.reports.blocks import Caution
from bayesver.reports.language import say
from bayesver.reports.notices import analyses, networks, plans, sources, tables, verdicts
from bayesver.reports.notices.entries import Wording

WORDINGS: dict[str, Wording] = {
    code: wording
    for catalogue in (analyses, networks, plans, sources, tables, verdicts)
    for code, wording in catalogue.WORDINGS.items()
}


def sentence(notice: Notice) -> str:
    wording = WORDINGS[notice.code]
    return say(wording, **notice.values) if isinstance(wording, str) else wording(**notice.values)


def cautions(notices: Iterable[Notice]) -> list[Caution]:
    return [Caution(sentence(each)) for each in notices]
