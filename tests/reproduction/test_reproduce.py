import base64
import builtins
import hashlib
import io
import os
import shutil
from pathlib import Path

import pytest
from report_support import AWKWARD_RESULTS
from support import EXAMPLES, ROOT

import bayesver
from bayesver.files.examples import bundled_examples
from bayesver.reports.verification import reasons

EXAMPLE_NAMES = [example.name for example in bundled_examples()]
NETWORK = ROOT / "models" / "human-reliability.toml"


@pytest.fixture
def report(cli):
    """The pump's report, whose study is then gone. Calling it edits the report and checks it."""
    shutil.copy(EXAMPLES / "pump-mtbf.toml", "study.toml")
    cli("verify", "study.toml", "--report", "r.html")
    Path("study.toml").unlink()

    def edited(*changes, count=-1):
        page = Path("r.html").read_text("utf-8")
        for old, new in changes:
            assert old in page
            page = page.replace(old, new, count)
        Path("edited.html").write_text(page, "utf-8")
        return cli("reproduce", "edited.html")

    return edited


@pytest.mark.parametrize("name", EXAMPLE_NAMES)
def test_every_bundled_example_reproduces_without_its_files(cli, name):
    command = cli("example", name, "inputs", "--json").json["run"].split()[1:]
    assert cli(*command, "--report", "r.html").status in (0, 3, 4)
    shutil.rmtree("inputs")
    outcome = cli("reproduce", "r.html", "--json")
    assert (outcome.status, outcome.json["differences"], outcome.json["compared"]) == (0, [], "page")


@pytest.mark.parametrize(
    "command",
    [
        ["verify", EXAMPLES / "contract.toml", EXAMPLES / "transceiver.toml", "--seed", 3, "--language", "zh"],
        ["fuse", EXAMPLES / "fault-diagnosis.toml", "--compare"],
        ["query", NETWORK, "--given", "SP=V", "--target", "ODL", "--alpha", 0.5, "--sensitivity", "ODL=IV"],
        ["query", NETWORK, "--scenarios", "cases.csv", "--target", "ODL"],
        ["life", ROOT / "models" / "aerospace-life.toml", "--train-to", 200],
    ],
)
def test_options_are_part_of_the_run(cli, command):
    Path("cases.csv").write_text("name,SP\nfirst,V\nsecond,\n")
    assert cli(*command, "--report", "r.html").status == 0
    Path("cases.csv").unlink()
    assert cli("reproduce", "r.html", "--json").json["differences"] == []


FROM_PYTHON = {
    **AWKWARD_RESULTS,
    "updated": lambda: bayesver.verify(EXAMPLES / "transceiver.toml").update(times=[1, 2]),
    "replaced": lambda: bayesver.verify(
        bayesver.load_study(EXAMPLES / "transceiver.toml").replace(requirement={"limit": 6})
    ),
    "of a contract": lambda: bayesver.verify(EXAMPLES / "contract.toml").studies[2],
    "trained": lambda: bayesver.life(AWKWARD_RESULTS["life"]().model),
}


@pytest.mark.parametrize("kind", FROM_PYTHON)
def test_reports_from_python_reproduce(cli, kind):
    FROM_PYTHON[kind]().save_report("r.html")
    assert cli("reproduce", "r.html", "--json").json["differences"] == []


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        (">ACCEPT<", ">REJECT<", 'but the inputs give "'),
        ("95.8%", "99.8%", "99.8%"),
        ("<main>", "<main><p>Approved.</p>", 'adds "Approved."'),
        ("</style>", ".caution { display: none }</style>", "markup or style"),
        ("</head>", "<!--><style>p { display: none }</style><!-- --></head>", "markup or style"),
        ("<a download", '<a href="other" download', "not the one"),
        (">limit<", ">goal<", "Picture 1"),
        ('"verdict":"accept"', '"verdict":"reject"', 'verdict is recorded as "reject"'),
        ('"seed":0}', '"seed":0,"progress":true}', "does not have"),
        ('"function":"verify"', '"function":"exec"', "cannot make"),
    ],
)
def test_an_edit_is_caught_and_named(report, old, new, says):
    assert report().status == 0
    outcome = report((old, new), count=1)
    assert outcome.status == 3
    assert says in outcome.out


