"""Computing code gives codes and values. Reports give the sentences, in any language."""

import ast
import gettext
import re

import pytest
from report_support import AWKWARD_RESULTS
from support import EXAMPLES, ROOT, verify

import bayesver
from bayesver.networks.compiled.engine import Engine
from bayesver.reports.language import in_language
from bayesver.reports.notices import WORDINGS
from bayesver.reports.subjects import summary_of

PACKAGE = ROOT / "bayesver"


def computing_code():
    presenting = ("reports", "cli")
    files = [path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] not in presenting]
    return [node for path in files for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def test_every_code_has_a_wording_and_every_wording_a_use():
    nodes = computing_code()
    calls = [each for each in nodes if isinstance(each, ast.Call) and each.args]
    given = [each.args[0] for each in calls if re.search(r"\b(notice|warn)$", ast.unparse(each.func))]
    assert {each.value for each in given if isinstance(each, ast.Constant)} - set(WORDINGS) == set()
    constants = {each.value for each in nodes if isinstance(each, ast.Constant)}
    assert {code for code in WORDINGS if code.removeprefix("stage_") not in constants} == set()


def test_the_json_pairs_each_warning_and_note_with_its_notice():
    result = verify("fdr", 0.9, {"trials": 40, "failures": 20}, [{"trials": 200, "failures": 2, "weight": 1}])
    content = result.to_dict()
    assert len(content["notices"]) == len(content["warnings"]) == len(result.warnings)
    assert len(content["note_notices"]) == len(content["notes"]) > 0
    first = content["notices"][0]
    assert (first["code"], first["values"]["source"], first["values"]["side"]) == ("source_contradicted", "s1", "bad")
    assert content["warnings"][0].startswith('The test contradicts source "s1"')


class Marked(gettext.NullTranslations):
    """A language that is English in brackets."""

    def gettext(self, message):
        return f"⟦{message}⟧"

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)


@pytest.mark.parametrize(
    ("command", "name"),
    [(bayesver.verify, "transceiver"), (bayesver.verify, "pump-mtbf"), (bayesver.plan, "sequential-plan")],
)
def test_a_language_is_one_catalogue(command, name):
    result = command(EXAMPLES / f"{name}.toml")
    english = result.warnings
    with in_language(Marked()):
        blocks = summary_of(result)
        assert result.warnings == english
    text = " ".join(" ".join(block.headings) if hasattr(block, "headings") else block.text for block in blocks)
    while (shorter := re.sub("⟦[^⟦⟧]*⟧", "", text)) != text:
        text = shorter
    assert re.findall("[A-Za-z]+", text) == []


def test_presentation_reads_no_private_member():
    private = [
        f"{path.name}: {ast.unparse(node)}"
        for folder in ("reports", "cli", "web")
        for path in (PACKAGE / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr) and ast.unparse(node.value) != "self"
    ]
    assert private == []


def test_a_networks_report_runs_no_inference(monkeypatch, tmp_path):
    results = [AWKWARD_RESULTS["query"](), bayesver.query(ROOT / "models" / "human-reliability.toml", targets="ODL")]
    monkeypatch.delattr(Engine, "__init__")
    monkeypatch.delattr(Engine, "posterior")
    for result in results:
        result.save_report(tmp_path / "report.html")
        assert set(result.neighbourhood) == set(result.model.nodes)
