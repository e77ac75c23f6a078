"""The best solution and bound so far, for the exact solvers to prune with and to return when stopped."""

import math
from dataclasses import dataclass

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.conflicts import no_solution, refuse_plain_conflicts
from rgather.solvers.nearest import regions
from rgather.solvers.nearest_plan import nearest_plan, thinned_solution


class Incumbent:
    """Collects the solutions and lower bounds that a run finds, and turns them into its `Result`."""

    def __init__(self, problem: Problem, method: str) -> None:
        refuse_plain_conflicts(problem)
        self.problem, self.method = problem, method
        self.solution: Solution | None = None
        self.lower_bound = 0.0
        self.notes: list[str] = []

    @property
    def cost(self) -> float:
        """The best solution's cost, and infinity while there is none."""
        return self.solution.cost if self.solution else math.inf

    def offer(self, solution: Solution) -> Solution:
        """Keep the solution unless a cheaper one is known, and return the one kept."""
        if self.solution is None or solution.cost <= self.solution.cost:
            self.solution = solution
        return self.solution

    def prove(self, lower_bound: float) -> None:
        """Note that no solution costs less than this."""
        self.lower_bound = max(self.lower_bound, lower_bound)

    def start(self, budget: Budget) -> Solution | None:
        """Find a quick bound and solution. Only proximity with capacities may be left without one."""
        self.prove(_nearest_candidate_bound(self.problem))
        budget.begin("Finding a first solution", 0.0, 0.0)
        candidates = np.flatnonzero(self.problem.candidates).tolist()
        if found := thinned_solution(self.problem, candidates, budget):
            self.offer(found)
        # Few sites beat many only where opening costs something.
        worth_trying = not found or (self.problem.is_sum and found.cost > found.travel * (1 + 1e-9))
        if worth_trying and (found := _plainest_solution(self.problem)):
            self.offer(found)
        return self.solution

    def optimal(self, solution: Solution) -> Result:
        """The result of a run that has proven this solution optimal."""
        ties, notes = self._ties(solution)
        return Result(self.problem, self.method, "optimal", solution, solution.cost, ties=ties, notes=notes)

    def finished(self) -> Result:
        """The result of a search that ran to its end. Raises `InfeasibleError` if it found nothing."""
        if not self.solution:
            raise no_solution(self.problem)
        return self.optimal(self.solution)

    def stopped(self, reason: Stopped) -> Result:
        """The result of a run that its budget ended. Raises the reason again if there is no solution yet."""
        self.prove(_nearest_candidate_bound(self.problem))
        if not (solution := self.solution or self.start(Budget())):
            raise reason
        self.notes.append(reason.note)
        ties, notes = self._ties(solution)
        bound = min(self.lower_bound, solution.cost)
        return Result(self.problem, self.method, "stopped", solution, bound, ties=ties, notes=notes)

    def _ties(self, solution: Solution) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The tied vertices, and the run's notes with one about them."""
        tree = rooted_form(self.problem.tree)
        if not self.problem.is_proximity:
            return (), tuple(self.notes)
        first, last = (regions(tree, tree.numbers(solution.open), reverse)[0] for reverse in (False, True))
        served = tree.users.copy()
        for vertex, users in solution.ignored:
            served[tree.number[vertex]] -= users
        ties = tuple(sorted(tree.ids[v] for v in np.flatnonzero((first != last) & (served > 0))))
        if not ties:
            return (), tuple(self.notes)
        names = ", ".join(repr(self.problem.tree.vertex(tie).name) for tie in ties[:3])
        more = f" and {len(ties) - 3:,} more" if len(ties) > 3 else ""
        note = (
            f"The users at {names}{more} are equally near to several open facilities. "
            "They go to the one whose id sorts first."
        )
        return ties, (*self.notes, note)


@dataclass(frozen=True)
class HandOver:
    """What a table returns if it would be slower than the integer program, which goes on from `best`."""

    best: Incumbent


def _nearest_candidate_bound(problem: Problem) -> float:
    """No trip is shorter than the way to the nearest candidate, and some facility has to open."""
    tree = rooted_form(problem.tree)
    candidates = np.flatnonzero(problem.candidates).tolist()
    homes = np.flatnonzero(tree.users)
    distance = regions(tree, candidates)[1][homes]
    order = distance.argsort()[::-1]
    users = tree.users[homes[order]]
    served = np.clip(users.cumsum() - min(problem.outliers, problem.tree.users - problem.r), 0, users)
    trips = zip(served.tolist(), distance[order].tolist(), strict=True)
    if not problem.is_sum:
        return float(next(units for count, units in trips if count) / tree.scale)
    fees = math.fsum(problem.tree.vertex(site).open_cost for site in problem.must_open)
    fees = max(fees, min(tree.vertices[facility].open_cost for facility in candidates))
    return float(sum(count * units for count, units in trips) / tree.scale + fees)


def _plainest_solution(problem: Problem) -> Solution | None:
    """The sites that must open or else one in the middle, or failing that any with room enough."""
    found = nearest_plan(problem, np.flatnonzero(problem.forced).tolist() or [_median_candidate(problem)])
    if found or problem.is_proximity:
        return found
    # Most runs never need the min-max solver, so they do not load it.
    from rgather.solvers.min_max.assignment import assign
    from rgather.solvers.min_max.three_approx import fallback_sites

    return assign(problem, fallback_sites(problem))


def _median_candidate(problem: Problem) -> int:
    """Of the largest candidates, the nearest to the vertex that halves the users."""
    tree = rooted_form(problem.tree)
    before = np.concatenate(([0], np.cumsum(tree.users)))
    below = before[np.arange(len(tree)) + tree.size] - before[:-1]
    median = np.flatnonzero(2 * below > problem.tree.users)[-1]
    candidates = np.flatnonzero(problem.most_load == problem.most_load.max())
    return int(candidates[tree.distance(median, candidates).argmin()])
