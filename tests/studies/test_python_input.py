"""What a notebook holds gives the same study as plain lists, or is refused."""

import datetime
import itertools
import sys
import types

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, study

import bayesver
from bayesver.core import arraylike

TIMES = [70.0, 85.0, 92.0]
FRAME = pd.DataFrame({0: list("abc"), 1: [1, 2, 3], 2: TIMES})
FDR = {"metric": "fdr", "limit": 0.9, "confidence": 0.9}
COOLING = ROOT / "models" / "cooling-fault-tree.toml"


def repairs(times, unit="min", limit=60):
    return bayesver.Study(
        requirement={"metric": "mttr", "limit": limit, "confidence": 0.9}, data={"times": times}, unit=unit
    )


@pytest.mark.parametrize(
    "times",
    [
        FRAME[2],
        FRAME[[2]],
        FRAME[[2]].to_numpy(),
        FRAME.set_index(0)[2],
        FRAME[2].astype("Int64"),
        FRAME[2].astype("float32"),
        pd.Index(TIMES),
        np.array(TIMES).astype("timedelta64[m]"),
        pd.to_timedelta(FRAME[2], unit="min"),
        pd.to_timedelta(FRAME[2], unit="min").to_frame(),
        [datetime.timedelta(minutes=time) for time in TIMES],
        (time for time in TIMES),
        dict(enumerate(TIMES)).values(),
    ],
    ids=lambda times: type(times).__name__,
)
def test_times_in_any_container(times):
    assert repairs(times).record.times == pytest.approx(TIMES)


