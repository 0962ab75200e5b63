"""Sequential plans for repair times, with the spread unknown."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.core.notices import notice
from bayesver.decisions.sequential_repairs import ChanceBoundaries, SequentialRepairRule, SimulatedTests
from bayesver.families.repair_time.family import RepairTime
from bayesver.planning.given import at_its_own_risks, same_length
from bayesver.planning.registry import BOTH_RISKS, planner
from bayesver.planning.repairs import Request, exact_fixed_test, handbook_beside, planned_log_sd, roughly_needed
from bayesver.planning.result import ClassicalPlan, ExpectedLength
from bayesver.planning.sequential_results import STRETCH, SequentialRepairPlan, Shortest
from bayesver.planning.tuning import Tuner

MOST_REPAIRS = 400
FIRST_DECISION = 5
LEAST_RISK = 0.002
MARGIN = 2
"""The simulated risks stay this many standard errors within their limits."""
_SEED = 0
"""Always the same, so that a choice of seed cannot change an agreed plan's risks."""
_POLISHING = 6
_PRIOR_POINTS = 24
_GRID_POINTS = 401


@planner(RepairTime, "sequential", needs=BOTH_RISKS, takes=("log_sd", "max_repairs", "shortest_at"))
def shortest_on_average(request: Request) -> SequentialRepairPlan:
    _check_limits(request)
    exact = exact_fixed_test(request)
    longest = request.form.max_repairs or min(max(math.ceil(STRETCH * exact.size), FIRST_DECISION + 3), MOST_REPAIRS)
    simulated = _simulated(request, longest)
    if longest < exact.size or (best := _search(request, simulated, exact, MARGIN)) is None:
        raise InputError(
            f"no plan of at most {longest:,} repairs was found to hold both risks with a margin for simulation. The "
            f"exact fixed test takes {exact.size:,}. Set plan.max_repairs well above that, or allow larger risks."
        )
    found = _plan(request, best, simulated)
    notices = [notice("sequential_saves_nothing")] if getattr(found.expected, found.shortest_at) >= exact.size else []
    return replace(found, classical=handbook_beside(request), exact_fixed=exact, notices=tuple(notices))


@planner(RepairTime, "given", needs=("accept_chance", "reject_chance"), takes=("log_sd",))
def as_given(request: Request) -> SequentialRepairPlan:
    given = _checked(request, request.form["accept_chance"], request.form["reject_chance"])
    simulated = _simulated(request, len(given.accept))
    found = _plan(request, given, simulated)
    if (alike := at_its_own_risks(request, found)) is None or roughly_needed(alike) > MOST_REPAIRS:
        return found
    exact = exact_fixed_test(alike)
    ours = _plan(request, _search(alike, simulated, exact, 0, given) or given, simulated)
    return replace(found, classical=handbook_beside(alike), exact_fixed=exact, shortest=Shortest.of(ours))


def _simulated(request: Request, longest: int) -> SimulatedTests:
    marks = request.study.requirement.marks
    return SimulatedTests(request.family, marks, planned_log_sd(request), longest, _SEED)


def _plan(request: Request, boundaries: ChanceBoundaries, simulated: SimulatedTests) -> SequentialRepairPlan:
    def length(scores: Array) -> float:
        return float(simulated.outcomes(boundaries, scores)[0, 1])

    study, rule = request.study, SequentialRepairRule(boundaries, simulated)
    expected = ExpectedLength(
        length(_under_the_prior(request, simulated)) if study.sources else None,
        length(simulated.at_target) if study.requirement.target else None,
        length(simulated.at_limit[0]),
    )
    chances = rule.chances(study.record).tolist()  # type: ignore[arg-type]
    return SequentialRepairPlan.of(
        study,
        rule,
        len(boundaries.accept),
        accept_chance=tuple(boundaries.accept.tolist()),
        reject_chance=tuple(boundaries.reject.tolist()),
        shortest_at=request.shortest_at,
        expected_repairs=expected,
        log_sd=simulated.log_sd,
        chances=tuple(None if math.isnan(each) else each for each in chances),
    )


def _prior_values(request: Request, count: int) -> Array:
    """Drawn from the prior, and kept within reach of the limit."""
    positions = request.prior.before_the_test.draw(np.random.default_rng(request.prior.seed), count)
    centre = math.log(request.study.requirement.limit)
    return np.asarray(np.exp(positions.clip(centre - 5, centre + 5)))


def _under_the_prior(request: Request, simulated: SimulatedTests) -> Array:
    return simulated.scores(_prior_values(request, simulated.count), simulated.log_sd)


def _search(
    request: Request,
    simulated: SimulatedTests,
    exact: ClassicalPlan,
    margin: float,
    start: ChanceBoundaries | None = None,
) -> ChanceBoundaries | None:
    request.progress("laying_out", 0, None)
    limit, target = simulated.marks
    power = special.ndtri(1 - np.clip([exact.consumer, exact.producer or 0], 1e-4, 0.49))
    drift = power.sum() / math.sqrt(exact.size)
    cases, drifts = [*simulated.at_limit, simulated.at_target], np.array([drift])
    at_target = len(cases) - 1
    if request.shortest_at == "prior":
        cases.append(_under_the_prior(request, simulated))
        typical = np.quantile(_prior_values(request, 20_000), (np.arange(_PRIOR_POINTS) + 0.5) / _PRIOR_POINTS)
        drifts = drift * np.log(limit / typical) / math.log(limit / target)

    def assess(plan: ChanceBoundaries) -> tuple[float, Array]:
        accepted, lengths = simulated.outcomes(plan, *cases).T
        return lengths[-1], np.array([accepted[:at_target].max(), 1 - accepted[at_target]])

    limits = np.array(request.form.risk_limits)
    walk = _NormalWalk(simulated.longest, drift, drifts)
    tuner = Tuner(walk.best, assess, limits - margin * simulated.error(limits), request.progress)
    if start:
        tuner.offer(start)
    for size in {max(min(int(exact.size) + 1, simulated.longest), FIRST_DECISION), simulated.longest} if margin else ():
        tuner.offer(_fixed(size, _rounded(tuner.limits[0] * 0.98)))
    tuner.tune(exact.size, _POLISHING)
    return tuner.best_plan


