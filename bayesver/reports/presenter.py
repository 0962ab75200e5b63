"""What results, studies and mixtures call to print, plot and report themselves."""

from pathlib import Path
from typing import Any

from bayesver.core.notices import Notice
from bayesver.reports import notices
from bayesver.reports.language import ENGLISH, in_language
from bayesver.reports.speaking import speaking


class _Presenter:
    """Rich, Jinja and matplotlib are loaded only by the methods that need them."""

    def sentence(self, notice: Notice) -> str:
        with in_language(ENGLISH):
            return notices.sentence(notice)

    def label(self, notice: Notice) -> str:
        return notices.sentence(notice)

    def text(self, subject: object) -> str:
        from bayesver.reports.terminal import as_text

        with speaking(subject):
            return as_text(subject)

    def html(self, subject: object) -> str:
        from bayesver.reports.html import as_fragment

        with speaking(subject):
            return as_fragment(subject)

    def plot(self, subject: object, ax: Any, kind: str | None) -> Any:
        from bayesver.reports.html import plot

        with speaking(subject):
            return plot(subject, ax, kind)

    def save_report(self, result: Any, path: Path, language: str | None) -> None:
        from bayesver.reports.html import write_report

        write_report(result, path, None, language)


PRESENTER = _Presenter()
