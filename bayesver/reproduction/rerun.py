"""A report's run, made again from inputs in memory."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import bayesver
from bayesver.core.errors import InputError, shown
from bayesver.core.results import Result
from bayesver.core.snapshots import Snapshot
from bayesver.files.documents import read_document
from bayesver.files.reading import only_from
from bayesver.reports.manifest import Manifest, StepEntry


class _Input(NamedTuple):
    """One step of a lineage, with the name under which its input is held."""

    step: StepEntry
    path: Path
    snapshot: Snapshot


Lineages = Sequence[Sequence[_Input]]
_QUESTION = ("given", "do", "likelihood", "targets", "alpha")


def rerun(manifest: Manifest, inputs: Sequence[Snapshot]) -> Result:
    function, allowed = _FUNCTIONS.get(manifest.function or "", (None, ()))
    if function is None or not manifest.lineages or not all(manifest.lineages):
        raise InputError(f"its run is {shown(manifest.function)}, which this bayesver cannot make.")
    if unknown := sorted(manifest.arguments.keys() - set(allowed)):
        raise InputError(f"its run has the setting {shown(unknown[0])}, which this bayesver does not have.")
    names = [each.path or Path(f"given in Python {at}.toml") for at, each in enumerate(inputs)]
    lineages = [
        [_Input(step, names[step.input], inputs[step.input]) for step in lineage] for lineage in manifest.lineages
    ]
    with only_from({name.as_posix(): each for name, each in zip(names, inputs, strict=True)}):
        return function(lineages, **manifest.arguments)


def _study_or_contract(lineage: Sequence[_Input]) -> Any:
    from bayesver.studies.contract import Contract, open_study_or_contract
    from bayesver.studies.study import handing_down, open_study, with_further_test

    (first, path, snapshot), *changes = lineage
    with only_from({path.as_posix(): snapshot}):  # one name may have had two contents
        found = open_study_or_contract(path)
    if isinstance(found, Contract):
        if first.position is None or not 0 <= first.position < len(found.studies):
            return found
        found = found.studies[first.position]
    for step, path, _ in changes:
        if step.kind == "update":
            found = with_further_test(found, read_document(path).tables.get("data", {}))
        else:
            found = handing_down(found, open_study(path))
    return found


def _verify(opened: Any, engine: str = "auto", seed: int = 0) -> Result:
    from bayesver.verification.run import check_settings, verify_opened

    return verify_opened(opened, *check_settings(engine, seed))


def _verify_one(lineages: Lineages, **settings: Any) -> Result:
    return _verify(_study_or_contract(lineages[0]), **settings)


def _verify_all(lineages: Lineages, **settings: Any) -> Result:
    from bayesver.studies.contract import together

    return _verify(together([_study_or_contract(each) for each in lineages]), **settings)


def _plan(lineages: Lineages, **settings: Any) -> Result:
    return bayesver.plan(_study_or_contract(lineages[0]), **settings)


def _query_many(lineages: Lineages, scenarios: Any = None, **question: Any) -> Result:
    return bayesver.load_network(lineages[0][0].path).query_many(scenarios, **question)


def _system(lineages: Lineages, **settings: Any) -> Result:
    return bayesver.system([lineage[0].path for lineage in lineages], **settings)


def _on_a_file(name: str) -> Callable[..., Result]:
    return lambda lineages, **settings: getattr(bayesver, name)(lineages[0][0].path, **settings)


_FUNCTIONS: dict[str, tuple[Callable[..., Result], tuple[str, ...]]] = {
    "verify": (_verify_one, ("engine", "seed")),
    "verify_all": (_verify_all, ("engine", "seed")),
    "plan": (_plan, ("seed",)),
    "fuse": (_on_a_file("fuse"), ("rule", "compare")),
    "query": (_on_a_file("query"), (*_QUESTION, "engine", "sensitivity")),
    "query_many": (_query_many, (*_QUESTION, "scenarios", "sheet")),
    "system": (_system, ("seed", "limit", "failure_limit", "confidence", "mission_time", "top", "draws")),
    "life": (_on_a_file("life"), ("aggregate", "train_to", "seed")),
}
"""All that a report can ask for, each with the settings that it may have."""
