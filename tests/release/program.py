"""A user's program, written against the release. It uses every public name, member and argument.

Each step returns what it saw. Never edit a step to suit a later version.
"""

import dataclasses
from collections.abc import Mapping
from pathlib import Path

import arviz
import numpy as np
import openpyxl
import pymc
from matplotlib.figure import Figure

import bayesver

SOURCES = [
    {"name": "earlier lot", "trials": 60, "failures": 4},
    {"name": "designer", "three_point": [0.85, 0.94, 0.99]},
]
RISKS = {"producer_risk": 0.2, "consumer_risk": 0.2}
PLANS = {
    "fdr": (
        {"limit": 0.8, "target": 0.95},
        {"trials": 12, "failures": 1},
        SOURCES,
        [
            {"criterion": "sequential", "max_trials": 40, **RISKS},
            {"criterion": "classical", "stratum": [{"name": "a", "rate": 2, "quantity": 2, "duty": 0.5}], **RISKS},
            {"criterion": "posterior", **RISKS},
            {"criterion": "confidence", "max_failures": 1},
            {"criterion": "fixed", "trials": 12, "max_failures": 1},
        ],
    ),
    "mtbf": (
        {"limit": 500, "target": 1000},
        {"time": 900, "failures": 4},
        [{"name": "fleet", "gamma": [3, 1500]}],
        [
            {"criterion": "classical", **RISKS},
            {"criterion": "posterior", **RISKS},
            {"criterion": "confidence"},
            {"criterion": "fixed", "time": 2000, "max_failures": 2},
        ],
    ),
    "max_repair": (
        {"limit": 120, "target": 70, "percentile": 0.9},
        {"times": [42, 58, 30, 66, 49, 37]},
        [{"name": "mock-up", "estimate": 80, "worth": 5, "log_sd": 0.4}],
        [{"criterion": "classical", "log_sd": 0.4, **RISKS}, {"criterion": "confidence", "assumed": 70, "log_sd": 0.4}],
    ),
}


def members(thing, names):
    return {name: seen(getattr(thing, name)) for name in names.split()}


