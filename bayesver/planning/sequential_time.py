"""Sequential plans for a failure rate. They are found on the MTBF, whatever the metric is."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.decisions.sequential_time import SequentialTimeRule, TimeBoundaries
from bayesver.families.failure_rate.family import FailureRate
from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.planning.classical import Request, within_both_risks, within_both_risks_if_any
from bayesver.planning.duality import best_prices
from bayesver.planning.fitting import fit_steps, parts_of_moves
from bayesver.planning.given import at_its_own_risks, same_length
from bayesver.planning.registry import BOTH_RISKS, planner
from bayesver.planning.result import ClassicalPlan, ExpectedLength
from bayesver.planning.sequential_results import STRETCH, SequentialTimePlan, Shortest
from bayesver.planning.tuning import Tuner

MOST_LIMITS = 500
"""The longest test, in multiples of the MTBF's limit."""
_LEAST_STEPS, _STEPS_PER_LIMIT = 3000, 20
_PRIOR_POINTS, _PRIOR_POINTS_IN_TUNING = 400, 20
_SNUG, _LOOSE = 0.001, 0.05
_POLISHING = 10
_MOVES = (0.08, 0.04, 0.02, 0.01, 0.005)
_MOST_LIMITS_FITTED = 25


@planner(FailureRate, "sequential", needs=BOTH_RISKS, takes=("max_time", "shortest_at"))
def shortest_on_average(request: Request) -> SequentialTimePlan:
    classical, limit, asked = within_both_risks(request), _mtbfs(request)[0], request.form.max_time
    longest = asked or max(min(_rounded_down(STRETCH * classical.size), MOST_LIMITS * limit), classical.size)
    if longest > MOST_LIMITS * limit:
        remedy = "Lower plan.max_time" if classical.size <= MOST_LIMITS * limit else "Allow larger risks"
        raise InputError(
            f"the plan could run for {longest / limit:,.0f} times the MTBF's limit, more than the limit of "
            f'{MOST_LIMITS} for a sequential one. {remedy}, or use the criterion "classical".'
        )
    rows = (classical.max_failures or 0) + 1
    fixed = TimeBoundaries(np.full(rows, classical.size), np.zeros(rows)) if classical.size <= longest else None
    if (best := _search(request, longest, fixed)) is None:
        raise InputError(
            f"plan.max_time is {longest:,.6g}, but a fixed test needs {classical.size:,.8g} to hold both risks. Raise "
            "it to at least that, or allow larger risks."
        )
    return _plan(request, best, classical)


@planner(FailureRate, "given", needs=("accept_time", "reject_time"))
def as_given(request: Request) -> SequentialTimePlan:
    given = _checked(request.form["accept_time"], request.form["reject_time"])
    found, longest = _plan(request, given, None), float(given.accept[-1])
    if (alike := at_its_own_risks(request, found)) is None or longest > MOST_LIMITS * _mtbfs(request)[0]:
        return found
    ours = _plan(request, _search(alike, longest, given) or given, None)
    return replace(found, classical=within_both_risks_if_any(alike), shortest=Shortest.of(ours))


def _mtbfs(request: Request) -> Array:
    """At the limit, and at the target if there is one."""
    return np.array([request.family.size_scale(value) for value in request.study.requirement.marks])


def _plan(request: Request, boundaries: TimeBoundaries, classical: ClassicalPlan | None) -> SequentialTimePlan:
    longest, most = float(boundaries.accept[-1]), len(boundaries.accept) - 1
    at_limit, *at_target = boundaries.behaviour(_mtbfs(request))[1].tolist()
    under_the_prior = None
    if request.study.sources:
        under_the_prior = float(boundaries.behaviour(_equally_likely(request, _PRIOR_POINTS))[1].mean())
    return SequentialTimePlan.of(
        request.study,
        SequentialTimeRule(
            boundaries, request.family, request.family.plausible_values(longest / STRETCH, most / STRETCH)
        ),
        longest,
        classical=classical,
        tested=request.study.record,
        max_failures=most,
        accepted_failures=most,
        accept_time=tuple(boundaries.accept.tolist()),
        reject_time=tuple(boundaries.reject.tolist()),
        shortest_at=request.shortest_at,
        expected_time=ExpectedLength(under_the_prior, next(iter(at_target), None), at_limit),
    )


def _search(request: Request, longest: float, start: TimeBoundaries | None) -> TimeBoundaries | None:
    marks = _mtbfs(request)
    averaged = _equally_likely(request, _PRIOR_POINTS_IN_TUNING) if request.shortest_at == "prior" else marks[1:]

    def assess(plan: TimeBoundaries) -> tuple[float, Array]:
        accepted, time = plan.behaviour(np.concatenate([marks, averaged]))
        return float(time[2:].mean() / marks[0]), np.array([accepted[0], 1 - accepted[1]])

    induction, span = _Induction(request, longest), longest / marks[0]
    tuner = Tuner(induction.best, assess, np.array(request.form.risk_limits), request.progress)
    if start:
        tuner.best = tuner.offer(start)  # it holds its risks, even if only to a tie
    prices = best_prices(tuner, span)
    tuner.rise_from(prices)
    if not tuner.fits_within(_LOOSE):
        tuner.tune(span, _POLISHING)
    if span <= _MOST_LIMITS_FITTED and not tuner.fits_within(_SNUG):
        rounds = [(-size * marks[0], size * marks[0]) for size in _MOVES]
        fit_steps(tuner, induction.steps, induction.from_steps, rounds, parts_of_moves)
    return tuner.best_plan


