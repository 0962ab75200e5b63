"""One result of each kind, with awkward and long names."""

import numpy as np
from support import EXAMPLES, ROOT

import bayesver

AWKWARD = ["<b>R&D</b>", "$1_{a$", "[red]", "汽轮机"]
LONG = [f"Field records of the earlier design at northern depot number {at}" for at in range(7)] + ["x" * 70]


def acceptance():
    rng = np.random.default_rng(0)
    sources = [
        {"name": name, "times": rng.lognormal(3.3 + at / 15, 0.4, 8).round(1)} for at, name in enumerate(AWKWARD + LONG)
    ]
    requirement = {"metric": "mttr", "limit": 60, "target": 45, "confidence": 0.9}
    data = {"times": rng.lognormal(3.7, 0.4, 12).round(1)}
    return bayesver.verify(
        bayesver.Study(requirement=requirement, data=data, sources=sources, title=" ".join(AWKWARD), unit="min")
    )


def sequential():
    strata = [{"name": name, "rate": 1} for name in AWKWARD]
    study = bayesver.Study(
        requirement={"metric": "fdr", "limit": 0.8, "target": 0.95, "confidence": 0.9},
        data={"trials": 12, "failures": 1},
        plan={"criterion": "sequential", "producer_risk": 0.1, "consumer_risk": 0.1, "stratum": strata},
    )
    return bayesver.plan(study)


def evidence():
    rows = np.random.default_rng(1).dirichlet(np.ones(5), 4)
    sources = [
        {"name": name, "mass": dict(zip([*AWKWARD, "*"], row, strict=True))}
        for name, row in zip(LONG, rows, strict=False)
    ]
    return bayesver.MassFunctions(frame=AWKWARD, sources=sources)


def network():
    roots = [{"name": name, "states": AWKWARD[:2], "probabilities": [[0.1, 0.2, 0.3], "rest"]} for name in AWKWARD]
    top = {"name": "top", "title": LONG[0], "states": [LONG[1], "[red]"], "parents": AWKWARD, "noisy_or": [0.5] * 4}
    return bayesver.Network(nodes=[*roots, top]).query(
        {"[red]": AWKWARD[0]}, targets=[*AWKWARD, "top"], sensitivity=("top", "[red]")
    )


def system():
    names = AWKWARD + [f"unit {at}" for at in range(30)]
    units = [
        {"name": name, "intervals": [[0.9 - 0.5 * (at < 4), 0.95, 0.5], [0.96, 0.98, 0.5]]}
        for at, name in enumerate(names)
    ]
    pairs = ", ".join(f"parallel(unit {at}, unit {at + 1})" for at in range(0, 30, 2))
    structure = f"series(at_least(2, {', '.join(AWKWARD)}), {pairs})"
    return bayesver.system(bayesver.System(structure=structure, units=units, limit=0.9))


def life():
    rules = {"references": [0, 100], "rules": [[0.7, 0.2, 0], [0, 0.3, 0.7]]}
    environments = [
        {"name": name, "weight": 0.25, "failures": [20 + 9 * at, 80], **rules} for at, name in enumerate(AWKWARD)
    ]
    return bayesver.life(bayesver.LifeModel(grades=[100, 300, 600], environments=environments, unit="h"), train_to=350)


AWKWARD_RESULTS = {
    "verify": acceptance,
    "plan": sequential,
    "fuse": lambda: bayesver.fuse(evidence()),
    "compare": lambda: bayesver.fuse(evidence(), compare=True),
    "query": network,
    "system": system,
    "life": life,
}
COMMANDS = {
    "verify": ["verify", EXAMPLES / "transceiver.toml"],
    "plan": ["plan", EXAMPLES / "sequential-plan.toml"],
    "fuse": ["fuse", EXAMPLES / "fault-diagnosis.toml"],
    "query": ["query", ROOT / "models" / "human-reliability.toml", "--given", "SP=V", "--target", "ODL"],
    "system": ["system", ROOT / "models" / "sensor-system.toml"],
    "life": ["life", ROOT / "models" / "aerospace-life.toml"],
}