def _fixed(size: int, chance: float) -> ChanceBoundaries:
    return ChanceBoundaries(np.append(np.zeros(size - 1), chance), np.append(np.ones(size - 1), chance))


class _NormalWalk:
    """Backward induction for a sum of normal steps, whose drift is 0 at the limit and `drift` at the target.

    The grid follows the line midway between the two, and costs are weighted by the likelihood ratio against that line.
    """

    def __init__(self, longest: int, drift: float, short_at: Array) -> None:
        reach = max(10 / drift, 4.0)
        self._grid = np.linspace(-reach, reach, max(_GRID_POINTS, int(6 * reach) | 1))
        self._drift, self._longest = drift, longest
        steps = self._grid[abs(self._grid) <= min(5, reach)]
        self._kernel = np.exp(-(steps**2) / 2) / np.exp(-(steps**2) / 2).sum()
        self._waiting = [
            np.mean([self._ratio(each - drift / 2, done) for each in short_at], axis=0) for done in range(longest + 1)
        ]

    def best(self, consumer_price: float, producer_price: float) -> ChanceBoundaries:
        accept, reject = np.zeros(self._longest), np.ones(self._longest)
        cost, even = None, math.log(consumer_price / producer_price) / self._drift
        for done in range(self._longest, min(FIRST_DECISION, self._longest) - 1, -1):
            accepting = consumer_price * self._ratio(-self._drift / 2, done)
            stopping = np.minimum(accepting, producer_price * self._ratio(self._drift / 2, done))
            onward = np.inf if cost is None else self._waiting[done] + np.convolve(cost, self._kernel, "same")
            low, high = self._going_on(stopping - onward, even) if cost is not None else (even, even)
            cost = np.where((self._grid > low) & (self._grid < high), np.minimum(onward, stopping), stopping)
            chances = special.ndtr(-(np.array([high, low]) + done * self._drift / 2) / math.sqrt(done))
            accept[done - 1], reject[done - 1] = map(_rounded, chances)
        end = int(np.argmax(accept >= reject)) + 1
        return ChanceBoundaries(accept[:end], reject[:end])

    def _ratio(self, drift: float, done: int) -> Array:
        return np.asarray(np.exp(np.minimum(drift * self._grid - done * drift**2 / 2, 300)))

    def _going_on(self, saving: Array, even: float) -> tuple[float, float]:
        """The stretch around the point of even costs in which another repair pays, with its ends interpolated."""
        grid = self._grid
        centre = int(np.clip(np.searchsorted(grid, even), 1, len(grid) - 2))
        if saving[centre] <= 0:
            return even, even
        stops = np.flatnonzero(saving <= 0)
        below, above = max(stops[stops < centre], default=0), min(stops[stops > centre], default=len(grid) - 1)
        low = np.interp(0, saving[below : below + 2], grid[below : below + 2])
        high = np.interp(0, saving[above : above - 2 : -1], grid[above : above - 2 : -1])
        return float(low), float(high)


def _rounded(chance: float) -> float:
    """To three digits of its distance from the nearer end."""
    distance = max(min(chance, 1 - chance), 1e-7)
    return round(float(np.clip(chance, 1e-7, 1 - 1e-7)), 2 - math.floor(math.log10(distance)))


def _check_limits(request: Request) -> None:
    asked = request.form.max_repairs
    if (needed := max(roughly_needed(request), asked or 0)) > MOST_REPAIRS:
        remedy = "Lower plan.max_repairs" if needed == asked else "Allow larger risks"
        raise InputError(
            f"the plan could run to about {needed:,} repairs, more than the limit of {MOST_REPAIRS} for a sequential "
            f'one. {remedy}, or use the criterion "classical".'
        )
    if asked and asked < FIRST_DECISION:
        raise InputError(
            f"plan.max_repairs is {asked}, but no decision comes before repair {FIRST_DECISION}. Raise it."
        )
    if min(request.form.risk_limits) < LEAST_RISK:
        raise InputError(
            f"a risk of {min(request.form.risk_limits):g} is below the {LEAST_RISK} that a sequential plan for repairs "
            'can show by simulation. Raise it, or use the criterion "classical".'
        )


def _checked(request: Request, accept: tuple[float, ...], reject: tuple[float, ...]) -> ChanceBoundaries:
    same_length(MOST_REPAIRS, accept_chance=accept, reject_chance=reject)
    if not request.family.known_log_sd and (accept[0] > 0 or reject[0] < 1):
        raise InputError("one repair shows no spread. Start plan.accept_chance with 0, and plan.reject_chance with 1.")
    for repair, (low, high) in enumerate(zip(accept, reject, strict=True), 1):
        if low > high:
            raise InputError(
                f"after repair {repair}, plan.accept_chance is {low:g} and plan.reject_chance is {high:g}, so both "
                "would apply. Make the first the smaller."
            )
    if not 0 < accept[-1] == reject[-1] < 1:
        raise InputError(
            f"the last items of plan.accept_chance and plan.reject_chance are {accept[-1]:g} and {reject[-1]:g}, but "
            "the test must end there. Make them equal, and between 0 and 1."
        )
    return ChanceBoundaries(np.array(accept), np.array(reject))
