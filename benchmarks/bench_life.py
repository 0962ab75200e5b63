"""Rule-base inference against desdeo-brb, and training."""

import functools

import desdeo_brb
import numpy as np
from measure import SCIPY_IMPORT, command, processes, report, seconds

import bayesver


def run():
    grades = np.linspace(0, 10, 5)
    for inputs in (1, 2):
        references = [np.linspace(0, 1, 4)] * inputs
        theirs = desdeo_brb.BRBModel(references, grades, initial_rule_fn=lambda point: 10 * point.prod())
        ours = bayesver.RuleBase(references=references, grades=grades, rules=theirs.rule_base.belief_degrees)
        cases = np.random.default_rng(0).random((10_000, inputs))
        assert np.allclose(ours.infer(cases).expected, theirs.predict(cases).output)
        speed = seconds(functools.partial(theirs.predict, cases)) / seconds(functools.partial(ours.infer, cases))
        yield report(f"Inference on 10,000 cases, {4**inputs} rules, speed over desdeo-brb", speed, at_least=1)
    baseline, training = processes(SCIPY_IMPORT, command("life", "models/aerospace-life.toml", "--train-to", 220))
    yield report(
        "Training the aerospace case, over importing scipy.stats", training.seconds / baseline.seconds, at_most=3
    )
