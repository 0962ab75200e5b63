"""A study's sources, each in one of its family's forms or as a mixture of them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from bayesver.core.arrays import log_of, shares
from bayesver.core.errors import InputError, listed, shown, suggestion, within
from bayesver.core.forms import Form, validate
from bayesver.families.family import Family
from bayesver.families.mixtures import ConjugateMixture
from bayesver.families.sources import Fitted, SourceForm, Terms
from bayesver.files.documents import without_none
from bayesver.studies.forms import ComponentHeader, SeveralComponents, SourceHeader
from bayesver.studies.keys import check_keys, keys_of, source_keys
from bayesver.studies.logs import Logs

VAGUE = "vague"


@dataclass(frozen=True, eq=False, repr=False)
class Source(Mapping[str, Any]):
    """It reads as a dictionary of its keys, with the contents of any log in place of its `file`."""

    header: SourceHeader
    parts: tuple[tuple[float, SourceForm], ...]
    """The weight and the form of each component."""
    _keys: Mapping[str, Any]

    @property
    def name(self) -> str:
        return self.header.name

    @property
    def assumed(self) -> list[tuple[str, float]]:
        return [pair for _, form in self.parts for pair in form.assumed.items()]

    def assuming(self, key: str, multiple: float) -> Self:
        """The source with that multiple of an assumed value, or this very one if it has none."""
        if key not in dict(self.assumed):
            return self
        parts = [
            (weight, form.model_copy(update={key: form.assumed[key] * multiple} if key in form.assumed else {}))
            for weight, form in self.parts
        ]
        return replace(self, parts=tuple(parts))

    def fit(self, family: Family, limit: float, seed: int) -> Fitted:
        with within(place_of(self.name)):
            fits = [form.fit(family, Terms(limit, self.header.max_worth or math.inf, seed)) for _, form in self.parts]
        if len(fits) == 1:
            return fits[0]
        weights = shares([weight for weight, _ in self.parts])
        mixture = ConjugateMixture(tuple(fit.distribution for fit in fits), log_of(weights))
        notices = tuple(each for fit in fits for each in fit.notices)
        programmes = tuple(each for fit in fits for each in fit.programmes)
        return Fitted(mixture, float(weights @ [fit.worth for fit in fits]), notices, programmes)

    def __getitem__(self, key: str) -> Any:
        return without_none(self._keys[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return repr(self._keys)


def place_of(name: object) -> str:
    return f"source {shown(name)}"


def read_source(table: Mapping[str, Any], position: int, family: Family, logs: Logs) -> Source:
    name = table.get("name")
    place = place_of(name if isinstance(name, str) and name.strip() else position)
    common, own = _split(table, SourceHeader)
    with within(place):
        check_keys(table, "", type(family), source_keys)
        header = validate(SourceHeader, common)
        if header.name == VAGUE:
            raise InputError(f'name is "{VAGUE}", which the vague component has. Choose another name.')
    stated = logs.inline(own, place)
    with within(place):
        parts = _components(stated, family) if "components" in stated else [(1.0, _in_one_form(stated, family))]
    return Source(header, tuple(parts), without_none({"name": header.name} | stated | common))


def _split(table: Mapping[str, Any], header: type[Form]) -> tuple[dict[str, Any], dict[str, Any]]:
    common = {key: value for key, value in table.items() if key in header.model_fields}
    return common, {key: value for key, value in table.items() if key not in common}


def _components(stated: Mapping[str, Any], family: Family) -> list[tuple[float, SourceForm]]:
    if stray := [key for key in stated if key != "components"]:
        raise InputError(f"{stray[0]} does not go with components. Put it inside a component, or remove it.")
    known, parts = keys_of([ComponentHeader, *family.source_forms]), []
    for position, table in enumerate(validate(SeveralComponents, stated).components, 1):
        with within(f"components item {position}"):
            if unknown := [key for key in table if key not in known]:
                raise InputError(f"{unknown[0]} is not a known key. {suggestion(unknown[0], known)}")
            common, own = _split(table, ComponentHeader)
            parts.append((validate(ComponentHeader, common).weight, _in_one_form(own, family)))
    if not any(weight for weight, _ in parts):
        raise InputError("every component has weight 0. Give one a weight above 0.")
    return [(weight, form) for weight, form in parts if weight]


def _in_one_form(stated: Mapping[str, Any], family: Family) -> SourceForm:
    forms = [form for form in family.source_forms if form.is_stated_by(stated)]
    if len(forms) > 1:
        marks = listed(form.mark for form in forms)
        raise InputError(f"it has {marks}, but a source takes one form. Keep one, or make separate sources.")
    if not forms:
        choices = listed((" + ".join(_required(form)) for form in family.source_forms), "or")
        raise InputError(f"it is not complete. State a {family.name} source by {choices}.")
    if stray := [key for key in stated if key not in keys_of([forms[0]])]:
        raise InputError(f"{stray[0]} does not go with {forms[0].mark}. Remove it, or use another form.")
    return validate(forms[0], stated)


def _required(form: type[SourceForm]) -> list[str]:
    return [name for name, field in form.model_fields.items() if field.is_required()] or [form.mark]
