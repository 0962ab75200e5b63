"""Sequential pass/fail plans: the prior only shortens the test, and both true risks hold whatever it says."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.decisions.sequential import Boundaries, SequentialRule
from bayesver.families.pass_fail.family import PassFail
from bayesver.planning.classical import Request, within_both_risks
from bayesver.planning.duality import best_prices
from bayesver.planning.fitting import fit_steps, whole_moves
from bayesver.planning.given import at_its_own_risks, same_length
from bayesver.planning.lattice import Lattice, expected_trials
from bayesver.planning.registry import BOTH_RISKS, planner
from bayesver.planning.result import ClassicalPlan, ExpectedTrials
from bayesver.planning.sequential_results import STRETCH, SequentialPlan, Shortest
from bayesver.planning.steps import from_steps, steps_of, walds_plans
from bayesver.planning.tuning import Tuner

MOST_TRIALS = 5000
NEAR_THE_FLOOR = 1.03
"""A plan this close stays as version 0.1 made it, since a test may be under way."""
_WORTH_A_CHANGE = 1.03
_AT_THE_FLOOR = 1.004
_RETUNING_STEPS = 60
_MOVES = [(-6, -3, -1, 1, 3, 6)] + [(-2, -1, 1, 2)] * 4
_MOST_CELLS_FITTED = 8000
"""A larger plan has steps fine enough for the prices alone."""


@planner(PassFail, "sequential", needs=BOTH_RISKS, takes=("max_trials", "shortest_at"))
def shortest_on_average(request: Request) -> SequentialPlan:
    classical = within_both_risks(request)
    best, floor = _search(request, _longest_test(request.form.max_trials, classical), classical)
    span = request.family.plausible_values(classical.size, classical.max_failures or 0)
    return replace(_plan(request, best, span, floor), classical=classical)


@planner(PassFail, "given", needs=("accept", "reject"))
def as_given(request: Request) -> SequentialPlan:
    given = _checked(request.form["accept"], request.form["reject"])
    trials = len(given.accept)
    found = _plan(request, given, request.family.plausible_values(trials, given.accept[-1]), None)
    if (alike := at_its_own_risks(request, found)) is None:
        return found
    classical = within_both_risks(alike)
    best, floor = _search(alike, trials, classical, given)
    lengths = replace(found.expected_trials, floor=floor)
    ours = _plan(request, best, (0.5, 0.5), floor)
    return replace(found, classical=classical, expected_trials=lengths, shortest=Shortest.of(ours))


def _plan(request: Request, boundaries: Boundaries, span: tuple[float, float], floor: float | None) -> SequentialPlan:
    at_limit, *at_target = boundaries.behaviour(_chances(request))[1].tolist()
    under_the_prior = expected_trials(boundaries, _under_the_prior(request))
    return SequentialPlan.of(
        request.study,
        SequentialRule(request.family, boundaries, span),
        len(boundaries.accept),
        tested=request.study.record,
        max_failures=int(boundaries.accept[-1]),
        accepted_failures=int(boundaries.accept[-1]),
        accept=tuple(boundaries.accept.tolist()),
        reject=tuple(boundaries.reject.tolist()),
        shortest_at=request.form.shortest_at or "prior",
        expected_trials=ExpectedTrials(under_the_prior, next(iter(at_target), None), at_limit, floor),
    )


def _chances(request: Request) -> Array:
    return request.family.failures_per_size(np.array(request.study.requirement.marks))


def _under_the_prior(request: Request) -> Callable[[int, Array], Array]:
    prior = request.prior.before_the_test
    return lambda trials, failures: prior.log_evidence(request.family.outcome(trials, failures))


def _search(
    request: Request, trials: int, classical: ClassicalPlan, given: Boundaries | None = None
) -> tuple[Boundaries, float]:
    """The shortest plan found, and the floor. It starts from the given plan, or else from the fixed one."""
    request.progress("laying_out", 0, None)
    chances = _chances(request)

    def at_the_target(done: int, failures: Array) -> Array:
        return np.asarray(failures * math.log(chances[1]) + (done - failures) * math.log1p(-chances[1]))

    log_path = at_the_target if request.form.shortest_at == "target" else _under_the_prior(request)
    lattice = Lattice(trials, chances[0], chances[1], log_path)

    def assess(plan: Boundaries) -> tuple[float, Array]:
        at_limit, at_target = plan.behaviour(chances)[0]
        length = expected_trials(plan, log_path) if plan is given else lattice.expected_trials(plan)
        return length, np.array([at_limit, 1 - at_target])

    limits = np.array(request.form.risk_limits)
    start = given or Boundaries.curtailed(int(classical.size), classical.max_failures or 0)
    released = Tuner(partial(lattice.best, free_edge=True), assess, limits, request.progress)
    first = released.best = released.offer(start)  # it holds its risks, even if only to a tie
    was_released = given is None and request.form.shortest_at != "target"
    if was_released:
        released.bisect(first.length)
    earlier = released.best

    tuner = Tuner(lattice.best, assess, limits, request.progress)
    tuner.best, tuner.tried = earlier, list(released.tried)
    prices = best_prices(tuner, trials)
    floor = max(lattice.least_cost(*np.exp(prices)) - float(np.exp(prices) @ limits), 1.0)
    if was_released and earlier.length <= NEAR_THE_FLOOR * floor:
        return earlier.plan, floor

    tuner.polish(prices, np.geomspace(0.2, 0.005, _RETUNING_STEPS))
    failures = classical.max_failures or 0
    if tuner.best.length >= _AT_THE_FLOOR * floor and trials * failures <= _MOST_CELLS_FITTED:
        fit_steps(tuner, partial(steps_of, trials=trials), partial(from_steps, trials=trials), _MOVES, whole_moves)
        for plan in walds_plans(chances, trials, failures):
            tuner.offer(plan)
    gains_little = earlier.length / tuner.best.length < _WORTH_A_CHANGE and tuner.best.length > NEAR_THE_FLOOR * floor
    return (earlier if was_released and gains_little else tuner.best).plan, floor


def _longest_test(asked: int | None, classical: ClassicalPlan) -> int:
    trials = asked or min(math.ceil(STRETCH * classical.size), max(MOST_TRIALS, int(classical.size)))
    if max(trials, classical.size) > MOST_TRIALS:
        remedy = "Lower plan.max_trials" if classical.size <= MOST_TRIALS else "Allow larger risks"
        raise InputError(
            f"the plan could run to {max(trials, classical.size):,} trials, more than the limit of {MOST_TRIALS:,} for "
            f'a sequential one. {remedy}, or use the criterion "classical".'
        )
    if trials < classical.size:
        raise InputError(
            f"plan.max_trials is {trials}, but even a fixed test needs {classical.size} trials to hold both risks. "
            "Raise it to at least that, or allow larger risks."
        )
    return trials


def _checked(accept: tuple[int, ...], reject: tuple[int, ...]) -> Boundaries:
    same_length(MOST_TRIALS, accept=accept, reject=reject)
    for trial, (low, high) in enumerate(zip(accept, reject, strict=True), 1):
        if low >= high:
            raise InputError(
                f"after trial {trial}, plan.accept is {low} and plan.reject is {high}, so both would apply. Make "
                "reject the larger."
            )
    if reject[-1] != accept[-1] + 1 or accept[-1] < 0:
        raise InputError(
            f"the last items of plan.accept and plan.reject are {accept[-1]} and {reject[-1]}, but the test must end "
            "there with either answer possible. Make accept 0 or more, and reject one more than that."
        )
    given = Boundaries(np.array(accept), np.array(reject))
    if given.behaviour(np.array([0.0, 1.0]))[0].tolist() != [1, 0]:
        raise InputError(
            "plan.accept and plan.reject must accept a test with no failure, and reject one with only failures. Check "
            "them against the contract."
        )
    return given
