"""r-gathering where everyone goes to the nearest open facility, exactly (Kumabe and Maehara, section 3.2).

Each open facility serves a connected region, so a subtree is summed up by the facility that serves its top
vertex and the number of users that it sends there. A tie goes to the id that sorts first.
"""

import math
from fractions import Fraction

import numpy as np

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.folded import Folded
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.nearest_plan import thinned_solution
from rgather.solvers.proximity.region_table import Limits, Table
from rgather.solvers.solutions import nearest_solution

# Up to this many (vertex, candidate) pairs, one pass over all of them beats looking for limits.
PLAIN_PAIRS = 15_000
# Room for the rounding of sums in floating point.
_SLACK = 1 + 1e-12
_STAGE = "Filling the proximity table"


def solve_proximity(problem: Problem, budget: Budget) -> Result:
    """The least longest trip or the least sum, in time about O(vertices x candidates x r²) at most."""
    best, folded = Incumbent(problem, "exact"), Folded(rooted(problem.tree))
    try:
        if len(folded.kept) * len(problem.tree.facilities) <= PLAIN_PAIRS:
            budget.begin(_STAGE)
            return best.optimal(full_pass(problem, Table(problem, folded, budget)))
        search = _least_sum if problem.is_sum else _least_maximum
        return best.optimal(search(best, folded, budget))
    except Stopped as reason:
        return best.stopped(reason)


def full_pass(problem: Problem, table: Table, record: frozenset[int] = frozenset()) -> Solution:
    """Fill a table that has no limits. It always finds a solution, since one facility can serve everyone."""
    answer = table.fill(record)
    assert answer
    return nearest_solution(problem, answer[1])


def _least_maximum(best: Incumbent, folded: Folded, budget: Budget) -> Solution:
    """Allow longer and longer trips. The first pass that finds a solution finds the best."""
    problem, tree = best.problem, folded.tree
    known, done = best.start(budget), 0.0
    # A vertex is no farther from its facility than from a user, plus that user's trip.
    to_user = nearest_open(tree, np.flatnonzero(tree.users).tolist()).distance
    while best.lower_bound < known.cost:
        budget.begin(_STAGE, done, done := (1 + done) / 2)
        ceiling = min(known.cost, max(1.25 * best.lower_bound, 0.6 * known.cost))
        radius = math.ceil(Fraction(ceiling * _SLACK) * tree.scale)
        limits = Limits([radius + distance for distance in to_user], best.lower_bound, ceiling * _SLACK)
        if answer := Table(problem, folded, budget, limits).fill():
            return nearest_solution(problem, answer[1])
        best.prove(ceiling)
    return known


def _least_sum(best: Incumbent, folded: Folded, budget: Budget) -> Solution:
    """Double the reach until the lower bound that a pass proves is the cost of a solution."""
    problem, tree = best.problem, folded.tree
    known, done = best.start(budget), 0.0
    diameter = 2 * int(tree.depth.max())
    reach = math.ceil(Fraction(known.longest_trip.distance) * tree.scale) + 1
    while known.cost > best.lower_bound * _SLACK:
        budget.begin(_STAGE, done, done := (1 + done) / 2)
        limits = Limits([min(reach, diameter)] * len(tree), 0.0, known.cost * _SLACK**2, reach < diameter)
        bound, opened = Table(problem, folded, budget, limits).fill() or (known.cost, [])
        best.prove(bound)
        if opened:
            known = best.offer(thinned_solution(problem, opened, budget))
        if reach >= diameter:
            break
        reach *= 2
    return known