def test_durations_are_converted_wherever_a_time_is_wanted():
    hour = np.timedelta64(3600, "s")
    result = bayesver.verify(repairs(TIMES, limit=hour)).update(times=[2 * hour])
    assert (result.study.requirement.limit, result.study.data["times"]) == (60, [*TIMES, 120])
    assert result.posterior.cdf(hour) == result.posterior.probability_of_meeting(hour) == result.probability


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (FRAME[[1, 2]], "Pass one column"),
        (pd.Series([70, np.nan]), "item 2"),
        (np.ma.masked_greater(TIMES, 90), "item 3"),
        (pd.to_timedelta(pd.Series([70, None]), unit="min"), "item 2"),
        (pd.to_datetime(pd.Series(["2026-01-01"])), "dates"),
        (np.array([1, 2], dtype="timedelta64[M]"), "no fixed length"),
        (set(TIMES), "a set"),
        (np.array([True, True]), "must be a number"),
        (b"abc", "cannot be used"),
        (object(), "cannot be used"),
        (itertools.count(1), "more than the limit"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_anything_else_is_refused(times, message, monkeypatch):
    monkeypatch.setattr(arraylike, "MOST_ITEMS", 1000)
    with pytest.raises(bayesver.InputError, match=message):
        repairs(times)


def test_a_duration_needs_a_unit():
    with pytest.raises(bayesver.InputError, match="needs unit"):
        repairs(np.array(TIMES).astype("timedelta64[m]"), unit=None)


def test_a_frame_of_sources_leaves_out_what_is_missing():
    rows = [
        {"name": "lot", "trials": 60, "failures": 4},
        {"name": "expert", "interval": [0.9, 0.95], "confidence": 0.9},
    ]
    for frame in (pd.DataFrame(rows), pd.DataFrame(rows).set_index("name"), pd.DataFrame(rows).convert_dtypes()):
        assert bayesver.Study(requirement=pd.Series(FDR), sources=frame).to_dict()["sources"] == rows


def test_a_frame_of_groups_is_read_by_its_headings():
    frame = pd.DataFrame({"lot": list("abc"), "Failures": [4, 3, np.nan], "Trials": [100, 90, np.nan]})
    assert study("fdr", 0.9, None, [{"groups": frame}]).sources[0]["groups"] == [[100, 4], [90, 3]]
    for wrong in (frame.rename(columns={"Failures": "passes"}), frame.assign(Trials=[100, 90, 80])):
        with pytest.raises(bayesver.InputError, match="needs trials and failures"):
            study("fdr", 0.9, None, [{"groups": wrong}])


def test_a_frame_of_scenarios_and_an_array_of_targets():
    network, cases = bayesver.load_network(COOLING), [{"power": "fails"}, {"valve": "sticks"}, {}]
    batch = network.query_many(pd.DataFrame(cases, index=list("xyz")), targets=np.array(["cooling", "pumping"]))
    assert np.array_equal(batch["cooling"], network.query_many(iter(cases))["cooling"])
    assert (list(batch), "cooling" in batch, "x" in batch, 0 in batch) == (["cooling", "pumping"], True, False, False)
    assert batch.to_frame().loc["x", ("cooling", "lost")] == 1
    for wrong in (np.array([1, 2]), 3, np.array([["cooling", "power"]])):
        with pytest.raises(bayesver.InputError, match="no node"):
            network.query(targets=wrong)


def test_frames_in_the_other_inputs():
    masses = pd.DataFrame({"a": [0.7, np.nan], "b": [np.nan, 0.2], "*": [0.3, 0.8]}, index=["ear", "eye"])
    assert bayesver.fuse(bayesver.MassFunctions(frame=masses.columns[:2], sources=masses), "dempster").leading == ("a",)
    intervals = pd.DataFrame({"mass": [1], "low": [0.8], "high": [0.9]})
    assert bayesver.system(bayesver.System(structure="A", units=[{"name": "A", "intervals": intervals}])).range == (
        0.8,
        0.9,
    )
    field = {"name": "field", "weight": 1, "failures": FRAME[[2]]}
    assert bayesver.life(bayesver.LifeModel(grades=np.array([50, 100]), environments=[field])).environments[
        0
    ].failures == tuple(TIMES)


@pytest.mark.parametrize(
    ("metric", "limit", "given", "keys"),
    [
        ("fdr", 0.9, stats.beta(18, 2), {"beta": [18, 2]}),
        ("fdr", 0.9, stats.beta(b=2, a=18), {"beta": [18, 2]}),
        ("mtbf", 500, stats.gamma(3, scale=1 / 2048), {"gamma": [3, 2048]}),
        ("mtbf", 500, stats.invgamma(3, scale=2048), {"gamma": [3, 2048]}),
    ],
)
def test_a_scipy_distribution_is_a_source(metric, limit, given, keys):
    requirement = {"metric": metric, "limit": limit, "confidence": 0.9}
    for source in (given, {"name": "source 1", "distribution": given}, {"name": "source 1", next(iter(keys)): given}):
        assert bayesver.Study(requirement=requirement, sources=[source]).sources[0] == {"name": "source 1", **keys}


@pytest.mark.parametrize(
    ("metric", "limit", "given", "message"),
    [
        ("fdr", 0.9, stats.norm(0.9, 0.1), "must be a Beta"),
        ("fdr", 0.9, stats.beta(2, 2, scale=0.5), "from 0 to 1"),
        ("fdr", 0.9, stats.beta([2, 3], 2), "one number"),
        ("fdr", 0.9, stats.beta, "frozen"),
        ("mtbf", 500, stats.gamma(3, 2000), "loc is 2000"),
        ("mtbf", 500, stats.gamma(3, scale=300), "looks like an MTBF"),
        ("mtbf", 8, stats.gamma(40, scale=0.5), "looks like an MTBF"),
        ("mttr", 50, stats.gamma(3), "cannot be a gamma"),
    ],
)
def test_a_distribution_that_would_be_misread_is_refused(metric, limit, given, message):
    with pytest.raises(bayesver.InputError, match=message):
        study(metric, limit, None, [{"distribution": given}])


def preliz_or_a_stand_in():
    """The PreliZ that installs on Python 3.11 cannot be imported beside today's matplotlib."""
    if sys.version_info >= (3, 12):
        import preliz

        return preliz
    kinds = ("Beta", "Gamma", "Normal")
    return types.SimpleNamespace(
        **{kind: type(kind, (types.SimpleNamespace,), {"__module__": "preliz.distributions"}) for kind in kinds}
    )


def test_a_preliz_distribution_is_a_source():
    preliz = preliz_or_a_stand_in()
    assert study("fdr", 0.9, None, [{"distribution": preliz.Beta(alpha=18, beta=2)}]).sources[0]["beta"] == [18, 2]
    assert study("mtbf", 500, None, [{"gamma": preliz.Gamma(alpha=3, beta=2048)}]).sources[0]["gamma"] == [3, 2048]
    for wrong, message in ((preliz.Beta(), "no parameters"), (preliz.Normal(mu=0.9, sigma=0.1), "must be a Beta")):
        with pytest.raises(bayesver.InputError, match=message):
            study("fdr", 0.9, None, [{"distribution": wrong}])


def test_labels_decide_the_order_or_are_refused():
    assert study("fdr", 0.9, None, [{"beta": pd.Series({"b": 98, "a": 2})}]).sources[0]["beta"] == [2, 98]
    assert study("mtbf", 9, None, [{"gamma": pd.Series({"rate": 900, "shape": 3})}]).sources[0]["gamma"] == [3, 900]
    pump = {"name": "pump", "states": ["fails", "works"], "probabilities": pd.Series({"works": 0.98, "fails": 0.02})}
    answer = bayesver.Network(nodes=[pump]).query(likelihood={"pump": pd.Series({"works": 1, "fails": 49})})
    assert answer.marginals["pump"].probability == pytest.approx((0.5, 0.5))
    table = pd.DataFrame({"kept": [0.1, 0.99], "lost": [0.9, 0.01]}, index=["fails", "works"])
    flow = {"name": "flow", "states": ["lost", "kept"], "parents": ["pump"], "probabilities": table}
    with pytest.raises(bayesver.InputError, match="read by position"):
        bayesver.Network(nodes=[pump, flow])


@pytest.mark.parametrize(
    ("metric", "data", "message"),
    [
        ("mtbf", {"time": 9, "failures": pd.Timedelta("2h")}, "failures is a duration, but is not a time"),
        ("mttr", {"summary": {"count": 9, "log_mean": pd.Timedelta("2h"), "log_sd": 1}}, "is not a time"),
        ("mtbf", pd.Series([10, 1, 50], index=["time", "failures", "time"]), "a label twice"),
    ],
)
def test_what_would_be_misread_is_refused(metric, data, message):
    with pytest.raises(bayesver.InputError, match=message):
        bayesver.Study(requirement={"metric": metric, "limit": 5, "confidence": 0.9}, data=data, unit="h")


def test_components_and_summaries_in_pandas():
    parts = pd.DataFrame({"weight": [3, 1], "distribution": [stats.beta(9, 1), stats.beta(2, 2)]})
    assert study("fdr", 0.9, None, [{"components": parts}]).sources[0]["components"][1] == {"weight": 1, "beta": [2, 2]}
    summary = {"count": 9, "log_mean": 3.5, "log_sd": 0.5}
    assert study("mttr", 50, {"summary": pd.Series(summary)}).data == {"summary": summary}
