"""Reports as the installed browser prints them."""

import re
import unicodedata
from pathlib import Path

import pypdf
import pytest
from report_support import AWKWARD
from support import EXAMPLES, study

import bayesver
from bayesver.reports.pdf import renumbered

ON_THE_COVER = {"en": ("ACCEPT: all 5", "Name, signature"), "zh": ("全部5项", "签字")}


def pages(path):
    """The text of each, without blanks."""
    texts = (unicodedata.normalize("NFKC", page.extract_text()) for page in pypdf.PdfReader(path).pages)
    return ["".join(text.split()) for text in texts]


@pytest.mark.parametrize("language", ON_THE_COVER)
def test_five_requirements_print_to_at_most_9_pages_with_the_cover_on_the_first(cli, language):
    assert cli("verify", EXAMPLES / "contract.toml", "--language", language, "--report", "r.pdf").status == 0
    cover, *rest = pages("r.pdf")
    assert len(rest) <= 8
    for text in (*ON_THE_COVER[language], "SS-2026-014", "5. Time between", "2,350", "For the customer"):
        assert "".join(text.split()) in cover
    assert "1.Faultdetection" in rest[0][:30]


@pytest.mark.parametrize("language", ON_THE_COVER)
def test_a_cover_with_many_warnings_and_long_details_stays_on_one_page(tmp_path, language):
    report = dict.fromkeys(("number", "customer", "supplier", "equipment", "dates"), "A long name for the cover " * 2)
    report["signatures"] = ["One", "Two", "Three", "Last signer"]
    studies = [
        study("fdr", 0.9, {"trials": 9 + at, "failures": 0}, [{"estimate": 0.999}, {"beta": [9, 90 + at]}])
        for at in range(5)
    ]
    result = bayesver.verify(
        [each.replace(report=report, title="Fault detection of the main processing cabinet") for each in studies]
    )
    assert len(result.warnings) >= 10
    result.save_report(tmp_path / "r.pdf", language=language)
    cover, *rest = pages(tmp_path / "r.pdf")
    assert "Lastsigner" in cover
    assert len(rest) <= 8


def test_a_plan_is_signed_on_its_first_page_and_prints_the_same_twice(cli):
    printed = []
    for _ in range(2):
        cli("plan", EXAMPLES / "sequential-plan.toml", "--report", "r.pdf")
        printed.append(Path("r.pdf").read_bytes())
    assert "Checkedby" in pages("r.pdf")[0]
    assert printed[0] == printed[1]


def test_a_pdf_does_not_depend_on_how_the_browser_numbered_its_nodes(cli):
    cli("plan", EXAMPLES / "sequential-plan.toml", "--report", "r.pdf")
    printed = Path("r.pdf").read_bytes()
    shifted = re.sub(rb"\(node(\d{8})\)", lambda found: b"(node%08d)" % (9000 - int(found[1])), printed)
    assert shifted != printed
    assert renumbered(shifted) == printed


def test_users_text_stays_text_in_the_details_and_an_input_downloads_whole(visit, tmp_path):
    texts = [*AWKWARD, "'><script>alert(1)</script>", '"><img src=x>']
    report = dict(zip(("number", "customer", "supplier", "equipment", "dates"), texts, strict=False))
    studies = bayesver.verify(EXAMPLES / "contract.toml").studies
    changed = [
        each.study.replace(title=text, report={**report, "signatures": texts})
        for each, text in zip(studies, texts[1:], strict=True)
    ]
    bayesver.verify(changed).save_report(tmp_path / "r.html")
    for width in (390, 1280):
        page = visit((tmp_path / "r.html").as_uri(), width)
        assert page.evaluate("document.documentElement.scrollWidth") == width
    assert (page.errors, page.locator("b, script, img").count()) == ([], 0)
    assert sorted(page.locator("dd").all_inner_texts()) == sorted(texts[:5])
    assert page.locator(".signatures strong").all_inner_texts() == texts
    with page.expect_download() as download:
        page.locator("a[download='sonar_records.xlsx']").click()
    assert Path(download.value.path()).read_bytes() == (EXAMPLES / "sonar_records.xlsx").read_bytes()
