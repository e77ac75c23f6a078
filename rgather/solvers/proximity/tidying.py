"""Cuts the travel of a proximity-max solution: proximity-sum under a ceiling on every trip."""

from dataclasses import replace

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.meter import Meter
from rgather.solvers.nearest_plan import longest_units, nearest_plan
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.sums import least_sum


def least_travel(problem: Problem, solution: Solution, budget: Budget) -> tuple[Solution, float | None]:
    """The least travel with no longer trip, or the best found within a fixed amount of work, and a bound.

    Leaving users out would always cut travel. So it keeps serving those whom `solution` serves, and adds any
    who then have a facility with room within the longest trip. That proves no bound.
    """
    if not solution.travel:
        return solution, None
    tree = rooted_form(problem.tree)
    radius = longest_units(tree, solution)
    served = replace(problem, tree=_without_outliers(problem, solution), variant="proximity-sum", outliers=0)
    best = Incumbent(served, "exact")
    best.offer(replace(solution, cost=solution.travel, ignored=()))
    meter = Meter(tuning.TIDYING_WORK + tuning.TIDYING_WORK_PER_VERTEX * len(tree))
    if least_sum(best, budget, radius=radius, meter=meter):
        best.prove(best.cost)
    assert best.solution

    if problem.outliers:
        if best.cost >= solution.travel:
            return solution, None
        found = nearest_plan(problem, tree.numbers(best.solution.open), radius)
        return (found if found and found.travel < solution.travel else solution), None
    bound = min(best.lower_bound, best.cost) if best.lower_bound else None
    if best.cost >= solution.travel:
        return solution, bound
    return replace(best.solution, cost=best.solution.longest_trip.distance), bound


def _without_outliers(problem: Problem, solution: Solution) -> Tree:
    left_out = dict(solution.ignored)
    if not left_out:
        return problem.tree
    vertices = [
        replace(vertex, users=vertex.users - left_out[vertex.id]) if vertex.id in left_out else vertex
        for vertex in problem.tree.vertices
    ]
    return replace(problem.tree, vertices=tuple(vertices))
