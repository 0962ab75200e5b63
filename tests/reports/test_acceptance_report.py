"""What stands where in the report that is signed."""

from pathlib import Path

import pytest
from support import EXAMPLES, study

import bayesver
from bayesver.reports.outline import outline_of


def parts(path="r.html"):
    """The text up to the signatures, the requirements' pages, and the appendix."""
    text = "\n".join(outline_of(Path(path).read_text("utf-8")).lines)
    cover, _, rest = text.rpartition("Name, signature and date")
    return cover, *rest.split("Appendix: ")


def test_a_contracts_cover_pages_and_appendix(cli):
    cli("verify", EXAMPLES / "contract.toml", "--report", "r.html")
    cover, pages, appendix = parts()
    for fact in ("SS-2026-014", "ACCEPT: all 5", "70 of 72 (97.2%)", "9,400 h / 4 = 2,350 h", "For the customer"):
        assert fact in cover
    assert "row 21 (F018), 53 (F050)" in pages
    assert appendix.count("Versions") == appendix.count("sonar_records.xlsx |") == 1


def test_jargon_is_kept_for_the_appendix(cli):
    cli("verify", EXAMPLES / "transceiver.toml", EXAMPLES / "turbo-generator.toml", "--report", "r.html")
    cover, pages, appendix = parts()
    for word in ("vague_weight", "dempster", "InvGamma"):
        assert word in appendix
        assert word not in cover + pages


def test_the_cover_has_only_the_warnings_that_bear_on_a_verdict(tmp_path):
    sources = [{"trials": 200, "failures": 2, "weight": 1, "scores": [5]}]
    result = bayesver.verify([study("fdr", 0.9, {"trials": 40, "failures": 20}, sources)] * 2)
    result.save_report(tmp_path / "r.html")
    cover, _, appendix = parts(tmp_path / "r.html")
    assert cover.count("Requirement 1 and 2: The test contradicts") == 1
    assert "had no effect" in appendix
    assert "had no effect" not in cover


def test_a_report_on_part_of_a_contract_or_a_changed_study_says_so(tmp_path):
    first, _, third, *_ = (each.study for each in bayesver.verify(EXAMPLES / "contract.toml").studies)
    bayesver.verify([first, third.replace(requirement={"limit": 90})]).save_report(tmp_path / "r.html")
    cover = parts(tmp_path / "r.html")[0]
    assert "only requirement 1 and 3 of the 5 in contract.toml" in cover
    assert "Requirement 2 was changed in Python" in cover


def test_a_doubtful_acceptance_is_the_first_warning(tmp_path):
    studies = [study("fdr", 0.9, {"trials": 5, "failures": failures}, [{"beta": [90, 2]}]) for failures in (1, 0)]
    bayesver.verify(studies).save_report(tmp_path / "r.html")
    assert parts(tmp_path / "r.html")[0].split("Warning: ")[1].startswith("Requirement 2: This verdict rests")


def test_files_that_are_named_one_by_one_pool_their_details(tmp_path):
    studies = [study("fdr", 0.9).replace(report={"number": "N-1", "dates": dates}) for dates in ("May", "June")]
    bayesver.verify(studies).save_report(tmp_path / "r.html")
    assert all(words in parts(tmp_path / "r.html")[0] for words in ("Number | N-1", "May; June"))


@pytest.mark.parametrize("name", ["r.docx", "r.txt"])
def test_an_ending_that_cannot_be_honoured_is_refused(cli, name):
    outcome = cli("verify", EXAMPLES / "pump-mtbf.toml", "--report", name)
    assert (outcome.status, outcome.out, list(Path().iterdir())) == (2, "", [])
    assert ".html or .pdf" in outcome.err


def test_a_pdf_without_a_browser_says_so(cli, monkeypatch):
    monkeypatch.delenv("BAYESVER_BROWSER", raising=False)
    monkeypatch.setattr("shutil.which", lambda name: None)
    outcome = cli("verify", EXAMPLES / "pump-mtbf.toml", "--report", "r.pdf")
    assert (outcome.status, list(Path().iterdir())) == (2, [])
    assert "Chrome, Edge or Chromium, and none was found" in outcome.err


def test_a_browser_that_fails_leaves_an_earlier_pdf(cli, monkeypatch):
    Path("r.pdf").write_text("earlier")
    monkeypatch.setenv("BAYESVER_BROWSER", "false")
    assert "did not print" in cli("verify", EXAMPLES / "pump-mtbf.toml", "--report", "r.pdf").err
    assert Path("r.pdf").read_text() == "earlier"
