import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import bayesver


def solve(structure, units, **keys):
    tables = [{"name": name, **unit} for name, unit in units.items()]
    return bayesver.system(bayesver.System(structure=structure, units=tables, **keys))


def counts(trials, failures):
    return {"trials": trials, "failures": failures}


def in_series(units, **keys):
    return solve(f"series({', '.join(units)})", units, **keys)


def study(metric, limit, data, sources=(), unit=None, **more):
    requirement = {"metric": metric, "limit": limit, "confidence": 0.9, **more}
    return bayesver.Study(requirement=requirement, data=data, sources=sources, unit=unit)


def codes(result):
    return [each.code for each in result.notices]


def test_two_tested_units_against_quadrature():
    result = in_series({"A": counts(10, 2), "B": counts(10, 0)}, limit=0.8, confidence=0.9)
    expected = integrate.quad(lambda a: stats.beta.pdf(a, 9, 3) * stats.beta.sf(0.8 / a, 11, 1), 0.8, 1)[0]
    assert result.belief == result.plausibility == pytest.approx(expected, abs=result.error)
    assert result.mean == pytest.approx((9 / 12 * 11 / 12,) * 2)
    assert result.classical.bound == pytest.approx(stats.beta.ppf(0.1, 8, 3))  # as 8 passes in 10
    assert (result.verdict, result.reason, result.test_next) == ("inconclusive", "below_confidence", "A")


def test_flat_priors_cannot_reject_units_that_never_failed():
    result = in_series({f"U{at}": counts(50, 0) for at in range(20)}, limit=0.9, confidence=0.9)
    assert (result.verdict, result.reason, codes(result)) == (
        "inconclusive",
        "against_the_test",
        ["flat_priors_decide"],
    )
    assert result.classical.bound == pytest.approx(0.1 ** (1 / 50))


def test_flat_priors_cannot_accept_units_that_never_worked():
    units = {f"U{at}": counts(1, 1) for at in range(20)}
    result = solve(f"parallel({', '.join(units)})", units, limit=0.9, confidence=0.9)
    assert (result.belief > 0.99, result.verdict, result.reason) == (True, "inconclusive", "against_the_test")


def test_an_acceptance_that_imagined_passes_give_says_so():
    units = {f"U{at}": counts(1, 0) for at in range(4)}
    result = solve(f"parallel({', '.join(units)})", units, limit=0.95, confidence=0.9)
    assert (result.verdict, codes(result)) == ("accept", ["flat_priors_decide"])


def test_a_probability_at_the_confidence_is_not_decided_by_luck():
    system = bayesver.System(
        structure="A", units=[{"name": "A", **counts(21, 0)}], limit=0.1 ** (1 / 22), confidence=0.9
    )
    assert {bayesver.system(system, seed=seed, draws=2000).reason for seed in range(20)} == {"within_sampling_error"}


def test_the_stated_error_covers_the_truth():
    system = bayesver.System(structure="A", units=[{"name": "A", **counts(20, 1)}], limit=0.85)
    results = [bayesver.system(system, seed=seed, draws=500) for seed in range(200)]
    assert np.mean([abs(each.belief - stats.beta.sf(0.85, 20, 2)) <= each.error for each in results]) >= 0.98


def test_intervals_decide_by_belief_and_plausibility():
    units = {"A": {"reliability": [0.9, 0.99]}, "B": counts(1000, 5)}
    verdicts = [in_series(units, limit=limit, confidence=0.9).verdict for limit in (0.88, 0.95, 0.99)]
    assert verdicts == ["accept", "inconclusive", "reject"]


def test_the_unit_to_test_next_is_where_a_trial_gains_most():
    result = in_series({"long": counts(2000, 400), "short": counts(100, 0), "wide": {"reliability": [0.999, 0.9991]}})
    assert (result.test_next, result.ranking) == ("short", ("long", "short", "wide"))


def test_rates_blocks_and_plain_numbers():
    units = {"power": {"reliability": "99%"}, **{name: {"failure_rate": 0.001} for name in "ABC"}}
    blocks = {"cooling": "at_least(2, A, pump, C)", "pump": "B"}
    result = solve("parallel(series(power, cooling), series(cooling, power))", units, blocks=blocks, mission_time=100)
    assert result.range[0] == pytest.approx(0.99 * stats.binom.sf(1, 3, math.exp(-0.1)))
    assert result.ranking[-1] == "power"


def test_blocks_that_double_at_each_level_stay_small(tmp_path):
    blocks = {f"b{at}": f"parallel(series(b{at + 1}, A), series(b{at + 1}, B))" for at in range(60)} | {"b60": "C"}
    result = solve("b0", {name: {"reliability": 0.9} for name in "ABC"}, blocks=blocks)
    assert result.range[0] == pytest.approx(0.9 * 0.99)
    result.save_report(tmp_path / "report.html")