def test_a_changed_input_is_caught_even_with_its_digest_changed_too(report):
    old = (EXAMPLES / "pump-mtbf.toml").read_bytes()
    new = old.replace(b"failures = 2", b"failures = 9", 1)
    content = tuple(base64.b64encode(each).decode() for each in (old, new))
    digest = tuple(hashlib.sha256(each).hexdigest() for each in (old, new))
    assert "is not the one that the report was written from" in report(content).out
    assert "REJECT" in report(content, digest).out or "INCONCLUSIVE" in report(content, digest).out
    assert report(content, digest).status == 3


def test_another_version_compares_the_results_and_says_so(report, monkeypatch):
    version = bayesver.__version__, "0.1.9"
    monkeypatch.setitem(reasons._HEADLINES, "limit_met", "ACCEPT: in later words, {claim} ({chance}, {needed}).")
    outcome = report(version)
    assert outcome.status == 0
    assert outcome.out.startswith("RESULTS REPRODUCED")
    assert "another version: bayesver 0.1.9" in outcome.out
    assert "results were compared" in outcome.out
    assert "shows the verdicts" in report(version, (">ACCEPT<", ">REJECT<")).out
    assert "shows 99.8" in report(version, ("95.8%", "99.8%")).out
    assert "was changed" in report(version, ("</style>", ".caution { display: none }</style>")).out


def test_on_another_machine_the_words_and_the_style_are_still_compared(report, monkeypatch):
    monkeypatch.setattr("bayesver.reports.style.BLUE", "#000099")
    elsewhere = '"machine":"', '"machine":"other '
    assert "Its pictures were not" in report(elsewhere).out
    assert report(elsewhere).status == 0
    assert "markup or style" in report(elsewhere, ("<main>", "<main hidden>")).out
    assert "more than a drawing" in report(elsewhere, ("</svg>", "<style>p { color: red }</style></svg>")).out


def test_one_name_may_have_had_two_contents(cli):
    text = (EXAMPLES / "pump-mtbf.toml").read_text()
    Path("study.toml").write_text(text)
    earlier = bayesver.load_study("study.toml")
    Path("study.toml").write_text(text.replace("failures = 2", "failures = 9", 1))
    bayesver.verify([earlier, "study.toml"]).save_report("r.html")
    assert cli("reproduce", "r.html").status == 0


def test_it_reads_only_the_report_and_writes_nothing(cli, report, monkeypatch):
    before, touched = sorted(Path().iterdir()), []

    def watched(function):
        return lambda path, *rest, **more: touched.append(str(path)) or function(path, *rest, **more)

    for module, name in ((builtins, "open"), (io, "open"), (os, "stat"), (os, "lstat")):
        monkeypatch.setattr(module, name, watched(getattr(module, name)))
    assert cli("reproduce", "r.html").status == 0
    assert any(path.endswith("r.html") for path in touched)
    assert [path for path in touched if "study.toml" in path] == []
    assert sorted(Path().iterdir()) == before


def test_an_input_that_is_too_large_is_asked_for(cli, monkeypatch):
    monkeypatch.setattr("bayesver.reports.provenance.MOST_BYTES_CARRIED", 5000)
    cli("verify", EXAMPLES / "contract.toml", "--report", "r.html")
    outcome = cli("reproduce", "r.html")
    assert outcome.status == 2
    assert "sonar_records.xlsx" in outcome.err
    assert cli("reproduce", "r.html", "--input", EXAMPLES / "sonar_records.xlsx").status == 0


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"<p>Hello</p>",
        b"%PDF-1.4",
        b"\x89PNG\0\0",
        b"<![x]>",
        b"&#" + b"9" * 5000 + b";",
        b"<div data-bayesver='{'>",
        b"<i data-bayesver='[]'>",
    ],
)
def test_what_is_no_report_of_ours_is_bad_input(cli, content):
    Path("r.html").write_bytes(content)
    outcome = cli("reproduce", "r.html")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
