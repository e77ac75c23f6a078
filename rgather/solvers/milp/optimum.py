"""Every variant as an integer program on HiGHS: a second opinion, and the peer in benchmarks.

HiGHS only proposes which facilities open. The trips and their cost are then worked out exactly, and a
proposal that holds only within HiGHS's tolerances is forbidden before asking again.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.milp import models
from rgather.solvers.milp.highs import Answer, Model, Numbers
from rgather.solvers.milp.models import Costs, Pairs
from rgather.solvers.milp.scaling import OBJECTIVE_SIZE, counts_singly
from rgather.solvers.min_max.assignment import assign, faults
from rgather.solvers.min_max.three_approx import best_or_rest, fallback_sites
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.nearest import regions
from rgather.solvers.nearest_plan import longest_units, nearest_plan

# How far an exact cost may lie above the bound that HiGHS proves in floating point.
_AGREEMENT = 1 + 1e-9
# After this many proposals that hold only within the tolerances, the run gives up on a proof.
_MOST_PROPOSALS = 200


def solve_milp(problem: Problem, budget: Budget, earlier: Incumbent | None = None) -> Result:
    """The optimum, by one integer program for a sum, or a search over radii for a maximum.

    It goes on from `earlier`, the solution and bound of a table that has handed the problem over.
    """
    best = earlier or Incumbent(problem, "milp")
    best.method = "milp"
    try:
        if not problem.is_sum:
            run = best_or_rest(replace(problem, variant="min-max"), Budget())
            best.prove(run.lower_bound)
        if problem.variant == "min-max":
            best.offer(assign(problem, run.open if len(run.open) else fallback_sites(problem)))
        else:
            best.start(budget)
        (_least_sum if problem.is_sum else _least_radius)(best, budget)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished()


def _least_sum(best: Incumbent, budget: Budget) -> None:
    budget.begin("Solving the integer program")
    problem = best.problem
    tree = rooted_form(best.problem.tree)
    fees = np.array([tree.vertices[f].open_cost for f in np.flatnonzero(problem.candidates)], np.float64)
    # With no solution yet, this stands in for its cost: none is dearer.
    dearest = float(fees.sum() + problem.tree.users * tree.real(2 * tree.depth.max())) or 1.0
    tried: list[NDArray[np.bool_]] = []
    while best.cost > best.lower_bound * _AGREEMENT:
        if len(tried) == _MOST_PROPOSALS:
            raise Stopped(StopCause.HIGHS_TOO_COARSE)
        ceiling = min(best.cost, dearest)
        model, opens = _sum_model(problem, fees, ceiling, budget)
        for chosen in tried:
            _forbid(problem, model, opens, chosen)
        answer = model.solve(budget, counts_singly(problem))
        if answer.values is None:
            _require_finished(answer, budget)
            return
        tried.append(answer.values[opens] > 0.5)
        if found := _solution(problem, tried[-1], budget):
            best.offer(found)
        # Far below the ceiling the tolerances are no longer negligible, so the model is scaled anew.
        if (bound := answer.bound / OBJECTIVE_SIZE * ceiling) > ceiling / 1000:
            best.prove(bound)
        _require_finished(answer, budget)


def _sum_model(
    problem: Problem, fees: NDArray[np.float64], ceiling: float, budget: Budget
) -> tuple[Model, Numbers]:
    """The model without the trips that cost more than the ceiling, scaled by it."""
    tree = rooted_form(problem.tree)
    pairs = models.pairs_within(problem, _units(problem, ceiling * _AGREEMENT), budget)
    trips = tree.real(pairs.units) / ceiling
    if problem.is_proximity:
        together = np.maximum(tree.users[tree.users > 0] - problem.outliers, 1)[pairs.home]
        affordable = trips * together <= _AGREEMENT
        pairs = pairs.pick(affordable)
        trips = trips[affordable]
    return models.assignment(problem, pairs, Costs(trips, np.minimum(fees, 2 * ceiling) / ceiling))


def _least_radius(best: Incumbent, budget: Budget) -> None:
    """Step up from the lower bound, twice as far after each NO, and bisect once there is a YES."""
    problem = best.problem
    tree = rooted_form(best.problem.tree)
    low = _units(problem, best.lower_bound / (1 + 1e-12))
    high = longest_units(tree, best.solution) if best.solution else 2 * int(tree.depth.max()) + 1
    horizon, stride, done = -1, 0, 0.0
    while low < high:
        budget.begin("Solving an integer program for each radius", done, done := done + (1 - done) / 4)
        radius = min(low + stride, (low + high) // 2)
        if radius > horizon:
            horizon = min(high, radius + radius // 4)
            pairs = models.pairs_within(problem, horizon, budget)
        if (next_length := _least_from(pairs, low, horizon)) > low:
            low = next_length
        elif found := _solution_within(problem, pairs.pick(pairs.units <= radius), radius, budget):
            best.offer(found)
            high = stride = min(radius, longest_units(tree, found))
        else:
            low, stride = _least_from(pairs, radius + 1, horizon), max(2 * stride, low // 32, 1)
        best.prove(low / tree.scale)


def _solution_within(problem: Problem, pairs: Pairs, radius: int, budget: Budget) -> Solution | None:
    if problem.is_proximity:
        return _first_valid(problem, *models.assignment(problem, pairs, None), radius, budget)
    # Filling each facility from its nearest users is a far smaller model, and a YES from it stands.
    few = models.nearest_users(problem, pairs, 2 * problem.r)
    for fillers in (few, pairs) if 3 * len(few.home) < len(pairs.home) else (pairs,):
        if found := _first_valid(problem, *models.cover_and_packing(problem, pairs, fillers), radius, budget):
            return found
    return None


def _first_valid(
    problem: Problem, model: Model, opens: Numbers, radius: int, budget: Budget
) -> Solution | None:
    for _ in range(_MOST_PROPOSALS):
        if (answer := model.solve(budget, counts_singly(problem))).values is None:
            _require_finished(answer, budget)
            return None
        chosen = answer.values[opens] > 0.5
        found = _solution(problem, chosen, budget)
        if found and found.cost <= radius / rooted_form(problem.tree).scale * _AGREEMENT:
            return found
        _forbid(problem, model, opens, chosen)
    raise Stopped(StopCause.HIGHS_TOO_COARSE)


def _forbid(problem: Problem, model: Model, opens: Numbers, chosen: NDArray[np.bool_]) -> None:
    """Rule out this choice, and under proximity all that keep a starved facility and its neighbours."""
    model.forbid(opens, chosen)
    if not problem.is_proximity:
        return
    tree = rooted_form(problem.tree)
    candidates = np.flatnonzero(problem.candidates)
    facility = regions(tree, candidates[chosen].tolist())[0]
    starved = chosen & (np.bincount(facility, tree.users, len(tree))[candidates] < problem.r)
    edges = np.column_stack((facility[1:], facility[tree.parent[1:]]))
    for f in candidates[starved]:
        together = np.isin(candidates, [f, facility[f], *edges[(edges == f).any(axis=1)].flat])
        model.forbid(opens[together], chosen[together])


def _solution(problem: Problem, chosen: NDArray[np.bool_], budget: Budget) -> Solution | None:
    """The exact solution for the chosen candidates, or None if they have none."""
    opened = np.flatnonzero(problem.candidates)[chosen].tolist()
    if problem.is_proximity:
        return nearest_plan(problem, opened)
    if not problem.is_sum:
        return None if any(faults(problem, np.array(opened))) else assign(problem, opened)
    # This may pass the time limit by a moment, so that what HiGHS found by then is not lost.
    limit = None if budget.remaining is None else budget.remaining + 0.5
    try:
        return cheapest_solution(problem, opened, Budget(limit, budget.state_limit, stop=budget.stop))
    except Stopped:
        budget.check()
        raise


def _require_finished(answer: Answer, budget: Budget) -> None:
    if not answer.finished:
        raise Stopped(StopCause.TIME_LIMIT, budget.time_limit)


def _least_from(pairs: Pairs, least: int, horizon: int) -> int:
    """The shortest trip of at least this length, or else the first length past the horizon."""
    return int(pairs.units[pairs.units >= least].min(initial=horizon + 1))


def _units(problem: Problem, length: float) -> int:
    """The length in whole units, rounded down, and at most twice the tree's depth."""
    tree = rooted_form(problem.tree)
    return min(math.floor(Fraction(length) * tree.scale), 2 * int(tree.depth.max()))
