"""Which language a result is presented in."""

from contextlib import AbstractContextManager
from functools import singledispatch

from bayesver.core.arguments import check_argument
from bayesver.core.errors import InputError, shown
from bayesver.core.forms import one_of
from bayesver.core.languages import LANGUAGES
from bayesver.reports.language import catalogue, in_language
from bayesver.reports.subjects import load_words


@singledispatch
def own_language(subject: object) -> str | None:
    """That of its `[report]`. None for a subject that is only in English. Its words register the others."""
    return None


def language_of(subject: object, asked: str | None) -> str:
    load_words(subject)
    own = own_language(subject)
    if asked is None or (isinstance(asked, str) and asked == "en"):
        return asked or own or "en"
    if own is None:
        raise InputError(f"language is {shown(asked)}, but only verdicts and plans are translated. Leave it out.")
    return check_argument("language", asked, one_of(LANGUAGES))


def speaking(subject: object, asked: str | None = None) -> AbstractContextManager[None]:
    return in_language(catalogue(language_of(subject, asked)))
