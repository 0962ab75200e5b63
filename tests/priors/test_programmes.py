import numpy as np
import pytest
from scipy import special, stats
from support import EXAMPLES, PROGRAMMES, PUMPS, fitted, study, verify

import bayesver
from bayesver.families.laws import Binomial, Poisson
from bayesver.families.programmes.fitting import fit_mixture
from bayesver.families.programmes.model import Hierarchy
from bayesver.families.programmes.posterior import posterior_of
from bayesver.priors.prior import Prior

LOPSIDED = [[200, 40], [3, 0], [3, 0], [2, 0], [2, 0]]


def hierarchical(groups, **keys):
    return {"groups": groups, "fit": "hierarchical", **keys}


class PlainGrid:
    """A second route: everything on one even grid of x, with SciPy's own likelihoods."""

    def __init__(self, metric, limit, groups, between_sd=1.0):
        self.counts_time = metric == "mtbf"
        self.centre = -np.log(limit) if self.counts_time else special.logit(1 - limit)
        self.x = self.centre + (np.arange(-400, 400) + 0.5) * 0.04
        self.own = np.array([self.likelihood(*group) for group in groups])
        self.new, self.each = np.zeros(len(self.x)), np.zeros_like(self.own)
        self.spreads, self.of_spreads = (np.arange(60) + 0.5) * between_sd / 12, []
        for spread in self.spreads:
            kernel = special.softmax(-(((self.x - self.x[:, None]) / spread) ** 2) / 2, axis=1)
            marginals = np.maximum(self.own @ kernel.T, 1e-300)
            weights = (
                marginals.prod(axis=0) * stats.norm.pdf(self.x, self.centre, 2) * stats.norm.pdf(spread / between_sd)
            )
            self.new += weights @ kernel
            self.each += (weights / marginals) @ kernel * self.own
            self.of_spreads.append(weights.sum())

    def likelihood(self, size, failures):
        if self.counts_time:
            return stats.poisson.pmf(failures, size * np.exp(self.x))
        return stats.binom.pmf(failures, size, special.expit(self.x))

    def probability(self, size, failures):
        after = self.new * self.likelihood(size, failures)
        return after[self.x < self.centre].sum() / after.sum()

    def quantiles(self, density):
        x = np.interp([0.95, 0.5, 0.05], (np.cumsum(density) - density / 2) / density.sum(), self.x)
        return np.exp(-x) if self.counts_time else special.expit(-x)


@pytest.mark.parametrize(
    ("metric", "limit", "groups", "between_sd", "test"),
    [
        ("fdr", 0.9, PROGRAMMES, 1, (30, 3)),
        ("fdr", 0.9, LOPSIDED, 0.5, (10, 0)),
        ("fdr", 0.9, [[50, 4]], 1, (20, 1)),
        ("fdr", 0.99, [[50, 0], [100, 0], [20, 0]], 1, (40, 1)),
        ("fdr", 0.5, [[5, 5], [8, 8]], 1, (6, 2)),
        ("mtbf", 2000, PUMPS, 1, (3000, 1)),
        ("mtbf", 5000, [[3000, 0], [900, 0]], 1.5, (2000, 0)),
    ],
)
def test_it_agrees_with_a_plain_grid(metric, limit, groups, between_sd, test):
    grid = PlainGrid(metric, limit, groups, between_sd)
    data = {"time" if metric == "mtbf" else "trials": test[0], "failures": test[1]}
    result = verify(metric, limit, data, [hierarchical(groups, between_sd=between_sd)], vague_weight=0)
    assert result.probability == pytest.approx(grid.probability(*test), abs=0.001)

    (found,) = result.sources[0].hierarchies
    close = {"rel": 0.02} if metric == "mtbf" else {"abs": 0.003}
    assert list(vars(found.new_programme).values()) == pytest.approx(grid.quantiles(grid.new), **close)
    for programme, density in zip(found.programmes, grid.each, strict=True):
        assert list(vars(programme.shrunken).values()) == pytest.approx(grid.quantiles(density), **close)
    shares = np.array(grid.of_spreads) / sum(grid.of_spreads)
    assert found.spread.middle == pytest.approx(np.interp(0.5, np.cumsum(shares) - shares / 2, grid.spreads), abs=0.01)


