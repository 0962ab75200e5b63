"""`reproduce`: the steps from a report to whether it follows from its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bayesver.core.errors import InputError, within
from bayesver.core.results import Result
from bayesver.core.snapshots import Snapshot
from bayesver.files.reading import InputFiles
from bayesver.reports.html import as_page
from bayesver.reports.language import catalogue
from bayesver.reports.manifest import machine, recorded
from bayesver.reports.outline import outline_of
from bayesver.reports.provenance import RunRecord, versions_now, versions_text
from bayesver.reports.speaking import language_of
from bayesver.reports.subjects import recipe_of
from bayesver.reports.terms import VERDICTS
from bayesver.reproduction import differences
from bayesver.reproduction.opening import Altered, Report, open_report
from bayesver.reproduction.rerun import rerun


@dataclass(frozen=True)
class Reproduction:
    differences: Sequence[str]
    written_with: Mapping[str, str]
    checked_with: Mapping[str, str]
    compared: Literal["page", "text", "results", "nothing"]
    inputs: Sequence[Snapshot] = ()


def reproduce(path: Path, supplied: Sequence[Path] = ()) -> Reproduction:
    report = open_report(path)
    files = []
    for each in supplied:
        with within(each):
            files.append(InputFiles().read(each))
    try:
        with within(path):
            inputs = report.inputs(files)
        result = _run_again(report, inputs)
    except Altered as fault:
        return Reproduction([str(fault)], report.manifest.versions, versions_now(()), "nothing")
    return _compare(report, inputs, result)


def _run_again(report: Report, inputs: Sequence[Snapshot]) -> Result:
    try:
        result = rerun(report.manifest, inputs)
        language_of(result, report.manifest.language)
    except InputError as error:
        raise Altered(f"Its inputs give no result: {error}") from None
    return result


def _compare(report: Report, inputs: Sequence[Snapshot], result: Result) -> Reproduction:
    manifest, stated, recipe = report.manifest, report.outline, recipe_of(result)
    now = versions_now(recipe.libraries if recipe else ())
    run = RunRecord(manifest.command, manifest.versions, list(dict.fromkeys(result.snapshots)), has_recipe=True)
    found = outline_of(as_page(result, run, manifest.language))
    faults = list(differences.in_results(manifest.results, recorded(result.to_dict())))
    in_text = list(differences.in_text(stated, found, sampled=False))
    in_pictures = list(differences.in_pictures(stated, found))
    if not (in_text or in_pictures) or (now == manifest.versions and machine() == manifest.machine):
        return Reproduction([*in_text, *in_pictures, *faults], manifest.versions, now, "page", inputs)

    # Other libraries and fonts draw a picture in their own way, and another bayesver words a page in its own.
    sampled, same_wording = "pymc" in now, now["bayesver"] == manifest.versions.get("bayesver")
    if same_wording:
        faults += differences.in_text(stated, found, sampled=sampled)
    else:
        words = [catalogue(manifest.language).gettext(verdict).upper() for verdict in VERDICTS]
        faults += differences.in_verdicts(stated, found, words, sampled=sampled)
    if stated.seal(versions_text(manifest.versions)) != manifest.seal:
        faults.append("The report was changed after it was written.")
    return Reproduction(faults, manifest.versions, now, "text" if same_wording else "results", inputs)
