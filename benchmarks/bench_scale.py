"""Each command at a usual size and at ten times that, and the cost of refusing what is too large."""

import gzip
import tempfile
from pathlib import Path

import numpy as np
import tomli_w
from measure import SCIPY_IMPORT, command, processes, python, report

BINARY = {"states": ["yes", "no"]}


def study(scale):
    rng = np.random.default_rng(0)
    sources = [{"name": f"s{at}", "times": rng.lognormal(3, 0.5, 20).tolist()} for at in range(4 * scale)]
    requirement = {"metric": "mttr", "limit": 30, "target": 22, "confidence": 0.9}
    return {
        "requirement": requirement,
        "data": {"times": rng.lognormal(3, 0.5, 50 * scale).tolist()},
        "source": sources,
    }


def plan(scale):
    requirement = {"metric": "fdr", "limit": 1 - 0.1 / scale, "target": 1 - 0.05 / scale, "confidence": 0.9}
    return {"requirement": requirement, "plan": {"criterion": "sequential", "producer_risk": 0.1, "consumer_risk": 0.1}}


def evidence(scale):
    rows = np.random.default_rng(0).dirichlet(np.ones(4), 20 * scale).tolist()
    return {
        "frame": list("ABC"),
        "source": [{"name": str(at), "mass": dict(zip("ABC*", row, strict=True))} for at, row in enumerate(rows)],
    }


def network(scale, link=0.8):
    nodes = [{"name": "n0", **BINARY, "probabilities": [0.1, 0.9]}]
    return {
        "node": nodes
        + [
            {"name": f"n{at}", **BINARY, "parents": [f"n{at // 2}"], "noisy_or": [link], "leak": 0.1}
            for at in range(1, 30 * scale)
        ]
    }


def system(scale):
    lows = np.random.default_rng(0).uniform(0.93, 0.96, 20 * scale).tolist()
    units = [
        {"name": f"u{at}", "intervals": [[low, low + 0.01, 0.5], [low + 0.02, low + 0.03, 0.5]]}
        for at, low in enumerate(lows)
    ]
    return {
        "structure": f"series({', '.join(f'parallel(u{at}, u{at + 1})' for at in range(0, len(lows), 2))})",
        "unit": units,
    }


def life(scale):
    rules = {"references": [0, 100], "rules": [[0.7, 0.3, 0], [0, 0.3, 0.7]], "weight": 0.2}
    times = np.random.default_rng(0).uniform(1, 100, (5, 4 * scale)).tolist()
    return {
        "grades": [100, 300, 600],
        "environment": [{"name": str(at), "failures": row, **rules} for at, row in enumerate(times)],
    }


USUAL = {
    "verify, 4 sources and 50 repairs": (study, "verify"),
    "plan, sequential to 234 trials": (plan, "plan"),
    "fuse --compare, 20 sources": (evidence, "fuse", "--compare"),
    "query, 30 crisp nodes": (network, "query", "--given", "n29=yes"),
    "query, 30 fuzzy nodes, one target": (
        lambda scale: network(scale, [0.7, 0.8, 0.9]),
        "query",
        "--given",
        "n29=yes",
        "--target",
        "n0",
    ),
    "system, 20 units": (system, "system"),
    "life, 20 failures": (life, "life"),
}


def saved(path, document):
    path.write_text(tomli_w.dumps({"format": 1, **document}))
    return path


def too_large(folder):
    (folder / "rows.csv").write_text("1\n" * 1_200_000)
    (folder / "bomb.bif.gz").write_bytes(gzip.compress(b" " * 300_000_000, 1))
    (folder / "deep.toml").write_text("format = 1\nx = " + "[" * 100_000)
    (folder / "big.toml").write_text("#" * 11_000_000)
    dense = [{"name": f"r{at}", **BINARY, "probabilities": [0.5, 0.5]} for at in range(40)]
    dense += [
        {"name": f"{a}.{b}", **BINARY, "parents": [f"r{a}", f"r{b}"], "noisy_or": [0.5] * 2}
        for a in range(40)
        for b in range(a)
    ]
    all_seen = [word for node in dense[40:] for word in ("--given", f"{node['name']}={BINARY['states'][0]}")]
    return [
        ("verify", saved(folder / "a", study(1) | {"data": {"file": "rows.csv"}})),
        ("verify", saved(folder / "b", study(60))),
        ("verify", folder / "deep.toml"),
        ("verify", folder / "big.toml"),
        ("plan", saved(folder / "c", plan(100))),
        ("fuse", saved(folder / "d", evidence(10)), "--rule", "pcr6"),
        ("fuse", saved(folder / "e", evidence(600))),
        ("query", folder / "bomb.bif.gz"),
        ("query", saved(folder / "f.toml", network(200))),
        ("query", saved(folder / "g.toml", {"node": dense}), *all_seen),
        ("system", saved(folder / "h", system(300))),
        ("life", saved(folder / "i", life(6000))),
    ]


_REFUSED_UNDER_4_GB = """
import resource, subprocess, sys
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
done = subprocess.run({words!r}, capture_output=True, text=True)
assert done.returncode == 2 and ("limit" in done.stderr or "too deeply" in done.stderr), done.stderr
"""


def run():
    with tempfile.TemporaryDirectory() as name:
        folder, (baseline,) = Path(name), processes(SCIPY_IMPORT, repeats=3)
        for what, (make, verb, *options) in USUAL.items():
            runs = (command(verb, saved(folder / f"{scale}.toml", make(scale)), *options) for scale in (1, 10))
            usual, large = processes(*runs, repeats=1)
            label = f"{what}: {usual.seconds / baseline.seconds:.2g} imports and {usual.megabytes:.0f} MB"
            yield report(
                f"{label}. Ten times that: {large.megabytes:.0f} MB, and this many times as long",
                large.seconds / usual.seconds,
                at_most=20,
            )
        refusals = processes(
            *(python(_REFUSED_UNDER_4_GB.format(words=command(*words))) for words in too_large(folder)), repeats=1
        )
    slowest = max(cost.seconds for cost in refusals) / baseline.seconds
    yield report(
        f"The slowest of {len(refusals)} refusals under a 4 GB cap, over importing scipy.stats", slowest, at_most=5
    )
