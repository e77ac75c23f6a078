"""Min-max r-gathering: the 3-approximation's bracket, the paper's binary search, and the exact search."""

import math
from typing import Literal

from rgather.problem import Problem
from rgather.result import Probe, Result, Start, Status
from rgather.rooted import rooted
from rgather.solvers import jit, profile_table
from rgather.solvers.assignment import Placement, place
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.rounding import Oracle, Rounded
from rgather.solvers.three_approx import best_or_rest, central_facility
from rgather.solvers.walker import TOLERANCE

# The largest K, in the tree's own units, at which the exact search does not round at all.
_LARGEST_K = 2**44


def solve_min_max(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    """Kumabe and Maehara's PTAS ("ptas", "textbook"), its first step alone ("three-approx"), or "exact"."""
    oracle: Oracle = profile_table.decide
    if method == "textbook":
        from rgather.solvers import textbook

        oracle = textbook.decide
    approximates, notes = method in ("ptas", "textbook"), []
    if approximates and epsilon > 1:
        notes.append(f"ε = {epsilon:g} was run as 1: the guarantee's proof needs ε ≤ 1.")
        epsilon = 1.0
    search = _Search(problem, oracle, budget)
    status: Status = "approximate"
    try:
        jit.prepare(len(problem.tree.vertices), budget)
        B = search.bracket()
        if approximates:
            search.bisect(B, epsilon)
        elif method == "exact":
            search.close_gap()
    except Stopped as reason:
        status = "stopped"
        notes.append(f"The run stopped because {reason}. This is the best solution found by then.")
    solution = (search.best or place(problem, [central_facility(problem)], Budget())).solution()
    bound = search.lower_bound
    if solution.cost <= bound * (1 + 8 * TOLERANCE):
        bound, status = solution.cost, "stopped" if status == "stopped" else "optimal"
    accuracy, trace = epsilon if approximates else None, tuple(search.trace)
    return Result(problem, method, status, solution, bound, accuracy, search.start, trace, notes=tuple(notes))


class _Search:
    """The best solution and the best lower bound so far, which every step may improve."""

    def __init__(self, problem: Problem, oracle: Oracle, budget: Budget) -> None:
        self.problem, self.oracle, self.budget = problem, oracle, budget
        self.best: Placement | None = None
        self.lower_bound = 0.0
        self.start: Start | None = None
        self.trace: list[Probe] = []

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    def bracket(self) -> float:
        """Find a B with B / 3 <= optimum <= B, and a solution that costs B."""
        problem = self.problem
        self.budget.begin("Finding a first solution", 0.0, 0.1)
        run = best_or_rest(problem, self.budget)
        self.lower_bound = run.lower_bound
        self.best = place(problem, run.open if len(run.open) else [central_facility(problem)], self.budget)
        if self.lower_bound == 0 < self.cost:
            # The search cannot reach 0. On a grid this fine, K = 0 allows only trips of length 0.
            shortest = min(edge.length for edge in problem.tree.edges if edge.length > 0)
            self._ask(Rounded(problem, shortest / 2, 0), shortest)
        while self.cost > 3 * self.lower_bound * (1 + TOLERANCE):
            b = math.sqrt(self.lower_bound) * math.sqrt(self.cost / 1.5)
            self._ask(Rounded.at(problem, b, 0.5), b)
        source: Literal["best-or-rest", "oracle"] = "best-or-rest" if len(run.open) else "oracle"
        self.start = Start(self.cost, self.lower_bound, self.cost, self.best.open_ids, source)
        return self.cost

    def bisect(self, B: float, epsilon: float) -> None:
        """The paper's loop. It ends with cost <= (1 + epsilon) x lower bound."""
        low, high, probes = B / 3, B, math.ceil(math.log2(6 / epsilon))
        while high - low > epsilon * B / 9:
            b, done = (low + high) / 2, min(len(self.trace), probes - 1)
            self.budget.begin(
                f"Probe {done + 1} of {probes}", 0.1 + 0.9 * done / probes, 0.1 + 0.9 * (done + 1) / probes
            )
            if self._probe(Rounded.at(self.problem, b, epsilon / 2), low, high, b, proves=b):
                high = b
            else:
                low = b

    def close_gap(self) -> None:
        """Probe the unrounded tree until the bounds meet.

        The optimum is most often the first lower bound or the last cost found, so those get asked between
        the halvings.
        """
        scale = rooted(self.problem.tree).scale
        while self.cost > self.lower_bound * (1 + 4 * TOLERANCE):
            low, high, done = self.lower_bound, self.cost, len(self.trace)
            self.budget.begin(f"Exact probe {done + 1}", 1 - 0.9 ** (done + 1), 1 - 0.9 ** (done + 2))
            b = low if done == 0 else high if self._just_improved() else (low + high) / 2
            if high < _LARGEST_K / scale:
                K = min(round(b * scale), round(high * scale) - 1)
                self._probe(Rounded(self.problem, 1 / scale, K), low, high, K / scale, proves=(K + 1) / scale)
            else:
                b = min(b, high * (1 - 2 * TOLERANCE))
                self._probe(Rounded.at(self.problem, b, TOLERANCE / 2), low, high, b, proves=b)

    def _just_improved(self) -> bool:
        return len(self.trace) % 3 == 0

    def _probe(self, rounded: Rounded, low: float, high: float, b: float, proves: float) -> bool:
        found, states = self._ask(rounded, proves)
        opened, cost = (found.open_ids, found.cost) if found else ((), None)
        known = self.lower_bound, self.cost
        self.trace.append(
            Probe(low, high, b, rounded.t, rounded.K, bool(found), states, *known, opened, cost)
        )
        return bool(found)

    def _ask(self, rounded: Rounded, proves: float) -> tuple[Placement | None, int]:
        """Put one question to the table. A NO proves that the optimum is at least `proves`."""
        opened, states = self.oracle(rounded, self.budget)
        if opened is None:
            self.lower_bound = max(self.lower_bound, proves)
            return None, states
        found = place(self.problem, opened, self.budget)
        if found.cost <= self.cost:
            self.best = found
        return found, states
