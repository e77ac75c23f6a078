"""The best solution and bound so far, for the exact solvers to prune with and to return when stopped."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rgather.model.notes import Note, RunNote, find_note
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution, Status
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.conflicts import no_solution, refuse_plain_conflicts
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.nearest import regions
from rgather.solvers.nearest_plan import nearest_plan, thinned_solution

# A cost that passes the travel by less than this share does so only by rounding.
_ROUNDING = 1e-9


class Incumbent:
    """Collects the solutions and lower bounds that a run finds, and turns them into its `Result`."""

    def __init__(self, problem: Problem, method: str) -> None:
        refuse_plain_conflicts(problem)
        self.problem = problem
        self.method = method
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
        return self._start(budget, Overtime(budget))

    def _start(self, budget: Budget, overtime: Overtime) -> Solution | None:
        problem = self.problem
        self.prove(_nearest_candidate_bound(problem))
        budget.begin("Finding a first solution", 0.0, 0.0)
        many_sites = thinned_solution(problem, np.flatnonzero(problem.candidates).tolist(), budget)
        if many_sites:
            self.offer(many_sites)
            pays_to_open = problem.is_sum and many_sites.cost > many_sites.travel * (1 + _ROUNDING)
            if not pays_to_open:
                # Few sites beat many only where opening costs something.
                return self.solution
        if few_sites := _plainest_solution(problem, overtime):
            self.offer(few_sites)
        return self.solution

    def optimal(self, solution: Solution) -> Result:
        """The result of a run that has proven this solution optimal."""
        return self._result("optimal", solution, solution.cost)

    def finished(self) -> Result:
        """The result of a search that ran to its end. Raises `InfeasibleError` if it found nothing."""
        if not self.solution:
            raise no_solution(self.problem)
        return self.optimal(self.solution)

    def stopped(self, reason: Stopped) -> Result:
        """The result of a run that its budget ended. Raises the reason again if there is no solution yet."""
        self.prove(_nearest_candidate_bound(self.problem))
        solution = self.solution or self._last_resort()
        if not solution:
            raise reason
        self.notes.append(reason.note)
        return self._result("stopped", solution, min(self.lower_bound, solution.cost))

    def _last_resort(self) -> Solution | None:
        """A first solution after the budget has ended. It is as good as a short overtime allows."""
        overtime = Overtime(Budget())
        overtime.begin()
        try:
            return self._start(Budget(stop=overtime.is_over), overtime)
        except Stopped:
            return _plainest_solution(self.problem, overtime)

    def _result(self, status: Status, solution: Solution, lower_bound: float) -> Result:
        result = Result(self.problem, self.method, status, solution, lower_bound, notes=tuple(self.notes))
        return with_ties(result)


@dataclass(frozen=True)
class HandOver:
    """What a table returns if it would be slower than the integer program, which goes on from `best`."""

    best: Incumbent


def with_solution(result: Result, solution: Solution) -> Result:
    """The result with a solution that is no dearer. It may meet the bound, and other users may be tied."""
    if solution is result.solution:
        return result
    if solution.cost <= result.lower_bound:
        status: Status = "stopped" if result.status == "stopped" else "optimal"
        result = replace(result, lower_bound=solution.cost, status=status)
    return with_ties(replace(result, solution=solution))


def with_ties(result: Result) -> Result:
    """Under proximity, list the vertices whose users have several nearest facilities, and say so."""
    if not result.problem.is_proximity:
        return result
    outdated = find_note(result.notes, RunNote.TIED_USERS)
    notes = [note for note in result.notes if note is not outdated]
    ties = _tied_vertices(result.problem, result.solution)
    if ties:
        text = (
            f"The users at {result.problem.names(ties)} are equally near to several open facilities. "
            "They go to the one whose id sorts first."
        )
        notes.append(Note(text, RunNote.TIED_USERS, vertices=ties))
    return replace(result, ties=ties, notes=tuple(notes))


def _tied_vertices(problem: Problem, solution: Solution) -> tuple[str, ...]:
    tree = rooted_form(problem.tree)
    by_id = tree.numbers(sorted(solution.open))
    if problem.network:
        first, _ = problem.metric.nearest(by_id)
        last, _ = problem.metric.nearest(by_id[::-1])
    else:
        first = regions(tree, by_id).facility
        last = regions(tree, by_id, reverse=True).facility
    served = tree.users.copy()
    for vertex, users in solution.ignored:
        served[tree.number[vertex]] -= users
    return tuple(sorted(tree.ids[v] for v in np.flatnonzero((first != last) & (served > 0))))


def _nearest_candidate_bound(problem: Problem) -> float:
    """No trip is shorter than the way to the nearest candidate, and some facility has to open."""
    tree = rooted_form(problem.tree)
    candidates = np.flatnonzero(problem.candidates).tolist()
    homes = np.flatnonzero(tree.users)
    distance = regions(tree, candidates).distance[homes]
    farthest_first = distance.argsort()[::-1]
    users = tree.users[homes[farthest_first]]
    left_out = min(problem.outliers, problem.tree.users - problem.r)
    served = np.clip(users.cumsum() - left_out, 0, users)
    trips = zip(served.tolist(), distance[farthest_first].tolist(), strict=True)
    if not problem.is_sum:
        longest = next(units for count, units in trips if count)
        return float(longest / tree.scale)
    travel = sum(count * units for count, units in trips) / tree.scale
    forced_fees = math.fsum(problem.tree.vertex(site).open_cost for site in problem.must_open)
    least_fee = min(tree.vertices[facility].open_cost for facility in candidates)
    return float(travel + max(forced_fees, least_fee))


def _plainest_solution(problem: Problem, overtime: Overtime) -> Solution | None:
    """The sites that must open or else one in the middle, or failing that any with room enough."""
    sites = np.flatnonzero(problem.forced).tolist() or [_median_candidate(problem)]
    found = nearest_plan(problem, sites)
    if found or problem.is_proximity:
        return found
    # Most runs never need the min-max solver, so they do not load it.
    from rgather.solvers.min_max.fallback import fallback_solution

    return fallback_solution(problem, overtime)


def _median_candidate(problem: Problem) -> int:
    """Of the largest candidates, the nearest to the vertex that halves the users."""
    tree = rooted_form(problem.tree)
    users_before = np.concatenate(([0], np.cumsum(tree.users)))
    users_below = users_before[np.arange(len(tree)) + tree.size] - users_before[:-1]
    median = np.flatnonzero(2 * users_below > problem.tree.users)[-1]
    largest = np.flatnonzero(problem.most_load == problem.most_load.max())
    return int(largest[tree.distance(median, largest).argmin()])
