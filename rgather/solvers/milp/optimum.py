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
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.milp import models
from rgather.solvers.milp.highs import Answer, Model, Numbers
from rgather.solvers.milp.models import Pairs
from rgather.solvers.min_max.assignment import assign
from rgather.solvers.min_max.three_approx import best_or_rest, central_facility
from rgather.solvers.min_sum.programme import best_within
from rgather.solvers.solutions import nearest_solution

# The known cost is scaled to this, which makes HiGHS's absolute tolerances negligible.
_OBJECTIVE_SIZE = 1e6
# How far an exact cost may lie above the bound that HiGHS proves in floating point.
_AGREEMENT = 1 + 1e-9


def solve_milp(problem: Problem, budget: Budget) -> Result:
    """The optimum, by one integer program for a sum, or a search over radii for a maximum."""
    best = Incumbent(problem, "milp")
    try:
        if not problem.is_sum:
            run = best_or_rest(replace(problem, variant="min-max"), Budget())
            best.prove(run.lower_bound)
        if problem.variant == "min-max":
            known = best.offer(assign(problem, run.open if len(run.open) else [central_facility(problem)]))
        else:
            known = best.start(budget)
        return best.optimal((_least_sum if problem.is_sum else _least_radius)(best, known, budget))
    except Stopped as reason:
        return best.stopped(reason)


def _least_sum(best: Incumbent, known: Solution, budget: Budget) -> Solution:
    budget.begin("Solving the integer program")
    problem, tree = best.problem, rooted(best.problem.tree)
    fees = np.array([vertex.open_cost for vertex in tree.vertices if vertex.facility], dtype=np.float64)
    build = models.nearest_assignment if problem.is_proximity else models.assignment
    tried: list[NDArray[np.bool_]] = []
    while (ceiling := known.cost) > best.lower_bound * _AGREEMENT:
        pairs = models.pairs_within(problem, _units(problem, ceiling * _AGREEMENT), budget)
        costs = tree.real(pairs.units) * tree.users[tree.users > 0][pairs.home] / ceiling
        if problem.is_proximity:
            pairs, costs = pairs.pick(costs <= _AGREEMENT), costs[costs <= _AGREEMENT]
        scaled_fees = np.minimum(fees, 2 * ceiling) / ceiling * _OBJECTIVE_SIZE
        model, opens = build(problem, pairs, costs * _OBJECTIVE_SIZE, scaled_fees)
        for chosen in tried:
            model.forbid(opens, chosen)
        answer = model.solve(budget)
        if answer.values is None:
            _require_finished(answer, budget)
            break
        tried.append(answer.values[opens] > 0.5)
        if found := _solution(problem, tried[-1], budget):
            known = best.offer(found)
        # Far below the ceiling the tolerances are no longer negligible, so the model is scaled anew.
        if known.cost > ceiling / 100:
            best.prove(answer.bound / _OBJECTIVE_SIZE * ceiling)
        _require_finished(answer, budget)
    return known


def _least_radius(best: Incumbent, known: Solution, budget: Budget) -> Solution:
    """Step up from the lower bound, twice as far after each NO, and bisect once there is a YES."""
    problem, tree = best.problem, rooted(best.problem.tree)
    low, high = _units(problem, best.lower_bound / (1 + 1e-12)), _longest(problem, known)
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
            known = best.offer(found)
            high = stride = min(radius, _longest(problem, found))
        else:
            low, stride = _least_from(pairs, radius + 1, horizon), max(2 * stride, low // 32, 1)
        best.prove(low / tree.scale)
    return known


def _solution_within(problem: Problem, pairs: Pairs, radius: int, budget: Budget) -> Solution | None:
    if problem.is_proximity:
        return _first_valid(problem, *models.nearest_assignment(problem, pairs, 0, 0), radius, budget)
    # Filling each facility from its nearest users is a far smaller model, and a YES from it stands.
    few = models.nearest_users(problem, pairs, 2 * problem.r)
    for fillers in (few, pairs) if 3 * len(few.home) < len(pairs.home) else (pairs,):
        if found := _first_valid(problem, *models.cover_and_packing(problem, pairs, fillers), radius, budget):
            return found
    return None


def _first_valid(
    problem: Problem, model: Model, opens: Numbers, radius: int, budget: Budget
) -> Solution | None:
    while (answer := model.solve(budget)).values is not None:
        chosen = answer.values[opens] > 0.5
        found = _solution(problem, chosen, budget)
        if found and found.cost <= radius / rooted(problem.tree).scale * _AGREEMENT:
            return found
        model.forbid(opens, chosen)
    _require_finished(answer, budget)
    return None


def _solution(problem: Problem, chosen: NDArray[np.bool_], budget: Budget) -> Solution | None:
    """The exact solution for the chosen candidates, or None if they have none."""
    candidate = rooted(problem.tree).facility.copy()
    candidate[candidate] = chosen
    opened = np.flatnonzero(candidate).tolist()
    if problem.is_proximity:
        solution = nearest_solution(problem, opened)
        return solution if min(solution.loads.values()) >= problem.r else None
    if problem.is_sum:
        # This may pass the time limit by a moment, so that what HiGHS found by then is not lost.
        limit = None if budget.remaining is None else budget.remaining + 0.5
        try:
            return best_within(problem, candidate, Budget(limit, budget.state_limit, stop=budget.stop))
        except Stopped:
            budget.check()
            raise
    return assign(problem, opened)


def _require_finished(answer: Answer, budget: Budget) -> None:
    if not answer.finished:
        raise Stopped(f"it reached the time limit of {budget.time_limit:g} s")


def _least_from(pairs: Pairs, least: int, horizon: int) -> int:
    """The shortest trip of at least this length, or else the first length past the horizon."""
    return int(pairs.units[pairs.units >= least].min(initial=horizon + 1))


def _units(problem: Problem, length: float) -> int:
    """The length in whole units, rounded down, and at most twice the tree's depth."""
    tree = rooted(problem.tree)
    return min(math.floor(Fraction(length) * tree.scale), 2 * int(tree.depth.max()))


def _longest(problem: Problem, solution: Solution) -> int:
    tree, trip = rooted(problem.tree), solution.longest_trip
    return int(tree.distance(tree.number[trip.vertex], tree.number[trip.facility]))
