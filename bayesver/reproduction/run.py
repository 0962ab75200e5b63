"""`reproduce`: the steps from a report to whether it follows from its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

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
    whole_page: bool
    """Whether every word and picture was compared. Otherwise the results and the verdicts that are shown were."""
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
        return Reproduction([str(fault)], report.manifest.versions, versions_now(()), whole_page=False)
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
    on_the_page = list(differences.in_page(stated, found))
    in_results = list(differences.in_results(manifest.results, recorded(result.to_dict())))
    if not on_the_page or (now == manifest.versions and machine() == manifest.machine):
        return Reproduction([*on_the_page, *in_results], manifest.versions, now, True, inputs)

    # Another version or machine words and draws a page in its own way.
    words = [catalogue(manifest.language).gettext(verdict).upper() for verdict in VERDICTS]
    faults = [*in_results, *differences.in_verdicts(stated, found, words, sampled="pymc" in now)]
    if stated.seal(versions_text(manifest.versions)) != manifest.seal:
        faults.append("The report's text was changed after it was written.")
    return Reproduction(faults, manifest.versions, now, False, inputs)