def _equally_likely(request: Request, count: int) -> Array:
    """MTBFs that divide the prior into equal shares."""
    parts = [(weight, each) for weight, each in request.prior.before_the_test.components if isinstance(each, Gamma)]
    levels = (np.arange(_PRIOR_POINTS) + 0.5) / _PRIOR_POINTS
    rates = np.concatenate([special.gammaincinv(each.shape, levels) / each.rate for _, each in parts])
    weights = np.repeat([weight for weight, _ in parts], _PRIOR_POINTS)
    chosen = np.quantile(rates, (np.arange(count) + 0.5) / count, weights=weights, method="inverted_cdf")
    limit = _mtbfs(request)[0]
    return np.asarray(1 / chosen.clip(1e-6 / limit, 1e6 / limit))


class _Induction:
    """Backward induction over the failures, with time in multiples of the limit.

    Every cost is weighted by the density of one path to its point, so a step back is an integral over time.
    """

    def __init__(self, request: Request, longest: float) -> None:
        self._limit, target = _mtbfs(request).tolist()
        self._longest, self._rate = longest, self._limit / target
        span = longest / self._limit
        self._times = np.linspace(0, span, max(_LEAST_STEPS, math.ceil(_STEPS_PER_LIMIT * span)) + 1)
        self._most = math.ceil(span + 4 * math.sqrt(span) + 2)
        self._prior = request.prior.before_the_test if request.shortest_at == "prior" else None
        self._under_the_prior: dict[int, Array] = {}

    def best(self, consumer_price: float, producer_price: float) -> TimeBoundaries:
        times, step = self._times, self._times[1]
        odds_at_the_end = math.log(producer_price / consumer_price) + (1 - self._rate) * times[-1]
        most = min(max(math.floor(odds_at_the_end / -math.log(self._rate)), 0), self._most)
        accept, reject = np.zeros((2, most + 1))
        accepting = consumer_price * np.exp(-times)
        after_a_failure = producer_price * self._at_target(most + 1)
        for failures in range(most, -1, -1):
            rejecting = producer_price * self._at_target(failures)
            stopping = np.minimum(accepting, rejecting)
            # The cap changes no decision, and keeps the differences below within the precision of a float.
            running = np.minimum(self._waiting(failures), 4 * stopping / step) + after_a_failure
            to_the_end = np.append(np.cumsum((running[1:] + running[:-1])[::-1])[::-1] * step / 2, 0)
            gain = stopping - to_the_end
            best_later = np.minimum.accumulate(gain[::-1])[::-1]
            stops = gain <= best_later
            accepts = stops & (accepting <= rejecting)
            first = max(int(accepts.argmax()), 1) if accepts.any() else len(times) - 1
            rejects = np.append(stops[:first] & ~accepts[:first], False)
            accept[failures], reject[failures] = times[first], times[max(int(rejects.argmin()) - 1, 0)]
            after_a_failure = to_the_end + best_later
        return self._tidied(accept * self._limit, reject * self._limit)

    def steps(self, plan: TimeBoundaries) -> Array:
        """With one more row, which no test reaches unless its step is moved."""
        return np.array([*plan.accept, self._longest, *plan.reject, plan.accept[-1]])

    def from_steps(self, steps: Array) -> TimeBoundaries:
        accept, reject = np.split(steps.clip(0), 2)
        return self._tidied(accept, reject)

    def _at_target(self, failures: int) -> Array:
        return np.asarray(np.exp(failures * math.log(self._rate) - self._rate * self._times))

    def _waiting(self, failures: int) -> Array:
        """The density of a path where the test should be short."""
        if self._prior is None:
            return self._at_target(failures)
        if failures not in self._under_the_prior:
            times = np.maximum(self._times, self._times[1] / 4)
            logs = self._prior.log_evidence(Exposure(times * self._limit, np.full(len(times), float(failures))))
            self._under_the_prior[failures] = np.exp(np.minimum(logs - failures * np.log(times), 300))
        return self._under_the_prior[failures]

    def _tidied(self, accept: Array, reject: Array) -> TimeBoundaries:
        """In figures that a crew can copy, and without rows that no test can reach."""
        decimals = 3 - math.floor(math.log10(min(self._longest / 3, 30 * self._limit)))
        reject[0] = 0
        accept = np.maximum.accumulate(accept.round(decimals).clip(10.0**-decimals, self._longest))
        reject = np.maximum.accumulate(reject.round(decimals))
        rows = 1 + int(np.argmax(np.append(reject[1:] >= accept[:-1], True)))
        return TimeBoundaries(accept[:rows], reject[:rows])


def _rounded_down(time: float) -> float:
    scale = 10.0 ** (math.floor(math.log10(time)) - 3)
    return float(f"{math.floor(time / scale) * scale:.4g}")


def _checked(accept: tuple[float, ...], reject: tuple[float, ...]) -> TimeBoundaries:
    same_length(2 * MOST_LIMITS, accept_time=accept, reject_time=reject)
    if reject[0]:
        raise InputError(
            f"plan.reject_time starts with {reject[0]:g}, but its first item is for no failure. Make it 0."
        )
    for key, times in (("accept_time", accept), ("reject_time", reject)):
        for failures in range(1, len(times)):
            if times[failures] < times[failures - 1]:
                raise InputError(
                    f"plan.{key} falls from {times[failures - 1]:g} to {times[failures]:g} at {failures} failures, but "
                    "must not fall. Check it against the contract."
                )
    for failures, (low, high) in enumerate(zip(reject, accept, strict=True)):
        if low >= high:
            raise InputError(
                f"at {failures} failures plan.reject_time is {low:g}, not below plan.accept_time ({high:g}). End the "
                "lists at the most failures that can be accepted: the next one rejects."
            )
    return TimeBoundaries(np.array(accept), np.array(reject))