def test_rbests_example_of_eight_trials():
    """RBesT 1.9-0's AS data: its runs give a median of 0.247 to 0.251."""
    groups = [[107, 84], [44, 32], [51, 32], [39, 30], [139, 100], [20, 14], [78, 69], [35, 25]]
    estimate = verify("reliability", 0.5, None, [hierarchical(groups)], vague_weight=0).estimate
    assert 0.247 < estimate.median < 0.251


def test_tiny_perfect_groups_do_not_outvote_a_large_poor_one():
    result = verify("fdr", 0.9, {"trials": 10, "failures": 0}, [{"groups": LOPSIDED}])
    assert (result.verdict, result.probability) == ("inconclusive", pytest.approx(0.7416, abs=0.001))
    by_moments = verify("fdr", 0.9, {"trials": 10, "failures": 0}, [{"groups": LOPSIDED, "fit": "moments"}])
    assert "moments_ignore_sizes" in [each.code for each in by_moments.notices]


@pytest.mark.parametrize(
    ("source", "is_hierarchical"),
    [
        ({"groups": [[20, 1], [80, 9]]}, False),
        ({"groups": [[19, 1], [70, 9]]}, True),
        ({"groups": [[20, 1], [81, 9]]}, True),
        ({"groups": [[50, 1]]}, True),
        ({"groups": [[20, 1], [80, 9]], "between_sd": 0.5}, True),
    ],
)
def test_moments_are_the_default_only_for_large_groups_of_like_size(source, is_hierarchical):
    assert bool(fitted("fdr", 0.9, source).hierarchies) == is_hierarchical


@pytest.mark.parametrize(("law", "centre", "sizes"), [(Binomial(), -2.2, (3, 200)), (Poisson(), -7.0, (300, 30_000))])
def test_posterior_probabilities_of_the_truth_are_uniform(law, centre, sizes):
    rng, chances, priors = np.random.default_rng(17), [], []
    for _ in range(100):
        x = rng.normal(rng.normal(centre, 2), abs(rng.normal()), rng.integers(2, 8))
        size = np.exp(rng.uniform(*np.log(sizes), len(x))).round().astype(int)
        failures = rng.poisson(size * np.exp(x)) if law == Poisson() else rng.binomial(size, special.expit(x))
        metric, limit = (
            ("failure_rate", np.exp(centre)) if law == Poisson() else ("false_alarm_rate", special.expit(centre))
        )
        built = study(metric, limit, None, [hierarchical(np.column_stack([size, failures])[1:])], vague_weight=0)
        prior, truth = Prior.of(built, 0).before_the_test, x[0]
        priors.append(prior.tails(truth)[0])
        chances.append(prior.update(built.family.outcome(size[0], failures[0])).tails(truth)[0])
    assert stats.kstest(chances, "uniform").pvalue > 0.05
    assert stats.kstest(priors, "uniform").pvalue > 0.05


def test_two_hundred_programmes_show_their_true_mean_and_spread():
    rng = np.random.default_rng(0)
    x, trials = rng.normal(-3, 0.5, 200), rng.integers(200, 2000, 200)
    groups = np.column_stack([trials, rng.binomial(trials, special.expit(x))])
    (found,) = fitted("fdr", 0.9, hierarchical(groups)).hierarchies
    assert found.spread.low < x.std() < found.spread.high < found.spread.low + 0.12
    expected = special.expit(-stats.norm.ppf([0.95, 0.5, 0.05], x.mean(), x.std()))
    assert list(vars(found.new_programme).values()) == pytest.approx(expected, abs=0.004)
    covered = [
        each.shrunken.low < 1 - rate < each.shrunken.high
        for each, rate in zip(found.programmes, special.expit(x), strict=True)
    ]
    assert 0.84 < np.mean(covered) < 0.96


@pytest.mark.parametrize(
    "groups", [((10**9, 3 * 10**7),) * 3, ((10**6, 0),) * 200, ((1, 1),), ((200, 0), (200, 200)), ((10**9, 10**9 - 1),)]
)
def test_the_fit_is_close_at_the_extremes(groups):
    prediction = posterior_of(Hierarchy(Binomial(), groups, -2.2, 1.0)).new_programme()
    assert fit_mixture(Binomial(), *prediction)[1] < 0.005


def test_programmes_that_cannot_differ_are_pooled():
    pooled, split = ([[4000, 120]], [[1000, 25], [3000, 95]])
    one, two = (verify("fdr", 0.97, None, [hierarchical(each, between_sd=1e-4)]) for each in (pooled, split))
    assert one.probability == pytest.approx(two.probability, abs=1e-4)