@pytest.mark.parametrize(
    ("given", "to_limit"),
    [
        (study("reliability", 0.9, counts(40, 3), [{"name": "old", "beta": [90, 4]}]), lambda limit: limit),
        (
            study("mtbf", 500, {"time": 2400, "failures": 2}, [{"name": "old", "gamma": [3, 900]}]),
            lambda limit: -50 / math.log(limit),
        ),
        (study("failure_rate", 0.002, {"time": 2400, "failures": 2}), lambda limit: -math.log(limit) / 50),
        (study("mission_reliability", 0.9, {"time": 2400, "failures": 2}, mission_time=25), math.sqrt),
        (
            study("b_life", 40, {"times": [90, 150], "stopped": [160] * 3}, fraction=0.1, shape=2),
            lambda limit: 50 * math.sqrt(math.log(0.9) / math.log(limit)),
        ),
    ],
)
def test_a_unit_has_its_studys_posterior(given, to_limit):
    result = solve("A", {"A": {"study": given}}, limit=0.93, mission_time=50)
    expected = bayesver.verify(given).posterior.probability_of_meeting(to_limit(0.93))
    assert result.belief == pytest.approx(expected, abs=result.error)
    assert result.mean_failure_probability == pytest.approx(result.uncertainty.mean, abs=result.uncertainty.mean_error)
    drawn = result.model.units[0].distribution.draw(np.random.default_rng(0), 400_000)
    assert result.model.units[0].distribution.variance == pytest.approx(drawn.var(), rel=0.02)


def test_units_of_one_study_share_their_unknown_reliability():
    shared = {"study": study("reliability", 0.5, counts(3, 1))}
    result = solve("parallel(A, B)", {"A": shared, "B": shared})
    assert result.mean_failure_probability[0] == pytest.approx(
        stats.beta.moment(2, 2, 3), abs=result.uncertainty.mean_error
    )
    assert "study_shared" in codes(result)


def test_a_system_cannot_accept_what_only_the_vague_component_gives():
    bad = study("mtbf", 1000, {"time": 1700, "failures": 0}, [{"name": "bad", "time": 1000, "failures": 50}])
    assert bayesver.verify(bad).reason == "vague_only"
    result = solve("A", {"A": {"study": bad}}, mission_time=10, limit=math.exp(-0.01), confidence=0.9)
    assert (result.belief > 0.9, result.verdict, result.reason) == (True, "inconclusive", "vague_only")


def test_an_acceptance_that_needs_the_sources_says_so():
    helped = study("reliability", 0.9, counts(10, 0), [{"name": "old", "beta": [99, 1]}])
    result = solve("A", {"A": {"study": helped}}, limit=0.9, confidence=0.9)
    assert (result.verdict, result.notices[0].values["alone"]) == ("accept", pytest.approx(1 - 0.9**11, abs=0.005))


def test_a_report_carries_the_studies_and_their_logs(cli):
    Path("parts").mkdir()
    Path("parts/log.csv").write_text("result\n" + "pass\n" * 30)
    requirement = 'requirement = {metric = "reliability", limit = 0.9, confidence = 0.9}'
    Path("parts/a.toml").write_text(f'format = 1\n{requirement}\ndata = {{file = "log.csv"}}')
    Path("s.toml").write_text(
        'format = 1\nstructure = "A"\nlimit = 0.999\nunit = [{name = "A", study = "parts/a.toml"}]'
    )
    assert cli("system", "s.toml", "--confidence", "0.9").status == 4
    assert cli("system", "s.toml", "--limit", "0.9", "--confidence", "0.9", "--report", "r.html").status == 0
    Path("parts").rename("gone")
    assert cli("reproduce", "r.html").status == 0


HOURS, MINUTES = (study("mtbf", 500, {"time": 2400, "failures": 2}, unit=unit) for unit in ("h", "min"))


@pytest.mark.parametrize(
    ("unit", "keys", "says"),
    [
        ({}, {}, "needs one of intervals"),
        ({"reliability": 0.9, "failure_probability": 0}, {}, "also has failure_probability"),
        ({"reliability": 90}, {}, "For 90%, write 0.9"),
        ({"reliability": [0.9, 0.8]}, {}, "smaller first"),
        ({"trials": 10}, {}, "failures is missing"),
        (counts(10, 12), {}, "more than its trials"),
        ({"failure_rate": 0.001}, {}, "no mission_time"),
        ({"study": HOURS}, {}, "mission_time"),
        ({"study": study("mttr", 60, {"times": [30, 40, 50]})}, {}, "gives no reliability"),
        ({"study": study("false_alarm_rate", 0.1, counts(10, 0))}, {}, "gives no reliability"),
        ({"study": "missing.toml"}, {}, 'study "missing.toml": there is no such file'),
        ({"reliability": 0.9}, {"confidence": 0.9}, "needs a limit"),
        ({"reliability": 0.9}, {"limit": 0.9, "failure_limit": 0.1}, "Keep one"),
        ({"reliability": 0.9}, {"blocks": {"A": "A"}}, "more than one unit or block"),
        ({"reliability": 0.9}, {"blocks": {"x": "series(y, A)", "y": "x"}}, "holds itself"),
        ({"reliability": 0.9}, {"blocks": {"x": "series(A, B)"}}, 'block "x": structure'),
    ],
)
def test_bad_input(unit, keys, says):
    with pytest.raises(bayesver.InputError, match=says):
        solve("A", {"A": unit}, **keys)


