"""The best solution and bound so far, for the exact solvers to prune with and to return when stopped."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from rgather.model.nearest import nearest_open, tied_vertices
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.solutions import nearest_solution


class Incumbent:
    """Collects the solutions and lower bounds that a run finds, and turns them into its `Result`."""

    def __init__(self, problem: Problem, method: str) -> None:
        self.problem, self.method = problem, method
        self.solution: Solution | None = None
        self.lower_bound = 0.0
        self.notes: list[str] = []

    def offer(self, solution: Solution) -> Solution:
        """Keep the solution unless a cheaper one is known, and return the one kept."""
        if self.solution is None or solution.cost <= self.solution.cost:
            self.solution = solution
        return self.solution

    def prove(self, lower_bound: float) -> None:
        """Note that no solution costs less than this."""
        self.lower_bound = max(self.lower_bound, lower_bound)

    def start(self, budget: Budget) -> Solution:
        """Find a quick solution and bound that hold for min-sum and for both proximity variants."""
        self.prove(_nearest_candidate_bound(self.problem))
        self.offer(_central_solution(self.problem))
        budget.begin("Finding a first solution", 0.0, 0.0)
        candidates = np.flatnonzero(rooted(self.problem.tree).facility).tolist()
        return self.offer(thinned_solution(self.problem, candidates, budget))

    def optimal(self, solution: Solution) -> Result:
        """The result of a run that has proven this solution optimal."""
        ties, notes = self._ties(solution)
        return Result(self.problem, self.method, "optimal", solution, solution.cost, ties=ties, notes=notes)

    def stopped(self, reason: Stopped) -> Result:
        """The result of a run that its budget ended."""
        solution = self.solution
        if solution is None:
            # Only a small tree, or a run stopped at once, comes here without a solution.
            self.prove(_nearest_candidate_bound(self.problem))
            solution = self.offer(_central_solution(self.problem))
        self.notes.append(reason.note)
        ties, notes = self._ties(solution)
        bound = min(self.lower_bound, solution.cost)
        return Result(self.problem, self.method, "stopped", solution, bound, ties=ties, notes=notes)

    def _ties(self, solution: Solution) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The tied vertices, and the run's notes with one about them."""
        tree = rooted(self.problem.tree)
        if not self.problem.is_proximity:
            return (), tuple(self.notes)
        tied = tied_vertices(tree, tree.numbers(solution.open))
        ties = tuple(sorted(tree.ids[v] for v in tied))
        if not ties:
            return (), tuple(self.notes)
        names = ", ".join(repr(self.problem.tree.vertex(tie).name) for tie in ties[:3])
        more = f" and {len(ties) - 3:,} more" if len(ties) > 3 else ""
        note = (
            f"The users at {names}{more} are equally near to several open facilities. "
            "They go to the one whose id sorts first."
        )
        return ties, (*self.notes, note)


def _nearest_candidate_bound(problem: Problem) -> float:
    """No trip is shorter than the way to the nearest candidate, and some facility has to open."""
    tree = rooted(problem.tree)
    candidates = np.flatnonzero(tree.facility).tolist()
    trips = list(zip(tree.users.tolist(), nearest_open(tree, candidates).distance, strict=True))
    if not problem.is_sum:
        return float(max(distance for users, distance in trips if users) / tree.scale)
    fee = min(tree.vertices[facility].open_cost for facility in candidates)
    return float(sum(users * distance for users, distance in trips) / tree.scale + fee)


def _central_solution(problem: Problem) -> Solution:
    """Everyone goes to the candidate nearest to the vertex that halves the users."""
    tree = rooted(problem.tree)
    before = np.concatenate(([0], np.cumsum(tree.users)))
    below = before[np.arange(len(tree)) + tree.size] - before[:-1]
    median = np.flatnonzero(2 * below > problem.tree.users)[-1]
    candidates = np.flatnonzero(tree.facility)
    return nearest_solution(problem, [int(candidates[tree.distance(median, candidates).argmin()])])


def thinned_solution(problem: Problem, facilities: Iterable[int], budget: Budget) -> Solution:
    """Open these, then close the emptiest until all have r. Closing never lowers a load."""
    tree = rooted(problem.tree)
    opened, users = set(facilities), tree.users.tolist()
    while True:
        budget.check()
        loads: Counter[int] = Counter()
        for facility, count in zip(nearest_open(tree, opened).facility, users, strict=True):
            loads[facility] += count
        # At most users / r can stay open, so there is no point in thinning many more one round at a time.
        opened = {
            facility for facility, load in loads.most_common(4 * problem.tree.users // problem.r) if load
        }
        short = sorted((loads[facility], facility) for facility in opened if loads[facility] < problem.r)
        if not short:
            return nearest_solution(problem, opened)
        # Closing only every other one lets its neighbours fill up.
        emptiest = sorted(facility for _, facility in short[: max(1, 3 * len(short) // 4)])
        opened.difference_update(emptiest if len(emptiest) == 1 else emptiest[::2])