def test_a_false_alarm_rate_mirrors_a_detection_rate():
    data, sources = {"trials": 30, "failures": 1}, [hierarchical(PROGRAMMES)]
    detection, alarms = verify("fdr", 0.9, data, sources), verify("false_alarm_rate", 0.1, data, sources)
    assert alarms.probability == pytest.approx(detection.probability, abs=1e-6)
    own = alarms.sources[0].hierarchies[0].programmes[1].own
    assert (own.low, own.high) == pytest.approx(tuple(stats.binomtest(7, 60).proportion_ci(0.9)))


def test_the_verdict_is_given_at_half_and_twice_between_sd():
    data = {"trials": 12, "failures": 1}
    result = verify("fdr", 0.92, data, [hierarchical(PROGRAMMES, between_sd=0.4)], confidence=0.88)
    for each, value in zip(result.by_assumption, (0.2, 0.8), strict=True):
        other = verify("fdr", 0.92, data, [hierarchical(PROGRAMMES, between_sd=value)], confidence=0.88)
        assert (each.key, each.value, each.verdict) == ("between_sd", value, other.verdict)
        assert each.probability == pytest.approx(other.probability)
    assert [each.verdict for each in (result, *result.by_assumption)] == ["accept", "accept", "inconclusive"]
    assert any("rests on the assumed between_sd" in each for each in result.warnings)


@pytest.mark.parametrize("method", ["features", "agreement", "given"])
def test_true_risks_hold_every_outcomes_verdict_under_each_weighting(method):
    weight = {"weight": 1} if method == "given" else {}
    sources = [hierarchical(PROGRAMMES, **weight), {"trials": 40, "failures": 6, **weight}]
    results = [
        verify("fdr", 0.85, {"trials": 15, "failures": each}, sources, target=0.95, method=method) for each in range(5)
    ]
    accepted = [each.study.record.failures for each in results if each.verdict == "accept"]
    assert 0 < len(accepted) < 5
    assert results[0].risks.consumer == pytest.approx(stats.binom.pmf(accepted, 15, 0.15).sum())
    assert [each.name for each in results[0].sources] == ["s1", "s2", "vague"]


def test_closeness_is_that_of_the_whole_prediction():
    result = verify(
        "fdr", 0.9, {"trials": 30, "failures": 1}, [hierarchical(PROGRAMMES), {"trials": 30, "failures": 1}]
    )
    rates = special.expit(np.linspace(-12, 16, 4001))
    source, alone = result.prior.component("s1").pdf(rates), stats.beta.pdf(rates, 30, 2)
    closeness = 1 / (1 + np.trapezoid((source - alone) * np.log(source / alone), rates) / 2)
    assert result.fusion.evidence[1].mass[0] == pytest.approx(closeness / (1 + closeness), abs=1e-3)


@pytest.mark.parametrize("criterion", ["posterior", "sequential"])
@pytest.mark.parametrize(
    ("metric", "marks", "groups"), [("fdr", (0.85, 0.95), PROGRAMMES), ("mtbf", (2000, 6000), PUMPS)]
)
def test_plans_with_past_programmes_hold_the_stated_risk(criterion, metric, marks, groups):
    plan = {"criterion": criterion, "producer_risk": 0.2}
    built = study(metric, marks[0], None, [hierarchical(groups)], target=marks[1], consumer_risk=0.2, plan=plan)
    assert bayesver.plan(built).risks.consumer <= 0.2 + 1e-9


def test_a_cap_flattens_it_and_says_what_pymc_then_checks():
    whole, capped = (verify("fdr", 0.9, None, [hierarchical(PROGRAMMES, **keys)]) for keys in ({}, {"max_worth": 10}))
    assert capped.sources[0].worth == 10 < whole.sources[0].worth
    assert capped.probability < whole.probability
    assert capped.prior_worth.elir < 12
    assert [each.code for each in capped.notices] == ["hierarchy_capped"]


def test_a_table_gives_what_the_inline_groups_do():
    from_table = bayesver.verify(EXAMPLES / "past-pumps.toml")
    inline = verify("mtbf", 2000, {"time": 8000, "failures": 1}, [{"groups": PUMPS}])
    assert from_table.probability == inline.probability == pytest.approx(0.9703, abs=0.001)
    assert from_table.sources[0].hierarchies[0].programmes[9].name == "Pump 10"


