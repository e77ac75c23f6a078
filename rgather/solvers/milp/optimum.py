"""The integer programs on a tree: a first solution and bound, and the tree's distances for the search."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.model.variants import Objective, Rule, variant_of
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.milp.instance import Choice, Instance, Pairs
from rgather.solvers.milp.models import hold_pairs
from rgather.solvers.milp.search import optimise
from rgather.solvers.milp.tuning import PAIRS_AT_ONCE
from rgather.solvers.min_max.assignment import assign
from rgather.solvers.min_max.fallback import fallback_sites
from rgather.solvers.min_max.three_approx import best_or_rest
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.nearest import regions
from rgather.solvers.nearest_plan import longest_units, nearest_plan


def solve_milp(problem: Problem, budget: Budget, earlier: Incumbent | None = None) -> Result:
    """The optimum, by one integer program for a sum, or a search over radii for a maximum.

    It goes on from `earlier`, the solution and bound of a table that has handed the problem over.
    """
    best = earlier or Incumbent(problem, "milp")
    best.method = "milp"
    instance = Instance.of(problem)
    try:
        _start(best, budget)
        optimise(instance, _TreeGeography(problem, instance), best, budget)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished()


def _start(best: Incumbent, budget: Budget) -> None:
    """A first solution and bound. Best-or-Rest's bound on the longest trip holds under proximity too."""
    problem = best.problem
    if problem.is_sum:
        best.start(budget)
        return
    free_choice = replace(problem, variant=variant_of(Objective.LONGEST_TRIP, Rule.ANY))
    greedy = best_or_rest(free_choice, budget)
    best.prove(greedy.lower_bound)
    if problem.is_proximity:
        best.start(budget)
        return
    sites = greedy.open if len(greedy.open) else fallback_sites(problem)
    best.offer(assign(problem, sites, budget))


class _TreeGeography:
    """The `Geography` of a tree."""

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self.problem = problem
        self._tree = rooted_form(problem.tree)
        self._homes = instance.homes
        self._candidates = instance.candidates

    def pairs_within(self, radius: int, budget: Budget) -> Pairs:
        tree, homes, candidates = self._tree, self._homes, self._candidates
        by_id = np.array(sorted(range(len(candidates)), key=lambda place: tree.ids[candidates[place]]))
        homes_at_once = max(1, PAIRS_AT_ONCE // len(candidates))
        blocks = []
        count = 0
        for start in range(0, len(homes), homes_at_once):
            units = tree.distance(homes[start : start + homes_at_once, None], candidates[by_id])
            row, column = np.nonzero(units <= radius)
            block = Pairs(start + row, by_id[column], units[row, column])
            blocks.append(block.pick(np.lexsort((block.units, block.home))))
            count += len(row)
            hold_pairs(count, budget)
            budget.check()
        return Pairs(*map(np.concatenate, zip(*blocks, strict=True)))

    def solution(self, chosen: Choice, budget: Budget) -> Solution | None:
        problem = self.problem
        opened = self._candidates[chosen].tolist()
        if problem.is_proximity:
            return nearest_plan(problem, opened)
        if problem.is_sum:
            return cheapest_solution(problem, opened, budget)
        try:
            return assign(problem, opened, budget)
        except InfeasibleError:
            return None

    def longest_units(self, solution: Solution) -> int:
        return longest_units(self._tree, solution)

    def starving_groups(self, chosen: Choice) -> Iterator[Choice]:
        """A site that is short of users stays so while the sites of the regions around it are open."""
        tree, candidates = self._tree, self._candidates
        facility = regions(tree, candidates[chosen].tolist()).facility
        loads = np.bincount(facility, tree.users, len(tree))
        starved = candidates[chosen & (loads[candidates] < self.problem.r)]
        facilities_by_edge = np.column_stack((facility[1:], facility[tree.parent[1:]]))
        for site in starved:
            neighbours = facilities_by_edge[(facilities_by_edge == site).any(axis=1)]
            yield np.isin(candidates, [site, facility[site], *neighbours.flat])
