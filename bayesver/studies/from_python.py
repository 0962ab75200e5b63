"""A study's arguments in Python, as the tables that a study file would have."""

import datetime
import sys
from collections.abc import Mapping
from typing import Any

from bayesver.core.arraylike import TIME_KEYS, Converter, rows_of
from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import validate
from bayesver.families import METRICS
from bayesver.families.family import Family
from bayesver.families.sources import UsableAsSource
from bayesver.studies.forms import Requirement
from bayesver.studies.reading import set_up_family
from bayesver.studies.sources import place_of

_DISTRIBUTION_KEYS = ("distribution", "beta", "gamma")


def tables_of(given: Mapping[str, Any]) -> dict[str, Any]:
    """`given` has the arguments of `Study`."""
    unit = Converter().value(given.get("unit"), "unit")
    requirement = Converter(unit).table(given["requirement"], "requirement")
    checked = validate(Requirement, requirement, "requirement")
    kind = METRICS[checked.metric][0]
    converter = Converter(unit, kind.frame_columns, TIME_KEYS | kind.time_keys)
    tables = {key: converter.table(given.get(key), key) for key in ("title", "data", "plan")}
    tables["report"] = _report(given.get("report"))
    sources = given.get("sources")
    sources = [sources] if _is_distribution(sources) else rows_of(sources, "source")
    if isinstance(sources, list):
        family = set_up_family(checked, tables["data"] if isinstance(tables["data"], dict) else {})
        sources = [_source(each, at, family, checked.limit, converter) for at, each in enumerate(sources, 1)]
    names = [str(each.get("name")) for each in sources] if isinstance(sources, list) else []
    tables["fusion"] = Converter(columns={"mass": names}).table(given.get("fusion"), "fusion")
    tables |= {"unit": unit, "requirement": requirement, "source": sources}
    return {key: value for key, value in tables.items() if value is not None}


def _report(given: Any) -> Any:
    if isinstance(given, Mapping) and type(given.get("dates")) is datetime.date:
        given = {**given, "dates": str(given["dates"])}
    return Converter().table(given, "report")


def _source(given: Any, position: int, family: Family, limit: float, converter: Converter) -> Any:
    if _is_distribution(given):
        given = {"name": f"source {position}", "distribution": given}
    if not isinstance(given, Mapping):
        raise InputError(
            f"source item {position} is of the type {type(given).__name__}, but must be a dictionary or a "
            "distribution. To use a result, pass its `posterior`."
        )
    with within(place_of(given.get("name", position))):
        keys = _with_distribution_stated(given, family, limit, converter.unit)
        if isinstance(parts := rows_of(keys.get("components"), "components"), list):
            keys["components"] = [
                _with_distribution_stated(part, family, limit, converter.unit) if isinstance(part, Mapping) else part
                for part in parts
            ]
        return converter.value(keys, "")


def _with_distribution_stated(given: Mapping[str, Any], family: Family, limit: float, unit: Any) -> dict[str, Any]:
    keys = dict(given)
    for key in _DISTRIBUTION_KEYS:
        if key in given and (key == "distribution" or _is_distribution(given[key])):
            stated = _as_keys(keys.pop(key), family, limit, unit)
            if twice := [each for each in stated if each in keys]:
                raise InputError(f"it has {key} and {twice[0]}, but a source takes one form. Keep one.")
            keys |= stated
    return keys


def _is_distribution(value: Any) -> bool:
    return isinstance(value, UsableAsSource) or hasattr(value, "dist") or _is_preliz(value)


def _is_preliz(value: object) -> bool:
    return type(value).__module__.startswith("preliz.")


def _as_keys(value: Any, family: Family, limit: float, unit: Any) -> dict[str, Any]:
    if isinstance(value, UsableAsSource):
        return value.as_source(family, unit)
    name, shapes, scale = _preliz_parameters(value) if _is_preliz(value) else _scipy_parameters(value)
    *shapes, scale = numbers = Converter().value([*shapes, scale], "the distribution")
    if not all(isinstance(each, int | float) and 0 < each < sys.float_info.max for each in numbers):
        raise InputError(f"its parameters are {shown(numbers)}, but each must be one number above 0. Set them.")
    return family.source_from_scipy(name, shapes, scale, limit)


def _scipy_parameters(frozen: Any) -> tuple[str, list[Any], Any]:
    kind = getattr(frozen, "dist", None)
    if not (hasattr(kind, "shapes") and hasattr(frozen, "kwds")):
        raise InputError(
            f"distribution is of the type {type(frozen).__name__}, but must be a frozen SciPy or PreliZ distribution, "
            "such as scipy.stats.beta(9, 1), or a result's `posterior`."
        )
    shapes = [name.strip() for name in (kind.shapes or "").split(",") if name]  # type: ignore[union-attr]
    given = {"loc": 0, "scale": 1, **dict(zip([*shapes, "loc", "scale"], frozen.args, strict=False)), **frozen.kwds}
    name = kind.name  # type: ignore[union-attr]
    if name in ("beta", "gamma", "invgamma") and Converter().value(given["loc"], "loc") != 0:
        raise InputError(f"its loc is {shown(given['loc'])}, but must be 0. Pass a scale by name, as scale=.")
    return name, [given[shape] for shape in shapes], given["scale"]


def _preliz_parameters(distribution: Any) -> tuple[str, list[Any], Any]:
    """In SciPy's terms. PreliZ fills in `alpha` and `beta`, however the distribution was stated."""
    name = type(distribution).__name__
    alpha, beta = getattr(distribution, "alpha", None), getattr(distribution, "beta", None)
    if name not in ("Beta", "Gamma", "InverseGamma"):
        return name, [], 1
    if alpha is None or beta is None:
        raise InputError(f"its {name} has no parameters yet. Set them, or fit it first.")
    if name == "Beta":
        return "beta", [alpha, beta], 1
    return ("gamma", [alpha], 1 / beta) if name == "Gamma" else ("invgamma", [alpha], beta)
