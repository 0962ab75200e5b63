import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES

FDR = 'format = 1\n[requirement]\nmetric = "fdr"\nlimit = 0.9\nconfidence = 0.9\n'
MTTR = FDR.replace("fdr", "mttr")
SOURCE = '[[source]]\nname = "lab"\n'


def write(text, name="study.toml"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def with_failures(failures):
    return f"{FDR}[data]\ntrials = 40\nfailures = {failures}\n"


@pytest.mark.parametrize(("failures", "status", "word"), [(0, 0, "ACCEPT"), (4, 4, "INCONCLUSIVE"), (12, 3, "REJECT")])
def test_the_verdict_comes_first_and_sets_the_status(cli, failures, status, word):
    outcome = cli("verify", write(with_failures(failures)))
    first, second = outcome.out.splitlines()[:2]
    assert (outcome.status, outcome.err) == (status, "")
    assert (first.startswith(f"{word}: "), "the fault detection rate" in first) == (True, True)
    assert second.startswith("Measured:")


def test_several_studies_report_the_first_of_2_3_4_0(cli):
    accept, unsure, reject, bad = (write(with_failures(count), f"{count}.toml") for count in (0, 4, 12, 99))
    assert [cli("verify", accept, *others).status for others in ([accept], [unsure], [unsure, reject])] == [0, 4, 3]
    outcome = cli("verify", reject, bad, accept, "--json")
    assert outcome.status == 2
    assert [entry["verdict"] for entry in outcome.json["studies"]] == ["reject", None, "accept"]


def test_an_endless_tail_is_null_in_json(cli):
    outcome = cli("verify", write(MTTR + "[data]\ntimes = [1, 900]"), "--json")
    assert outcome.json["estimate"]["p95"] is None
    assert "infinity" in cli("verify", "study.toml").out


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (with_failures(41), "data.failures is 41, more than trials (40)"),
        (with_failures(1.5), "data.failures is 1.5, but must be a whole number"),
        (with_failures("true"), "data.failures is true, but must be a number"),
        (with_failures('"1"'), "without quotes"),
        (with_failures("nan"), "finite"),
        (with_failures("1,5"), "line 8"),
        (FDR + "[data]\ntrials = 4", "data.failures is missing"),
        (FDR + "[data]\ntimes = [4]", "data.times belongs to a repair-time study"),
        (FDR + "[[data]]\ntrials = 4", "must be one table"),
        (FDR + "target = 0.85", "requirement.target is 0.85, but must be better than the limit"),
        (FDR + "percentile = 0.9", '"max_repair"'),
        (FDR + "confidense = 1", 'Did you mean "confidence"'),
        (FDR + "[fusoin]", 'Did you mean "fusion"'),
        (
            FDR.replace("limit = 0.9", "limit = 95"),
            "requirement.limit is 95, but must be between 0 and 1. For 95%, write 0.95",
        ),
        (FDR.replace("confidence = 0.9", "confidence = 0.1"), "If that is the risk, write 0.9"),
        (FDR.replace("fdr", "mtr"), 'Did you mean "mttr"'),
        (FDR.replace("format = 1", ""), "format is missing"),
        (FDR.replace("format = 1", "format = 2"), "Upgrade"),
        (MTTR + "[data]\ntimes = [30, 0]", "data.times item 2 is 0, but must be above 0"),
        (MTTR + '[data]\nfile = "gone.csv"', 'file "gone.csv": there is no such file'),
        (MTTR + '[data]\nfile = "C:\\Users\\log.csv"', "forward slashes"),
        (MTTR + '[data]\nfile = "logs\\new.csv"', "forward slashes"),
        (MTTR + SOURCE + "beta = [9, 1]", 'source "lab": beta belongs to a pass/fail study'),
        (MTTR + SOURCE + "times = [5]", "shows no spread"),
        (MTTR + SOURCE + "log_mean = { mean = 3, sd = 0.1 }", "data.known_log_sd"),
        (MTTR + SOURCE + "summary = { count = 3, log_mean = 45, log_sd = 1 }", "Take natural logarithms"),
        (MTTR + SOURCE + "summary = { count = 3, logmean = 4, log_sd = 1 }", 'Did you mean "log_mean"'),
        (FDR + SOURCE, "State a pass/fail source by"),
        (FDR + SOURCE + "estimate = 0.9\nbeta = [9, 1]", "takes one form"),
        (FDR + SOURCE + "estimate = 0.9\nconfidence = 0.9", "confidence does not go with estimate"),
        (FDR + SOURCE + "interval = [0.9]\nconfidence = 0.9", "[low, high]"),
        (FDR + SOURCE + "groups = [[9, 1], [2, 9]]", "groups item 2 is [2, 9]"),
        (FDR + SOURCE + "groups = [[29, 0], [29, 29]]", "too scattered"),
        (FDR + (SOURCE + "estimate = 0.9\n") * 2, "more than one source"),
        (FDR + '[source]\nname = "lab"', "double brackets"),
        (FDR + SOURCE + 'estimate = 0.9\n[fusion]\nmethod = "given"', "weight is missing"),
        (FDR + SOURCE + 'estimate = 0.9\n[fusion]\nmethod = "agreement"', "requirement.target is missing"),
        (FDR + SOURCE + "estimate = 0.9\nscores = [10]", "must be from 1 to 9"),
        (
            FDR + SOURCE + 'estimate = 0.9\n[fusion]\nmethod = "given"\n[[fusion.evidence]]\nname = "e"\nmass = [0.8]',
            'fusion.evidence "e": mass sums to 0.8',
        ),
        ('title = "é"'.encode("cp1252"), "format is missing"),
    ],
)
def test_bad_input_gets_one_message(cli, text, says):
    outcome = cli("verify", write(text))
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("Error: study.toml: ")
    assert outcome.err.count("\n") == 1
    assert says in outcome.err


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["missing.toml"], "no such file"),
        ([EXAMPLES], "folder"),
        ([EXAMPLES / "stopped-repairs.toml", "--engine", "exact"], "no closed form"),
        ([EXAMPLES / "pump-mtbf.toml", "--engine", "exact", "--save-posterior", "a.nc"], "--engine both"),
        ([EXAMPLES / "pump-mtbf.toml", "--save-posterior", "no/a.nc"], "does not exist"),
    ],
)
def test_bad_arguments(cli, words, says):
    outcome = cli("verify", *words)
    assert outcome.status == 2
    assert says in outcome.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_as_windows_saves_it(cli, encoding):
    text = with_failures(1).replace("fdr", "FDR").replace("0.9", '"90%"').replace("\n", "\r\n")
    assert (
        cli("verify", write(text.encode(encoding)), "--json").json
        == cli("verify", write(with_failures(1)), "--json").json
    )


def test_names_are_shown_as_typed_and_cannot_drive_the_terminal(cli):
    outcome = cli("verify", write(FDR + '[[source]]\nname = "[red]汽轮机 :x: \\u001b[2J"\nestimate = 0.9'))
    assert "[red]汽轮机 :x: \\x1b[2J" in outcome.out


def test_an_exact_verdict_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", "-m", "bayesver", "verify", EXAMPLES / "transceiver.toml"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "scipy.special._ufuncs" in imported
    assert not {name for name in imported if name.startswith(("pymc", "pgmpy", "matplotlib", "arviz", "scipy.stats"))}
