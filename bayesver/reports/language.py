"""Every sentence of a report passes through here whole, so that a language is one gettext catalogue."""

import gettext
import io
import string
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import resources
from typing import Any

from bayesver.core.errors import shown

ENGLISH = gettext.NullTranslations()
_MOST_LISTED = 20
_language = ContextVar("language", default=ENGLISH)


@cache
def catalogue(code: str) -> gettext.NullTranslations:
    """It is compiled as it is loaded, so there is no second file to fall out of step."""
    if code == "en":
        return ENGLISH
    from babel.messages import mofile

    compiled = io.BytesIO()
    mofile.write_mo(compiled, _messages(code))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def translations(code: str) -> dict[str, str]:
    """By their English, for a page that says its own sentences."""
    return {} if code == "en" else {each.id: each.string for each in _messages(code) if not each.pluralizable}


@cache
def _messages(code: str) -> Any:
    from babel.messages import pofile

    with (resources.files("bayesver.reports") / "locales" / f"{code}.po").open("rb") as source:
        return pofile.read_po(source)


@contextmanager
def in_language(translations: gettext.NullTranslations) -> Iterator[None]:
    token = _language.set(translations)
    try:
        yield
    finally:
        _language.reset(token)


def say(sentence: str, /, **values: Any) -> str:
    """The sentence with its `{fields}` filled in. A field may name one of the `_FORMS`, as in `{name:quoted}`."""
    return _FORMATTER.vformat(_language.get().gettext(sentence), (), values)


def say_counted(one: str, many: str, count: float, /, **values: Any) -> str:
    """The same, for a sentence whose form follows its `{count}`."""
    sentence = _language.get().ngettext(one, many, int(count))
    return _FORMATTER.vformat(sentence, (), {**values, "count": count})


def later(sentence: str) -> str:
    """Marks a sentence for the catalogue where it is stored to be said later."""
    return sentence


def term(word: str) -> str:
    """One of our own words, such as a verdict or a metric's name."""
    return _language.get().gettext(word)


def listing(items: Iterable[object]) -> str:
    """`a, b and c`."""
    words = [str(item) for item in items]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED - 1 :] = [say("{count} more", count=len(words) - _MOST_LISTED + 1)]
    if len(words) < 2:
        return "".join(words)
    return say("{others} and {last}", others=term(", ").join(words[:-1]), last=words[-1])


def sentences(parts: Iterable[str]) -> str:
    """In one paragraph. Chinese has no blank after a full stop."""
    return "".join(part if part.endswith("。") else f"{part} " for part in parts).rstrip()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


_FORMS: dict[str, Callable[[Any], str]] = {
    "quoted": shown,
    "term": term,
    "list": listing,
    "quoted_list": lambda items: listing(map(shown, items)),
    "term_list": lambda items: listing(map(term, items)),
    "stated_percent": lambda share: f"{100 * share:.6g}%",
}


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return _FORMS[format_spec](value) if format_spec in _FORMS else format(value, format_spec)


_FORMATTER = _Formatter()
