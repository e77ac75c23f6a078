"""Cuts the travel of a proximity-max solution: proximity-sum under a ceiling on every trip."""

from contextlib import suppress
from dataclasses import replace

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget, OutOfWork
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.nearest_plan import longest_units, nearest_plan
from rgather.solvers.proximity.sums import Sums

# The work that tidying may do, in table entries: this much, and this much more for each vertex.
BASE_WORK, VERTEX_WORK = 10_000_000, 800


def least_travel(problem: Problem, solution: Solution, budget: Budget) -> tuple[Solution, float | None]:
    """The least travel with no longer trip, or the best found within a fixed amount of work, and a bound.

    Leaving users out would always cut travel. So it keeps serving those whom `solution` serves, and adds any
    who then have a facility with room within the longest trip. That proves no bound.
    """
    tree = rooted_form(problem.tree)
    radius = longest_units(tree, solution)
    served = replace(problem, tree=_without_outliers(problem, solution), variant="proximity-sum", outliers=0)
    best = Incumbent(served, "exact")
    given = best.offer(replace(solution, cost=solution.travel, ignored=()))
    with suppress(OutOfWork):
        if given.cost and Sums(best, budget, radius, BASE_WORK + VERTEX_WORK * len(tree)).run():
            best.prove(best.cost)
    bound = None if problem.outliers or not best.lower_bound else min(best.lower_bound, best.cost)
    assert best.solution
    if best.cost >= given.cost:
        return solution, bound
    if not problem.outliers:
        return replace(best.solution, cost=best.solution.longest_trip.distance), bound
    found = nearest_plan(problem, tree.numbers(best.solution.open), radius)
    return found if found and found.travel < solution.travel else solution, bound


def _without_outliers(problem: Problem, solution: Solution) -> Tree:
    if not (gone := dict(solution.ignored)):
        return problem.tree
    vertices = [replace(v, users=v.users - gone[v.id]) if v.id in gone else v for v in problem.tree.vertices]
    return replace(problem.tree, vertices=tuple(vertices))
