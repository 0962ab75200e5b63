"""What a report records about itself, out of sight, for `reproduce`."""

import sys
from collections.abc import Mapping
from typing import Any, Literal, Self

from bayesver.core.forms import Form
from bayesver.core.results import Result, plain
from bayesver.reports.provenance import RunRecord
from bayesver.reports.recipes import Recipe
from bayesver.reports.style import fonts

_MOST_ITEMS = 30
_NOT_RESULTS = {"warnings", "notes", "caveat", "notices", "note_notices", "diagnostics", "error", "problems", "file"}
"""Wording and particulars, which another version or machine may give otherwise."""


class InputEntry(Form):
    path: str | None
    sha256: str
    carried: bool


class StepEntry(Form):
    kind: Literal["open", "update", "replace"]
    input: int
    position: int | None


class Manifest(Form):
    format: int = 1
    command: str | None
    language: str
    versions: dict[str, str]
    machine: str
    inputs: tuple[InputEntry, ...]
    function: str | None
    lineages: tuple[tuple[StepEntry, ...], ...]
    arguments: dict[str, Any]
    results: Any
    seal: str

    @classmethod
    def of(cls, result: Result, recipe: Recipe | None, run: RunRecord, language: str, seal: str) -> Self:
        inputs = [
            InputEntry(path=each.path.as_posix() if each.path else None, sha256=each.sha256, carried=carried)
            for each, carried in zip(run.inputs, run.carried, strict=True)
        ]
        lineages = [
            tuple(
                StepEntry(kind=step.kind, input=run.inputs.index(step.input), position=step.position) for step in each
            )
            for each in (recipe.lineages if recipe else ())
        ]
        return cls(
            command=run.command,
            language=language,
            versions=dict(run.versions),
            machine=machine(),
            inputs=tuple(inputs),
            function=recipe.function if recipe else None,
            lineages=tuple(lineages),
            arguments=plain(recipe.arguments) if recipe else {},
            results=recorded(result.to_dict()) if recipe else None,
            seal=seal,
        )


def machine() -> str:
    """What, apart from versions, changes how a page comes out."""
    return ", ".join([sys.platform, *fonts()])


def recorded(results: Any, depth: int = 0) -> Any:
    """The figures of a result. Of a long list, the first stand for the rest."""
    if isinstance(results, Mapping):
        return {key: recorded(item, depth + 1) for key, item in results.items() if key not in _NOT_RESULTS}
    if isinstance(results, list):
        is_studies = depth == 1 and all(isinstance(item, Mapping) and "verdict" in item for item in results)
        return [recorded(item, depth + 1) for item in (results if is_studies else results[:_MOST_ITEMS])]
    return results
