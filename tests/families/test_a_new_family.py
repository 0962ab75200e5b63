"""A fourth family, made by the recipe in docs/architecture.md, needs no edit anywhere else.

It measures a positive quantity, such as a detection range, whose logarithm is normal with a spread of 1.
"""

import html
import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pymc as pm
import pytest
from scipy import special, stats

import bayesver
from bayesver import families
from bayesver.core.forms import Positive, PositiveCount, validate
from bayesver.decisions.fixed import FixedPosteriorRule
from bayesver.decisions.posterior import PosteriorRule
from bayesver.families.beliefs import Conjugate
from bayesver.families.family import Family
from bayesver.families.metric import Metric
from bayesver.families.operating import OperatingCharacteristic, find_region
from bayesver.families.plan_form import CRITERIA
from bayesver.families.record import Record
from bayesver.families.sizes import WholeSizes
from bayesver.families.sources import Fitted, SourceForm
from bayesver.planning.registry import PLANNERS, SIZE, planner
from bayesver.planning.result import Plan
from bayesver.sampling.models.declaring import SOURCE, Declared, as_data, components_model, data_of


@dataclass(frozen=True)
class Sightings(Record):
    sightings: int
    log_mean: float

    @property
    def size(self):
        return self.sightings

    def pooled(self, other):
        total = self.sightings + other.sightings
        return Sightings(total, (self.sightings * self.log_mean + other.sightings * other.log_mean) / total)

    def to_dict(self):
        return {"sightings": self.sightings, "typical": math.exp(self.log_mean)}


@dataclass(frozen=True)
class Normal(Conjugate):
    mean: float
    count: float

    @property
    def proper(self):
        return self.count > 0

    @property
    def sd(self):
        return self.count**-0.5

    def parameters(self):
        return {"mean": float(self.mean), "count": float(self.count)}

    def tails(self, position):
        return special.ndtr((position - self.mean) / self.sd), special.ndtr((self.mean - position) / self.sd)

    def draw(self, rng, size):
        return rng.normal(self.mean, self.sd, size)

    def update(self, record):
        both = Sightings(self.count, self.mean).pooled(record)
        return replace(self, mean=both.log_mean, count=both.sightings)

    def log_evidence(self, record):
        return stats.norm.logpdf(record.log_mean, self.mean, math.hypot(self.sd, record.sightings**-0.5))

    def distance(self, record):
        ratio = self.count / record.sightings
        return (ratio + 1 / ratio - 2 + (self.count + record.sightings) * (self.mean - record.log_mean) ** 2) / 4

    def predict(self, rng, size, tests):
        return Sightings(size, rng.normal(self.draw(rng, tests), size**-0.5))


class SightingsForm(SourceForm):
    mark = "sightings"

    sightings: PositiveCount
    typical: Positive

    def fit(self, family, terms):
        worth = min(self.sightings, terms.max_worth)
        return Fitted(Normal(math.log(self.typical), worth), worth)


@dataclass(frozen=True)
class DetectionRange(Family):
    name = "detection-range"
    metrics = (Metric("detection_range", "detection range", higher_is_better=True),)
    sizes = WholeSizes("sightings")
    data_form = SightingsForm
    source_forms = (SightingsForm,)

    def record(self, data):
        form = validate(SightingsForm, data, "data")
        return Sightings(form.sightings, math.log(form.typical))

    def vague(self, limit):
        return Fitted(Normal(math.log(limit), 1), worth=1)

    def flat(self):
        return Normal(0, 0)

    def observed(self, record):
        return math.exp(record.log_mean)

    def operating_characteristic(self, rule, size, basis):
        error = size**-0.5
        grid = math.log(basis.limit) + error * np.linspace(-12, 12, 200)
        region = find_region(lambda _, means: rule.accepts(Sightings(size, means)), grid[None], 1e-9)

        def chance(values):
            return region.chance(lambda _, means: special.ndtr((means - np.log(values)) / error))[0]

        return OperatingCharacteristic(chance, tuple(basis.limit * np.exp([-2 * error, 5 * error])))


def plan_of_a_set_size(request):
    size = request.form.sightings
    return Plan.of(request.study, FixedPosteriorRule(request.study, size, PosteriorRule(request.prior)), size)


@components_model.register
def normal_components(first: Normal, distributions, record):
    position = pm.Normal("position", *data_of(distributions, "mean", "sd"), dims=SOURCE)
    observed = as_data(np.full(len(distributions), record.log_mean))
    pm.Normal("test", position, as_data(record.sightings**-0.5), observed=observed, dims=SOURCE)
    return Declared(position, {})


@pytest.fixture(autouse=True)
def registered():
    families.register_family(DetectionRange)
    planner(DetectionRange, "set_size", needs=(SIZE,))(plan_of_a_set_size)
    yield
    families.FAMILIES.remove(DetectionRange)
    CRITERIA.remove("set_size")
    del families.METRICS["detection_range"], PLANNERS[DetectionRange, "set_size"]


STUDY = """
format = 1
unit = "km"
requirement = { metric = "detection_range", limit = 100, target = 200, confidence = 0.9 }
data = { sightings = 9, typical = 170 }
plan = { criterion = "set_size", sightings = 9 }
"""
SOURCES = """
source = [{ name = "trials", sightings = 20, typical = 150 }, { name = "model", sightings = 4, typical = 60 }]
"""


def test_without_sources_it_is_the_z_test(cli):
    Path("study.toml").write_text(STUDY)
    outcome = cli("verify", "study.toml", "--json")
    assert (outcome.status, outcome.json["probability"]) == (0, pytest.approx(stats.norm.cdf(3 * math.log(1.7))))
    power = stats.norm.cdf(3 * math.log(2) - stats.norm.ppf(0.9))
    assert (outcome.json["risks"]["consumer"], outcome.json["risks"]["producer"]) == pytest.approx((0.1, 1 - power))


def test_it_passes_through_verify_plan_and_their_reports(cli):
    Path("study.toml").write_text(STUDY + SOURCES)
    verdict, plan = (cli(command, "study.toml", "--report", f"{command}.html") for command in ("verify", "plan"))
    assert (verdict.status, plan.status) == (0, 0)
    assert "Worth (sightings)" in verdict.out
    assert "Test for 9 sightings." in plan.out
    for command in ("verify", "plan"):
        page = html.unescape(Path(f"{command}.html").read_text("utf-8"))
        assert "True detection range (km)" in page
        assert "sightings = 9; typical = 170" in page
    assert cli("plan", "study.toml", "--json").json["sightings"] == 9


def test_it_has_an_outlook_a_mixture_and_both_engines(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY + SOURCES)
    study = bayesver.load_study(tmp_path / "study.toml").replace(data={"sightings": 2, "typical": 110})
    result = bayesver.verify(study, engine="both")
    assert (result.verdict, result.more_testing.unit, result.pymc.agrees) == ("inconclusive", "sightings", True)
    source, exact = result.prior.component("model"), stats.lognorm(0.5, scale=60)
    assert (source.pdf(50), source.mean()) == pytest.approx((exact.pdf(50), exact.mean()), rel=1e-6)


def test_its_keys_are_checked_like_any_others(cli):
    Path("study.toml").write_text(STUDY.replace("sightings = 9, typical = 170", "trials = 9"))
    assert "makes this a detection-range study" in cli("verify", "study.toml").err
    Path("study.toml").write_text(STUDY.replace('"set_size", sightings = 9', '"classical"'))
    assert 'Choose "set_size"' in cli("plan", "study.toml").err