def seen(value):
    """As JSON would hold it, reading each field as an attribute."""
    if dataclasses.is_dataclass(value) and not hasattr(value, "save_report"):
        return members(value, " ".join(each.name for each in dataclasses.fields(value) if each.name[0] != "_"))
    if hasattr(value, "_asdict"):
        return seen(value._asdict())
    if isinstance(value, np.ndarray | np.generic):
        return seen(value.tolist())
    if isinstance(value, Mapping):
        return {key: seen(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [seen(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def presented(result, *kinds):
    """What every result can do."""
    axes = {kind: Figure().subplots() for kind in (None, *kinds)}
    result.save_report(path="report.html")
    return {
        "to_dict": result.to_dict(),
        "warnings": list(result.warnings),
        "prints": bool(str(result)),
        "notebook": "<svg" in result._repr_html_(),
        "report": Path("report.html").read_text("utf-8").startswith("<!doctype html>"),
        "plots": [result.plot(ax=ax, kind=kind) is ax for kind, ax in axes.items()],
    }


def names():
    kinds = {name: isinstance(getattr(bayesver, name), type) for name in bayesver.__all__}
    return {"is_a_class": kinds, "version": type(bayesver.__version__).__name__}


def errors():
    try:
        bayesver.Study(requirement={"metric": "fdr", "limit": 90, "confidence": 0.9})
    except bayesver.InputError as error:
        return {"is_a_value_error": isinstance(error, ValueError)}
    return {}


def verdicts():
    study = bayesver.Study(
        requirement={"metric": "fdr", "limit": 0.9, "target": 0.95, "confidence": 0.9},
        data={"trials": 10, "failures": 1},
        sources=SOURCES,
        fusion={"method": "features", "rule": "murphy", "vague_weight": 0.2},
        plan=None,
        title="Radar",
        unit=None,
    )
    result = bayesver.verify(study=study, engine="exact", seed=1, progress=False)
    fields = (
        "verdict reason probability engine seed estimate sources fusion pymc diagnostics caveat risks operating_curve "
        "without_prior classical by_rule without_source tipping_point more_testing notes"
    )
    return {
        "type": isinstance(result, bayesver.Verification),
        **members(result, fields),
        **presented(result, "beliefs", "curve"),
        "update": result.update(trials=30, failures=0).to_dict(),
        "loaded": bayesver.verify(bayesver.load_study(path=Path("pump-mtbf.toml"))).probability,
        "repairs": presented(bayesver.verify("transceiver.toml"), "data")["plots"],
        "curves": seen(bayesver.operating_curves(study=study, sizes=range(20, 60, 10), values=[0.9, 0.95], seed=0)),
    }


def mixtures():
    found = {}
    for name, limit, more in (
        ("turbo-generator", 0.9, {"trials": 5, "failures": 1}),
        ("armoured-vehicle", 42, {"times": [30, 50]}),
        ("transceiver", 5.5, {"summary": {"count": 4, "log_mean": 0.5, "log_sd": 1}}),
    ):
        result = bayesver.verify(f"{name}.toml")
        mixture = result.posterior
        with pymc.Model() as model:
            result.prior.to_pymc(name="metric")
        found[name] = {
            "type": isinstance(mixture, bayesver.Mixture),
            **members(mixture, "names weights parameters proper"),
            "component": mixture.component(name=mixture.names[0]).weights,
            "cdf": [float(mixture.cdf(value=limit)), seen(mixture.cdf([-1, limit, 1e6]))],
            "quantile": mixture.quantile(level=0.25),
            "meeting": mixture.probability_of_meeting(limit=limit),
            "sample": seen(mixture.sample(size=4, seed=2)),
            "update": mixture.update(**more).weights,
            "variables": sorted(model.named_vars),
        }
    return found


def draws():
    result = bayesver.verify("pump-mtbf.toml", engine="pymc")
    result.save_posterior(path="draws.nc")
    return {
        "pymc": seen(result.pymc),
        "diagnostics": members(result.diagnostics, "r_hat ess_bulk ess_tail mcse divergences chains draws problems"),
        "variables": sorted(result.to_arviz().posterior.data_vars),
        "saved": sorted(arviz.from_netcdf("draws.nc").posterior.data_vars),
        "plots": presented(result, "predictive")["plots"],
    }


def saved_posterior():
    trace = arviz.from_netcdf("saved-posterior.nc")
    return {
        "sources": trace.posterior["source"].values.tolist(),
        "means": {name: float(values.mean()) for name, values in trace.posterior.data_vars.items()},
        "weights": trace.constant_data["posterior_weight"].values.tolist(),
    }


def plans():
    fields = (
        "criterion size risks classical max_failures accepted_failures threshold accept reject expected_trials "
        "allocation status decided_at seed"
    )
    found = {}
    for metric, (requirement, data, sources, tables) in PLANS.items():
        for table in tables:
            requirement = {"metric": metric, "confidence": 0.8, **requirement}
            study = bayesver.Study(requirement=requirement, data=data, sources=sources, plan=table)
            result = bayesver.plan(study=study, seed=2, progress=False)
            found[f"{metric} {table['criterion']}"] = {
                "type": isinstance(result, bayesver.Plan),
                **members(result, fields),
                "curve": result.operating_curve.accept[::20],
                **presented(result, "curve", *(["chart"] if result.accept else [])),
            }
    return found


def networks():
    network = bayesver.Network(
        nodes=[
            {"name": "pump", "states": ["fails", "works"], "probabilities": [[0.01, 0.02, 0.04], "rest"]},
            {"name": "valve", "states": ["fails", "works"], "probabilities": [0.1, 0.9]},
            {"name": "flow", "states": ["lost", "kept"], "parents": ["pump"], "noisy_or": [0.9], "leak": 0.01},
            {"name": "level", "states": list("12345"), "scores": [[2, 3, 6, 4, 2], [2, 2, 5, 5, 2]]},
        ],
        experts={"names": ["a", "b"], "ratings": [[1, 0.8], [0.7, 1]]},
        therp={"node": "level", "basic_hep": 0.01},
        title="Cooling",
    )
    common = {"do": {"valve": "works"}, "likelihood": {"level": [1, 2, 3, 2, 1]}, "targets": ["pump"], "alpha": 0.25}
    answer = network.query(given={"flow": "lost"}, engine="compiled", sensitivity=("pump", "fails"), **common)
    book = openpyxl.Workbook()
    book.active.append(["other"])
    for row in (["flow"], ["lost"], ["kept"]):
        (book["Cases"] if "Cases" in book else book.create_sheet("Cases")).append(row)
    book.save("cases.xlsx")
    batch = network.query_many(scenarios="cases.xlsx", given={}, sheet="Cases", **common)
    crisp = bayesver.Network.from_pgmpy(model=network.to_pgmpy(vertex="high"))
    return {
        "types": [isinstance(answer, bayesver.Answer), isinstance(batch, bayesver.Batch)],
        "states": seen(network.states),
        "answer": members(answer, "marginals conditional_hep alpha engine sensitivity")
        | presented(answer, "network", "observations", "entries"),
        "batch": members(batch, "impossible targets alpha conditional_hep")
        | presented(batch, "scenarios")
        | {"length": len(batch), "pump": seen(batch["pump"]), "bounds": seen(batch.bounds(node="pump"))},
        "listed": seen(crisp.query_many([{"flow": "lost"}, {}])["pump"]),
        "saved": [type(each).__name__ for each in network.save(path="network.xdsl", vertex="low")],
        "query": bayesver.query(model=bayesver.load_network(path="network.xdsl"), given={"flow": "lost"}).to_dict(),
        "from_a_file": seen(bayesver.query("saved-network.bif", targets="cooling").marginals),
    }


def fusion():
    evidence = bayesver.MassFunctions(
        frame=["bearing", "seal"],
        sources=[{"name": "a", "mass": {"bearing": 0.7, "*": 0.3}}, {"name": "b", "mass": {"seal": 0.2, "*": 0.8}}],
        title="Noise",
    )
    fused, compared = bayesver.fuse(evidence=evidence, rule="murphy"), bayesver.fuse(evidence, compare=True)
    return {
        "types": [isinstance(fused, bayesver.Fusion), isinstance(compared, bayesver.RuleComparison)],
        "fused": members(fused, "rule conflict weights mass belief plausibility pignistic leading")
        | presented(fused, "beliefs"),
        "compared": members(compared, "refused conflict agree outlier distances") | presented(compared, "rules"),
        "rules": {name: seen(each.pignistic) for name, each in compared.rules.items()},
    }


def systems():
    units = [{"name": name, "intervals": [[0.8, 0.9, 0.5], [0.9, 0.95, 0.5]]} for name in "ABC"]
    model = bayesver.System(structure="at_least(2, A, B, C)", units=units, limit=0.95, title="Voter")
    result = bayesver.system(model=model, seed=1)
    fields = "range mean limit belief plausibility method error cdf_lower cdf_upper units ranking seed"
    return {
        "type": isinstance(result, bayesver.SystemBounds),
        **members(result, fields),
        **presented(result, "box", "diagram"),
    }


def lives():
    rig = {"name": "rig", "weight": 0.5, "failures": [40, 75], "references": [0, 100], "rules": [[1, 0], [0.2, 0.8]]}
    model = bayesver.LifeModel(grades=[100, 500], environments=[rig], aggregate="pooled", title="Seal", unit="h")
    products = [{"life": 200, "failures": {"rig": [30, 50]}}, {"life": 380, "failures": {"rig": [80, 90]}}]
    result = bayesver.life(model=model, aggregate="grouped", train_to=products, seed=1)
    result.model.save(path="life.toml")
    fields = "life life_range interval belief unassigned aggregate environments training seed"
    return {
        "type": isinstance(result, bayesver.LifeEstimate),
        **members(result, fields),
        **presented(result, "grades"),
        "saved": bayesver.life("life.toml").life,
    }


def rule_bases():
    wear = bayesver.RuleBase(
        references=[[20, 80], [0, 1]],
        grades=[0, 10],
        rules=[[1, 0], [0.6, 0.4], [0.5, 0.3], [0, 1]],
        rule_weights=[1, 0.8, 0.9, 1],
        attribute_weights=[1, 0.5],
    )
    fitted = wear.fit(inputs=[[20, 0], [80, 1]], outputs=[1, 9], stiffness=1e-4)
    return {
        "inferred": members(wear.infer(inputs=[[50, 0.5], [90, 1]]), "belief unassigned expected lower upper clamped"),
        "fitted": members(fitted, "rules rule_weights attribute_weights"),
    }


STEPS = [names, errors, verdicts, mixtures, draws, saved_posterior, plans, networks, fusion, systems, lives, rule_bases]
