"""The keys that a family's tables take, and the message for one that they do not."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from bayesver.core.errors import InputError, listed, suggestion
from bayesver.core.forms import Form
from bayesver.families import FAMILIES
from bayesver.families.family import Family
from bayesver.studies.forms import SeveralComponents, SourceHeader


def keys_of(forms: Iterable[type[Form] | None]) -> list[str]:
    fields = [item for form in forms if form for item in form.model_fields.items()]
    return list(dict.fromkeys(field.alias or name for name, field in fields))


def data_keys(family: type[Family]) -> list[str]:
    return keys_of([family.data_form, family.table_options])


def source_keys(family: type[Family]) -> list[str]:
    return keys_of([*family.source_forms, SeveralComponents, family.table_options, SourceHeader])


def check_keys(
    table: Mapping[str, Any], prefix: str, family: type[Family], keys: Callable[[type[Family]], list[str]]
) -> None:
    known = keys(family)
    for key in table:
        if key in known:
            continue
        owners = [other for other in FAMILIES if key in keys(other)]
        if not owners:
            raise InputError(f"{prefix}{key} is not a known key. {suggestion(key, known)}")
        raise InputError(
            f"{prefix}{key} belongs to a {owners[0].name} study, but requirement.metric makes this a {family.name} "
            f"study. Change the metric, or use these keys: {listed(known)}."
        )