def source_from(tmp_path, text, metric="fdr", limit=0.9, **keys):
    (tmp_path / "log.csv").write_text(text)
    source = {"file": str(tmp_path / "log.csv"), "group_column": "Project", **keys}
    return study(metric, limit, None, [source]).sources[0]


@pytest.mark.parametrize(
    ("text", "keys", "groups"),
    [
        ("Project,Detected\nA,yes\nB,no\na ,no\nA,yes\n", {}, [[3, 1], [1, 1]]),
        ("Project,Detected\nA,yes\n,no\nB,yes\n", {"split_rows": "separate"}, [[2, 1], [1, 0]]),
        (
            "Project,Trials,Missed\nA,90,3\nB,35,0\n",
            {"count_column": "Trials", "failures_column": "Missed"},
            [[90, 3], [35, 0]],
        ),
        (
            "Project,Hours,Failures\nA,900,3\nB,350,0\nA,200,1\n",
            {"metric": "mtbf", "limit": 300},
            [[1100, 4], [350, 0]],
        ),
        (
            "Project,Meter hours,Failures\nA,400,1\nA,900,0\nB,300,1\nB,700,2\n",
            {"metric": "mtbf", "limit": 300, "cumulative": True},
            [[900, 1], [700, 3]],
        ),
    ],
)
def test_rows_are_added_up_by_programme(tmp_path, text, keys, groups):
    source = source_from(tmp_path, text, **keys)
    assert (source["groups"], source["group_names"]) == (groups, ["A", "B"])


def test_a_blank_programme_is_asked_about_and_the_test_takes_no_groups(tmp_path):
    with pytest.raises(bayesver.InputError, match=r"row 3.*names no programme"):
        source_from(tmp_path, "Project,Detected\nA,yes\n,no\nB,yes\n")
    with pytest.raises(bayesver.InputError, match="not for the test"):
        study("fdr", 0.9, {"file": str(tmp_path / "log.csv"), "group_column": "Project"})


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"groups": PROGRAMMES, "fit": "moments", "between_sd": 1}, "no use for it"),
        ({"groups": [[9, 1]], "fit": "moments"}, "one group shows no scatter"),
        ({"groups": PROGRAMMES, "between_sd": 0}, "between_sd is 0"),
        ({"groups": PROGRAMMES, "group_names": ["a"]}, "groups has 5 items"),
        ({"groups": [[9, 1]] * 2001}, "limit of 2,000"),
    ],
)
def test_bad_groups_are_refused(source, message):
    with pytest.raises(bayesver.InputError, match=message):
        verify("fdr", 0.9, None, [source])


def test_the_report_has_the_forest_plot_and_says_how_much_they_differ(tmp_path):
    result = bayesver.verify(EXAMPLES / "past-pumps.toml")
    labels = [each.get_text() for each in result.plot(kind="programmes").get_yticklabels()]
    assert labels[0] == "Pump 1: 5 / 94,320"
    assert labels[-1] == "A new programme"
    result.save_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in (
        "differ very widely",
        "With between_sd = 0.5",
        "With between_sd = 2",
        "Shrunken",
        "whole prior is worth",
    ):
        assert words in page


@pytest.mark.parametrize(
    ("metric", "limit", "data", "groups"),
    [
        ("mtbf", 1000, {"time": 1900, "failures": 0}, [[1000, 20]]),
        ("mtbf", 1000, {"time": 1500, "failures": 0}, [[2, 3000], [1, 5000]]),
        ("mtbf", 1000, {"time": 1800, "failures": 0}, [[300, 1]]),
        ("fdr", 0.9, {"trials": 18, "failures": 0}, [[100, 100]]),
    ],
)
def test_a_terrible_history_cannot_carry_an_acceptance_by_its_tail(metric, limit, data, groups):
    result = verify(metric, limit, data, [{"groups": groups}])
    assert (result.verdict, result.reason) == ("inconclusive", "vague_only")


@pytest.mark.parametrize("limit", [100, 1000, 2000])
def test_huge_identical_fleets_predict_their_own_rate(limit):
    (found,) = fitted("mtbf", limit, {"groups": [[1e12, 500_000_000]] * 3, "between_sd": 0.5}).hierarchies
    assert found.new_programme.middle == pytest.approx(2000, rel=1e-4)