def test_studies_in_different_units_of_time_are_refused():
    with pytest.raises(bayesver.InputError, match="Use one unit"):
        in_series({"A": {"study": HOURS}, "B": {"study": MINUTES}}, mission_time=10)


WORN_OUT = {"times": [1850, 1890, 1920, 1940, 1960, 1975, 1985, 1995], "stopped": [2000] * 52}


def b10(data):
    return {"A": {"study": study("b_life", 1000, data, fraction=0.1, shape=3)}}


def test_failures_within_the_mission_are_not_outweighed_by_an_assumed_shape():
    result = solve("A", b10({"times": [20, 40], "stopped": [3000] * 6}), mission_time=100, limit=0.9999, confidence=0.9)
    assert (result.belief > 0.99, result.reason) == (True, "model_in_doubt")


def test_an_acceptance_that_needs_the_assumed_shape_says_so():
    result = solve("A", b10({"stopped": [2000] * 3}), mission_time=100, limit=0.9999, confidence=0.9)
    expected = stats.expon.cdf(-math.log(0.9999) * 3 * 20**2.25)
    assert (result.verdict, result.notices[0].values["belief"]) == ("accept", pytest.approx(expected, abs=0.005))


def test_a_study_of_counts_alone_is_a_tested_unit():
    units = {f"U{at}": {"study": study("reliability", 0.5 + at / 100, counts(1, 0))} for at in range(4)}
    assert "flat_priors_decide" in codes(solve(f"parallel({', '.join(units)})", units, limit=0.95, confidence=0.9))
    with pytest.raises(bayesver.InputError, match="neither a test nor a source"):
        solve("A", {"A": {"study": study("reliability", 0.5, None)}})


def test_a_rejection_by_an_agreed_plan_is_pointed_out(cli):
    plan = {"criterion": "fixed", "trials": 50, "max_failures": 1}
    study("reliability", 0.8, None).replace(plan=plan).save("draft.toml")
    assert cli("plan", "draft.toml", "--save", "agreed.toml").status == 0
    Path("agreed.toml").write_text(Path("agreed.toml").read_text() + "\n[data]\ntrials = 50\nfailures = 3\n")
    assert "agreed plan" in solve("A", {"A": {"study": "agreed.toml"}}).warnings[0]


def test_a_mission_time_from_a_study_is_stated():
    given = study("mission_reliability", 0.9, {"time": 2400, "failures": 2}, unit="h", mission_time=25)
    assert "taken as 25 h" in solve("A", {"A": {"study": given}}).warnings[-1]


@pytest.mark.parametrize(
    ("data", "source", "mission", "limit", "verdict"),
    [
        ({"times": [101, 105], "stopped": [3000] * 18}, None, 100, 0.999, "inconclusive"),
        ({"times": [20, 40], "stopped": [3000] * 18 + [5] * 400}, None, 100, 0.998, "inconclusive"),
        ({"stopped": [3000] * 3}, {"times": [20, 40, 60], "stopped": [3000] * 17}, 100, 0.999, "inconclusive"),
        ({"times": [110, 200, 300, 450, 600, 700], "stopped": [3000] * 114}, None, 100, 0.999, "inconclusive"),
        (WORN_OUT, None, 3000, 0.4, "inconclusive"),
        (WORN_OUT, None, 500, 0.99, "accept"),
        ({"times": [1900, 2600], "stopped": [3000] * 18}, None, 100, 0.999, "accept"),
    ],
)
def test_a_shape_that_flatters_the_mission_is_in_doubt(data, source, mission, limit, verdict):
    built = study("b_life", 1000, data, fraction=0.1, shape=3)
    unit = {"study": built.replace(sources=[{"name": "old", **source}] if source else [])}
    result = solve("A", {"A": unit}, mission_time=mission, limit=limit, confidence=0.9)
    assert (result.belief > 0.9, result.verdict) == (True, verdict)
    assert (result.reason == "model_in_doubt") == (verdict == "inconclusive")


@pytest.mark.parametrize(
    ("log", "dilutes"), [([[0.6, 0.9, 1]], False), ([[0.6, 0.9, 0.7], [0.9, 1, 0.3]], False), ([[0.1, 1, 1]], True)]
)
def test_a_dissenting_source_is_not_said_to_say_nothing(log, dilutes):
    sources = [{"intervals": [[0.96, 1, 1]]}, {"intervals": log}]
    result = solve("A", {"A": {"source": sources}}, limit=0.95)
    assert ("unit_sources_dilute" in [each.code for each in result.notices]) == dilutes
