import hashlib
import html
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from report_support import AWKWARD, AWKWARD_RESULTS, COMMANDS
from support import EXAMPLES, FAR_APART, REPAIR_SOURCES, study, verify

import bayesver
from bayesver.reports.subjects import pictures_of

plt.switch_backend("agg")


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("kind", AWKWARD_RESULTS)
def test_names_appear_as_typed_in_the_terminal_the_notebook_and_plots(kind):
    result = AWKWARD_RESULTS[kind]()
    fragment, drawn = result._repr_html_(), ""
    assert "<b>" not in fragment
    assert "<svg" in fragment
    for name in pictures_of(result):
        figure, ax = plt.subplots()
        assert result.plot(ax, kind=name) is ax
        figure.canvas.draw()  # a name read as mathematics would fail here
        drawn += " ".join(text.get_text() for text in figure.findobj(Text))
        assert not ax.axison or ax.get_xlabel()
        plt.close(figure)
    for name in AWKWARD:
        assert name in str(result)
        assert name in html.unescape(fragment)
        assert name in drawn or kind in ("plan", "life")  # their pictures have no names


def test_plot_makes_its_own_axes_and_offers_its_kinds():
    result = verify("fdr", 0.9, {"trials": 9, "failures": 0}, FAR_APART)
    assert result.plot().get_xlabel() == "Fault detection rate (0 to 1)"
    plt.close("all")
    with pytest.raises(bayesver.InputError, match='Did you mean "curve"'):
        result.plot(kind="curves")


@pytest.mark.parametrize(
    "arguments",
    [
        ("mtbf", 500),
        ("fdr", 0.9),
        ("mttr", 50, {"times": [30]}),
        ("mttr", 50, {"times": [1, 900]}),
        ("max_repair", 50, None, REPAIR_SOURCES),
        ("mttr", 50, {"summary": {"count": 9, "log_mean": 3, "log_sd": 0.4}}, REPAIR_SOURCES),
        ("fdr", 0.99999, {"trials": 10**6, "failures": 3}, [{"beta": [9, 9]}]),
        ("false_alarm_rate", 0.02, {"trials": 3, "failures": 3}),
        ("mtbf", 500, {"time": 10, "failures": 0}),
    ],
)
def test_edge_cases_have_a_report(tmp_path, arguments):
    result = verify(*arguments)
    result.save_report(tmp_path / "r.html")
    assert result.verdict.upper() in (tmp_path / "r.html").read_text("utf-8")


def test_a_fixed_plan_has_a_report(tmp_path):
    bayesver.plan(study("mttr", 50, plan={"criterion": "confidence", "assumed": 40, "log_sd": 0.3})).save_report(
        tmp_path / "r.html"
    )
    assert "Classical" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["stopped-repairs", "pump-mtbf"])
def test_pymc_adds_its_diagnostics_and_a_predictive_check(cli, name):
    cli("verify", EXAMPLES / f"{name}.toml", "--engine", "pymc", "--report", "r.html")
    assert all(words in Path("r.html").read_text("utf-8") for words in ("R-hat", "Posterior predictive check", "arviz"))


def test_the_report_repeats_and_holds_its_inputs(cli):
    texts = []
    for _ in range(2):
        assert cli(*COMMANDS["verify"], "--seed", 7, "--report", "r.html").err == "Wrote r.html\n"
        texts.append(html.unescape(Path("r.html").read_text("utf-8")))
    assert texts[0] == texts[1]
    assert "--seed 7" in texts[0]
    for name in ("transceiver.toml", "transceiver_repair_hours.csv"):
        assert (EXAMPLES / name).read_text() in texts[0]
        assert hashlib.sha256((EXAMPLES / name).read_bytes()).hexdigest() in texts[0]


def test_the_inputs_are_shown_as_they_were_read(tmp_path):
    path = Path(shutil.copy(EXAMPLES / "pump-mtbf.toml", tmp_path))
    result = bayesver.verify(path).update(time=77, failures=0)
    path.write_text("changed")
    result.save_report(tmp_path / "r.html")
    assert all(words in (tmp_path / "r.html").read_text("utf-8") for words in ("time = 2400", "time = 77"))


def test_a_long_test_adds_only_its_log_to_a_report_of_under_1_mb(tmp_path):
    np.savetxt(tmp_path / "log.csv", np.random.default_rng(0).lognormal(3, 0.5, 50_000))
    verify("mttr", 50, {"file": tmp_path / "log.csv"}, REPAIR_SOURCES * 30).save_report(tmp_path / "r.html")
    carried = (tmp_path / "log.csv").stat().st_size * 4 / 3
    assert (tmp_path / "r.html").stat().st_size - carried < 1_000_000


def test_several_studies_open_with_a_table(cli):
    cli("verify", EXAMPLES / "pump-mtbf.toml", EXAMPLES / "turbo-generator.toml", "--report", "r.html")
    first_table = Path("r.html").read_text("utf-8").split("</table>")[0]
    assert "MTBF ≥ 500 h" in first_table
    assert "Fault detection rate ≥ 0.9" in first_table


def test_a_failed_run_leaves_an_earlier_report_and_the_inputs_alone(cli):
    Path("r.html").write_text("earlier")
    assert cli("verify", "gone.toml", "--report", "r.html").status == 2
    assert cli("verify", EXAMPLES / "pump-mtbf.toml", "gone.toml", "--report", "r.html").status == 2
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("r.html", "earlier")]
    cli("example", "transceiver")
    Path("transceiver_repair_hours.csv").rename("hours")
    Path("transceiver.toml").write_text(
        Path("transceiver.toml").read_text().replace("transceiver_repair_hours.csv", "hours")
    )
    assert "never overwrites" in cli("verify", "transceiver.toml", "--report", "hours").err
    assert "two outputs" in cli("verify", "transceiver.toml", "--report", "a", "--save-posterior", "a").err


@pytest.mark.parametrize(
    ("kind", "cell", "expected"),
    [
        ("verify", ("汽轮机", "posterior_weight"), lambda result: result.posterior.weights["汽轮机"]),
        ("plan", (20, "reject"), lambda result: result.reject[19]),
        ("fuse", ("[red]", "plausibility"), lambda result: result.plausibility["[red]"]),
        ("compare", ("yager", "[red]"), lambda result: result.rules["yager"].pignistic["[red]"]),
        ("query", (("top", "[red]"), "upper"), lambda result: result.marginals["top"].upper[1]),
        ("system", ("[red]", "importance"), lambda result: result.units[2].importance),
        ("life", (2, "converted"), lambda result: result.environments[1].converted[0]),
    ],
)
def test_each_result_has_its_table_as_a_frame(kind, cell, expected):
    result = AWKWARD_RESULTS[kind]()
    assert result.to_frame().loc[cell] == expected(result)
