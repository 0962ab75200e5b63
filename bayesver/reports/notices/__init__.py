"""The sentence for each notice's code."""

from collections.abc import Iterable

from bayesver.core.errors import shown
from bayesver.core.notices import Notice
from bayesver.reports.blocks import Caution
from bayesver.reports.language import say
from bayesver.reports.notices import analyses, networks, plans, sources, systems, tables, verdicts
from bayesver.reports.notices.entries import Wording

WORDINGS: dict[str, Wording] = {
    code: wording
    for catalogue in (analyses, networks, plans, sources, systems, tables, verdicts)
    for code, wording in catalogue.WORDINGS.items()
}
WORDINGS["in_a_units_study"] = lambda unit, said: f"Unit {shown(unit)}: {sentence(said)}"
_ABOUT_THE_SET_UP = {
    "closeness_left_out",
    "key_unused_by_method",
    "rule_unused",
    "groups_pooled",
    "hierarchy_capped",
    "no_exact_result",
}


def sentence(notice: Notice) -> str:
    return _worded(WORDINGS[notice.code], notice)


def cautions(notices: Iterable[Notice]) -> list[Caution]:
    return [Caution(sentence(each)) for each in notices]


def bears_on_a_verdict(notice: Notice) -> bool:
    """Unless it is known not to. The others go in a report's appendix."""
    return notice.code not in _ABOUT_THE_SET_UP


def for_the_customer(notice: Notice) -> str:
    """Without advice on what to write in the study."""
    return _worded(verdicts.FOR_THE_CUSTOMER.get(notice.code) or WORDINGS[notice.code], notice)


def _worded(wording: Wording, notice: Notice) -> str:
    return say(wording, **notice.values) if isinstance(wording, str) else wording(**notice.values)
