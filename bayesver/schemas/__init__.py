"""JSON Schemas of the input files, made from the forms that check them. `make schemas` rewrites the shipped ones."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bayesver.core.forms import Form
from bayesver.families import FAMILIES
from bayesver.families.plan_form import with_size_key
from bayesver.files.documents import FORMAT
from bayesver.fusion.inputs import FusionFile
from bayesver.lifetime.model import LifeFile
from bayesver.networks.forms import NetworkFile
from bayesver.studies.forms import (
    ComponentHeader,
    ContractFile,
    SeveralComponents,
    SourceHeader,
    StudyByPath,
    StudyFile,
)
from bayesver.systems.forms import SystemFile

_FORMS: dict[str, type[Form]] = {
    "study": StudyFile,
    "contract": ContractFile,
    "network": NetworkFile,
    "fusion": FusionFile,
    "system": SystemFile,
    "life": LifeFile,
}


def schema_text(kind: str) -> str:
    schema = _FORMS[kind].model_json_schema()
    schema["properties"] = {"format": {"const": FORMAT}, **schema["properties"]}
    schema["required"] = ["format", *schema["required"]]
    if kind == "study":
        _add_family_tables(schema)
    if kind == "contract":
        _add_studies(schema)
    if kind == "network":  # a file that extends another gives only what changes
        schema["required"], schema["$defs"]["NodeForm"]["required"] = ["format"], ["name"]
        del schema["$defs"]["TherpForm"]["required"]
    heading = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"A bayesver {kind} file"}
    return json.dumps(heading | _for_toml(schema), indent=1) + "\n"


def write_all() -> None:
    for kind in _FORMS:
        (Path(__file__).parent / f"{kind}.json").write_text(schema_text(kind), encoding="utf-8")


def _add_studies(schema: dict[str, Any]) -> None:
    study = StudyFile.model_json_schema()
    _add_family_tables(study)
    del study["properties"]["report"]
    schema["$defs"] |= study.pop("$defs")
    schema["properties"]["study"]["items"] = {"anyOf": [study, StudyByPath.model_json_schema()]}


def _add_family_tables(schema: dict[str, Any]) -> None:
    """A study's data, sources and plan are checked by the family that the metric chooses."""
    logs = [family.table_options for family in FAMILIES if family.table_options]
    forms = [form for family in FAMILIES for form in family.source_forms]
    source: dict[str, Any] = _any_keys_of([SourceHeader, *forms, SeveralComponents, *logs], schema) | {
        "required": ["name"]
    }
    component = _any_keys_of([ComponentHeader, *forms], schema) | {"required": ["weight"]}
    source["properties"]["components"]["anyOf"][0]["items"] = component
    tables = schema["properties"]
    tables["source"]["items"] = source
    tables["data"] = _any_keys_of([*(family.data_form for family in FAMILIES), *logs], schema)
    tables["plan"] = _any_keys_of([with_size_key(family.plan_form, family.sizes) for family in FAMILIES], schema) | {
        "required": ["criterion"]
    }


def _any_keys_of(forms: Iterable[type[Form]], root: dict[str, Any]) -> dict[str, Any]:
    choices: dict[str, list[Any]] = {}
    for form in forms:
        own = form.model_json_schema()
        root["$defs"].update(own.get("$defs", {}))
        for key, shape in own["properties"].items():
            choices[key] = [*(each for each in choices.get(key, ()) if each != shape), shape]
    return {
        "type": "object",
        "additionalProperties": False,
        "properties": {key: {"anyOf": each} for key, each in choices.items()},
    }


def _for_toml(part: Any) -> Any:
    """Without null, which TOML lacks, and without what pydantic adds of its own."""
    if isinstance(part, list):
        return [_for_toml(item) for item in part if item != {"type": "null"}]
    if not isinstance(part, dict):
        return part
    kept = {key: _for_toml(item) for key, item in part.items() if item is not None and not _says_nothing(key, item)}
    return {**kept.pop("anyOf")[0], **kept} if len(kept.get("anyOf", ())) == 1 else kept


def _says_nothing(key: str, item: object) -> bool:
    title_from_python_name = key == "title" and isinstance(item, str)
    default_spelt_out = key == "additionalProperties" and item is True  # by some versions of pydantic only
    return title_from_python_name or default_spelt_out
