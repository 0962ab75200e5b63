import re
import string
from pathlib import Path

import pytest
from catalogue_support import CATALOGUES, read_catalogue, sentences_in_the_code
from support import EXAMPLES, study

import bayesver
from bayesver.core.languages import LANGUAGES
from bayesver.families import FAMILIES
from bayesver.reports.language import catalogue

SEQUENTIAL = {"criterion": "sequential", "consumer_risk": 0.1, "producer_risk": 0.1}
NAMES_AND_KEYS = """
    Land MIL-HDBK- Beta Gamma Normal InvGamma Anderson-Darling PyMC R-hat Python SHA- HTML bayesver reproduce numpy
    scipy matplotlib vague_weight consumer_risk requirement exact features cosine-entropy dempster yager pcr mutual
    murphy jousselme lance cosine divergence verify plan format metric limit confidence target
"""


def fields(sentence):
    return {(name, form) for _, name, form, _ in string.Formatter().parse(sentence) if name}


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_every_sentence_is_translated_with_its_own_fields(path):
    translated = {each.id: each for each in read_catalogue(path) if each.id}
    assert translated.keys() == {each.id for each in sentences_in_the_code() if each.id}, "run `make messages`"
    for message in translated.values():
        english, own = (message.id[1], message.string[0]) if message.pluralizable else (message.id, message.string)
        assert own, english
        assert not message.fuzzy, english
        assert fields(own) == fields(english), english


def test_every_language_has_a_catalogue_and_every_family_its_terms():
    assert {"en", *(path.stem for path in CATALOGUES)} == set(LANGUAGES)
    terms = [
        word
        for family in FAMILIES
        for word in (family.sizes.key.replace("_", " "), *(each.label for each in family.metrics))
    ]
    assert [word for word in terms if catalogue("zh").gettext(word) == word] == []


@pytest.mark.parametrize(
    ("command", "tested"),
    [
        (bayesver.verify, study("fdr", 0.9, {"trials": 9, "failures": 1}, [{"beta": [90, 2]}, {"beta": [9, 2]}])),
        (bayesver.verify, study("max_repair", 60, {"times": [20, 25, 31, 44, 0.01, 28]}, consumer_risk=0.1)),
        (bayesver.verify, [study("mtbf", 500, {"time": 900, "failures": 6}, target=900), study("fir", 0.9)]),
        (bayesver.plan, study("mtbf", 100, {"time": 90, "failure_times": [70]}, target=300, plan=SEQUENTIAL)),
        (bayesver.plan, study("mttr", 45, {"times": [20, 31, 26]}, target=30, plan=SEQUENTIAL | {"log_sd": 0.5})),
        (bayesver.plan, study("mttr", 50, plan={"criterion": "confidence", "assumed": 40, "log_sd": 0.3})),
        (
            bayesver.plan,
            study(
                "fdr",
                0.8,
                {"trials": 9, "failures": 1},
                target=0.95,
                plan=SEQUENTIAL,
            ),
        ),
    ],
)
def test_no_english_word_is_left_in_a_page_or_its_plots(tmp_path, command, tested):
    command(tested).save_report(tmp_path / "r.html", language="zh")
    page = re.sub(
        r"<(style|pre)>.*?</\1>|<[^>]*>|\b[0-9a-f]{16,64}\b",
        " ",
        (tmp_path / "r.html").read_text("utf-8"),
        flags=re.DOTALL,
    )
    assert (
        set(re.findall(r"[A-Za-z][A-Za-z_-]{2,}", page)) - {*NAMES_AND_KEYS.split(), "beta", "save", "gt", "lt"}
        == set()
    )


def test_the_option_the_studys_own_language_and_json(cli):
    pump = EXAMPLES / "pump-mtbf.toml"
    assert cli("verify", pump, "--language", "zh").out.startswith("接收：平均故障间隔时间不低于 500 h")
    assert "使用方风险" in cli("plan", EXAMPLES / "sequential-plan.toml", "--language", "zh").out
    assert cli("verify", pump, "--language", "zh", "--json").json == cli("verify", pump, "--json").json
    Path("study.toml").write_text(pump.read_text() + '\n[report]\nlanguage = "zh"')
    assert cli("verify", "study.toml").out.startswith("接收")
    assert cli("verify", "study.toml", "--language", "en").out.startswith("ACCEPT")
    assert cli("verify", pump, "--language", "fr").status == 2


def test_a_subject_without_a_translation_refuses_one(tmp_path):
    with pytest.raises(bayesver.InputError, match="only verdicts and plans"):
        bayesver.fuse(EXAMPLES / "fault-diagnosis.toml").save_report(tmp_path / "r.html", language="zh")
