"""Sequential plans in each family: how short they are, and what they cost to make."""

import tempfile
from pathlib import Path

from measure import ROOT, SCIPY_IMPORT, command, processes, report
from surpyval.test_planning import sequential_demonstration_test, sequential_mtbf_test

import bayesver

RISKS = [(0.1, 0.1), (0.2, 0.2), (0.05, 0.2)]
MTBFS = [(100, 150), (100, 200), (100, 300)]
RATES = [(0.9, 0.95), (0.8, 0.95), (0.95, 0.99)]
SAME = 1 + 1e-9


def study(metric, limit, target, consumer, producer, **keys):
    requirement = {"metric": metric, "limit": limit, "target": target, "confidence": 0.9}
    plan = {"criterion": "sequential", "consumer_risk": consumer, "producer_risk": producer, "shortest_at": "target"}
    return bayesver.Study(requirement=requirement, plan=plan | keys)


def mtbf_lengths():
    """Ours over theirs at the target, at their true risks and within their longest test; and over the fixed test."""
    for marks in MTBFS:
        for consumer, producer in RISKS:
            theirs = sequential_mtbf_test(*marks, alpha_ci=consumer, producer_risk=producer)
            risks = theirs.consumer_risk * SAME, theirs.producer_risk * SAME
            ours = bayesver.plan(study("mtbf", *marks, *risks, max_time=theirs.max_time))
            yield (
                ours.expected_time.target / theirs.expected_test_time(marks[1]),
                ours.expected_time.target / ours.classical.size,
            )


def trial_lengths():
    for marks in RATES:
        for consumer, producer in RISKS:
            theirs = sequential_demonstration_test(*marks, alpha_ci=consumer, producer_risk=producer)
            risks = theirs.consumer_risk * SAME, theirs.producer_risk * SAME
            ours = bayesver.plan(study("fdr", *marks, *risks, max_trials=theirs.max_units))
            yield (
                ours.expected_trials.target / theirs.expected_units(marks[1]),
                ours.expected_trials.target / ours.classical.size,
            )


def repair_lengths():
    for metric in ("mttr", "median_repair", "max_repair"):
        for log_sd in (0.5, 0.8):
            ours = bayesver.plan(study(metric, 45, 30, 0.1, 0.1, log_sd=log_sd))
            yield ours.expected_repairs.target / ours.exact_fixed.size


def spread(what, ratios):
    print(f"| {what}, least | {min(ratios):.3g} | | | |")
    return report(f"{what}, most", max(ratios), at_most=SAME)


def run():
    for family, lengths in (("MTBF", mtbf_lengths), ("Pass/fail", trial_lengths)):
        over_theirs, over_fixed = zip(*lengths(), strict=True)
        yield spread(f"{family}: average length over SurPyval's", over_theirs)
        yield spread(f"{family}: average length over the fixed test", over_fixed)
    yield spread("Repairs: average length over the exact fixed test", list(repair_lengths()))
    with tempfile.TemporaryDirectory() as folder:
        study("mtbf", 500, 1000, 0.1, 0.1).save(Path(folder, "mtbf.toml"))
        study("mttr", 45, 30, 0.1, 0.1, log_sd=0.8).save(Path(folder, "mttr.toml"))
        paths = [
            *Path(folder).iterdir(),
            *(ROOT / "examples" / f"{name}.toml" for name in ("sequential-plan", "781a-iv-d")),
        ]
        baseline, *costs = processes(SCIPY_IMPORT, *(command("plan", path) for path in paths), repeats=3)
    for path, cost in zip(paths, costs, strict=True):
        yield report(f"The plan {path.stem}, over importing scipy.stats", cost.seconds / baseline.seconds, at_most=5)
        yield report(f"The plan {path.stem}, MB", cost.megabytes, at_most=500)
