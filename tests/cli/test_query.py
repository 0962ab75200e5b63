from pathlib import Path

import pytest
from support import ROOT

PAPER = ROOT / "models" / "human-reliability.toml"
A = '[[node]]\nname = "pump"\nstates = ["fails", "works"]\n'
B = A + 'probabilities = [0.1, 0.9]\n[[node]]\nname = "flow"\nstates = ["lost", "kept"]\nparents = ["pump"]\n'
EXPERTS = '[experts]\nnames = ["x", "y"]\n'


def test_every_kind_of_question_reaches_the_json(cli):
    words = "--given", "SP=V", "--do", "TR = IV", "--likelihood", "CT=0,0,0,1,4", "--target", "ODL", "--alpha", "0.5"
    result = cli("query", PAPER, *words, "--json").json
    assert (result["given"], result["do"], result["alpha"]) == ({"SP": "V"}, {"TR": "IV"}, 0.5)
    assert list(result["marginals"]) == ["ODL"]
    assert result["marginals"]["ODL"]["probability"][:3] == [0, 0, 0]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (A + 'parents = ["pump"]\noutcomes = ["fails", "works"]', "cycle: pump -> pump"),
        (B.replace('["pump"]', '["pmup"]') + 'outcomes = ["lost", "kept"]', 'Did you mean "pump"'),
        (
            B + "probabilities = [0.5, 0.5]",
            'node "flow": probabilities for pump=fails is 0.5, which is the wrong shape',
        ),
        (B + "probabilities = [[0.5, 0.5]]", 'one for each state of "pump"'),
        (B + "probabilities = [[0.5, 0.5], [0.509, 0.5]]", "the row for pump=works sums to 1.009"),
        (B + 'outcomes = ["lost", "kpet"]', 'Did you mean "kept"'),
        (B + "noisy_or = [0.5, 0.5]", "needs one for each"),
        (B.replace('"fails", "works"', '"works", "fails"') + "noisy_or = [0.5]", "Set `active`"),
        (B + "scores = [[2, 3]]", "without parents"),
        (A, "needs a table"),
        (A + "probabilities = [[0.15, 0.1, 0.25], 0.9]", "[0.15, 0.1, 0.25], which is not in order"),
        (A + "probabilities = [[0.1, 0.2, 0.3], [0.1, 0.2, 0.3]]", "sums to 0.2, 0.4, 0.6"),
        (A + "probabilities = [10, 90]", "For 10%, write 0.1"),
        (A + 'probabilities = ["rest", "rest"]', '"rest" 2 times'),
        (A + "probabilites = [0.1, 0.9]", 'Did you mean "probabilities"'),
        (A + "scores = [[2, 3]]", "[experts]"),
        (EXPERTS + A + "scores = [[2, 3]]", "2 experts"),
        (EXPERTS + A + "scores = [[2, 3], [2, 11]]", "from 1 to 10"),
        (EXPERTS + A + "scores = [[2, 3], [1, 1]]", "expert 2 rules out every state"),
        (EXPERTS + "ratings = [[1, 0], [0, 1]]\n" + A + "scores = [[1, 9], [9, 1]]", "total conflict"),
        (EXPERTS + "ratings = [[1]]\n" + A + "scores = [[1, 9], [9, 1]]", "2 rows of 2"),
        ('[therp]\nnode = "pump"\nbasic_hep = 0.1\n' + A + "probabilities = [1, 0]", "five levels"),
        ('extends = "model.toml"', "circle"),
        (f"extends = '{PAPER}'\n[experts]\nnames = ['x', 'y', 'z']", "still has the earlier experts' scores"),
        (B.replace('"fails", "works"', '"fine", "failed"') + "noisy_or = [0.5]", "Set `active`"),
        ('extends = "gone.toml"', 'extends "gone.toml": there is no such file'),
        (f"extends = '{PAPER}'\n[[node]]\nname = \"SPP\"", 'Did you mean "SP"'),
    ],
)
def test_bad_models(cli, text, says):
    Path("model.toml").write_text("format = 1\n" + text)
    outcome = cli("query", "model.toml")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("Error: model.toml: ")
    assert says in outcome.err


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ("--given OLD=I", 'Did you mean "ODL"'),
        ("--given SP=VI", 'node "SP" has no state "VI"'),
        ("--given SP", "NODE=VALUE"),
        ("--given SP=I --given SP=V", "both"),
        ("--given SP=I --do SP=V", "both given and do"),
        ("--given TR=I --given ODL=V", "impossible"),
        ("--likelihood SP=1,2", "needs 5 numbers"),
        ("--likelihood SP=a", "Write numbers"),
        ("--target X", 'no node "X"'),
        ("--alpha 50", "write 0.5"),
    ],
)
def test_bad_questions(cli, words, says):
    outcome = cli("query", PAPER, *words.split())
    assert outcome.status == 2
    assert says in outcome.err


@pytest.mark.parametrize(("ending", "is_warned"), [("xdsl", True), ("bif", False)])
def test_convert_says_which_file_pyagrum_would_misread(cli, tmp_path, ending, is_warned):
    outcome = cli("convert", PAPER, tmp_path / f"n.{ending}", "--vertex", "middle", "--json")
    assert ("give pyAgrum a BIF" in " ".join(outcome.json["warnings"])) == is_warned
