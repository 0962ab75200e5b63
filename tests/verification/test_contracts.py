import shutil
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, study

import bayesver

STUDY = """
requirement = {{ metric = "fdr", limit = 0.9, target = 0.97, confidence = 0.9 }}
data = {{ trials = 40, failures = {failures} }}
"""
FAILURES = {"accept": 0, "inconclusive": 4, "reject": 12}


def contract(*verdicts, top=""):
    studies = "".join("[[study]]" + STUDY.format(failures=FAILURES[verdict]) for verdict in verdicts)
    Path("contract.toml").write_text(f"format = 1\n{top}\n{studies}")
    return "contract.toml"


@pytest.mark.parametrize(
    ("verdicts", "overall", "status"),
    [
        (("accept", "accept"), "accept", 0),
        (("accept", "inconclusive"), "inconclusive", 4),
        (("inconclusive", "reject", "accept"), "reject", 3),
    ],
)
def test_the_overall_verdict_of_a_file_a_list_and_several_files(cli, verdicts, overall, status):
    outcome = cli("verify", contract(*verdicts))
    assert (outcome.status, outcome.out.split(":")[0]) == (status, overall.upper())
    listed = bayesver.verify([study("fdr", 0.9, {"trials": 40, "failures": FAILURES[each]}) for each in verdicts])
    assert (listed.verdict, tuple(each.verdict for each in listed.studies)) == (overall, verdicts)
    assert tuple(listed.to_frame()["verdict"]) == verdicts
    for each in verdicts:
        Path(f"{each}.toml").write_text("format = 1" + STUDY.format(failures=FAILURES[each]))
    assert cli("verify", *(f"{each}.toml" for each in verdicts), "--json").json["verdict"] == overall


def test_a_study_in_a_contract_gives_what_it_gives_alone(cli):
    Path("parts").mkdir()
    for name in ("transceiver.toml", "transceiver_repair_hours.csv"):
        shutil.copy(EXAMPLES / name, "parts")
    Path("contract.toml").write_text('format = 1\n[[study]]\npath = "parts/transceiver.toml"')
    (inside,) = cli("verify", "contract.toml", "--json").json["studies"]
    assert inside == cli("verify", "parts/transceiver.toml", "--json").json


def test_the_suppliers_overall_risk_matches_simulated_contracts(cli):
    result = bayesver.verify(contract("accept", "accept", "accept"))
    accepted = [
        failures
        for failures in range(41)
        if bayesver.verify(study("fdr", 0.9, {"trials": 40, "failures": failures})).verdict == "accept"
    ]
    passes = np.isin(np.random.default_rng(0).binomial(40, 0.03, (100_000, 3)), accepted)
    assert result.risks.producer == pytest.approx(1 - passes.all(axis=1).mean(), abs=0.005)
    assert result.risks.producer_at_least == pytest.approx(1 - passes.mean(), abs=0.005)
    assert f"{result.risks.producer:.1%} of the time" in str(result)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("study = []", "study is [], but needs at least 1 item"),
        ('[[study]]\ntitle = "MTBF"', 'study 1 ("MTBF"): requirement is missing'),
        ('[[study]]\npath = "gone.toml"', 'study 1 ("gone.toml"): there is no such file'),
        ('[[study]]\npath = "contract.toml"', "another contract"),
        ('[[study]]\npath = "a.toml"\nunit = "h"', "both path and unit"),
        ('[report]\nlanguage = "fr"\n[[study]]\npath = "a.toml"', 'report.language is "fr"'),
        ('[report]\nbuyer = "x"\n[[study]]\npath = "a.toml"', "report.buyer is not a known key"),
        ("[[study]]\nreport = {}", "a contract has one for all"),
    ],
)
def test_a_bad_contract_gets_one_message_and_no_verdict(cli, text, says):
    Path("contract.toml").write_text(f"format = 1\n{text}")
    outcome = cli("verify", "contract.toml", "--report", "r.html")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert says in outcome.err
    assert not Path("r.html").exists()


def test_only_verify_takes_a_contract(cli):
    assert "this is a contract" in cli("plan", contract("accept")).err
    assert "this is a contract" in cli("verify", "contract.toml", "--save-posterior", "a.nc").err


def test_a_studys_report_details_survive_saving(tmp_path):
    tested = study("fdr", 0.9).replace(report={"number": 14, "signatures": ["Buyer"]})
    tested.replace(report={"customer": "Navy"}).save(tmp_path / "study.toml")
    assert bayesver.load_study(tmp_path / "study.toml").to_dict()["report"] == {
        "number": "14",
        "customer": "Navy",
        "signatures": ["Buyer"],
    }
