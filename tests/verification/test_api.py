import dataclasses
import pickle

import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES, FAR_APART, REPAIR_SOURCES, REPAIR_TIMES, TURBO_SOURCES, study, verify

import bayesver


def test_a_loaded_study_gives_its_files_result():
    path = EXAMPLES / "transceiver.toml"
    assert bayesver.verify(bayesver.load_study(path)).to_dict() == bayesver.verify(str(path)).to_dict()


def test_a_second_batch_gives_the_result_of_the_whole_test():
    staged = verify("fdr", 0.9, {"trials": 10, "failures": 1}, TURBO_SOURCES).update(trials=30, failures=0)
    assert staged.to_dict() == verify("fdr", 0.9, {"trials": 40, "failures": 1}, TURBO_SOURCES).to_dict()


def test_a_posterior_updates_like_a_prior():
    first = verify("mttr", 55, {"times": np.array(REPAIR_TIMES[:2])}, REPAIR_SOURCES)
    whole = verify("mttr", 55, {"times": REPAIR_TIMES}, REPAIR_SOURCES)
    assert first.posterior.update(times=REPAIR_TIMES[2:]).probability_of_meeting(55) == pytest.approx(whole.probability)


def test_quantiles_cdf_and_samples_agree():
    prior = verify("fdr", 0.9, None, FAR_APART).prior
    assert prior.cdf([prior.quantile(0.01), prior.quantile(0.8), -1, 2]) == pytest.approx([0.01, 0.8, 0, 1])
    assert stats.kstest(prior.sample(2000, seed=4), prior.cdf).pvalue > 0.001


def test_results_are_immutable_and_can_be_pickled():
    result = verify("fdr", 0.9, {"trials": 9, "failures": 0}, FAR_APART)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.verdict = "accept"
    with pytest.raises(TypeError):
        result.sources[0].parameters["a"] = 1
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_objects_describe_themselves():
    built = study("fdr", 0.9, {"trials": 40, "failures": 1}, FAR_APART)
    assert repr(built) == "<Study of the fault detection rate: 40 trials with 1 failure, 2 sources>"
    assert repr(bayesver.verify(built)).startswith("ACCEPT")
    assert "0.4500  's1'  a=900, b=20" in repr(bayesver.verify(built).prior)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda result: result.prior.quantile(95), "level is 95"),
        (lambda result: result.prior.component("x"), 'no component "x"'),
        (lambda result: result.prior.update(times=[3], stopped=[9]), "no closed form"),
        (lambda result: result.update(time=[3]), 'Did you mean "times"'),
        (lambda result: result.update(), "no test"),
        (lambda result: result.update(times=[3], known_log_sd=0.2), "known_log_sd"),
        (lambda result: result.to_arviz(), "PyMC did not run"),
        (lambda result: bayesver.verify({"a": 1}), "bayesver.Study"),
        (lambda result: verify("fdr", 0.9, engine="mcmc"), "engine"),
        (lambda result: verify("fdr", 0.9, seed=-1), "seed is -1"),
        (lambda result: verify("mtbf", 9).prior.cdf(3), "flat prior"),
    ],
)
def test_misuse_gets_a_message(misuse, message):
    with pytest.raises(bayesver.InputError, match=message):
        misuse(verify("mttr", 55, {"times": REPAIR_TIMES}, REPAIR_SOURCES))
