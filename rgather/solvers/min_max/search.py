"""Min-max r-gathering: the 3-approximation's bracket, the paper's binary search, and the exact search."""

import math
from typing import Literal

from rgather.problem import EPSILON_METHODS, Problem
from rgather.result import Probe, Result, Start, Status
from rgather.rooted import rooted
from rgather.solvers import jit
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.min_max import profile_table, textbook
from rgather.solvers.min_max.assignment import Placement, place
from rgather.solvers.min_max.rounding import Decision, Rounded
from rgather.solvers.min_max.three_approx import best_or_rest, central_facility
from rgather.solvers.min_max.walker import TOLERANCE

# The largest K, in the tree's own units, at which the exact search does not round at all.
_LARGEST_K = 2**44
# A probe that needs more states at one vertex is put off while easier ones can narrow the bracket.
PATIENT_WIDTH = 128
# Time grows with the square of that width, so the state limit also bounds it.
_STATES_PER_WIDTH = 2048


def solve_min_max(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    """Kumabe and Maehara's PTAS ("ptas", "textbook"), its first step alone ("three-approx"), or "exact"."""
    approximates, notes = method in EPSILON_METHODS, []
    if approximates and epsilon > 1:
        notes.append(f"ε = {epsilon:g} was run as 1: the guarantee's proof needs ε ≤ 1.")
        epsilon = 1.0
    search = _Search(problem, method, budget)
    status: Status = "approximate"
    try:
        jit.prepare(len(problem.tree.vertices), budget)
        search.bracket()
        if approximates:
            search.bisect(epsilon)
        elif method == "exact":
            search.close_gap()
    except Stopped as reason:
        status = "stopped"
        notes.append(reason.note)
    if search.went_around and approximates:
        notes.append(
            "Some probes needed a very large table, so the search asked beside them, "
            "and only until the guarantee was proven."
        )
    solution = (search.best or place(problem, [central_facility(problem)], Budget())).solution()
    bound = search.lower_bound
    if solution.cost <= bound * (1 + 8 * TOLERANCE):
        bound, status = solution.cost, "stopped" if status == "stopped" else "optimal"
    accuracy, trace = epsilon if approximates else None, tuple(search.trace)
    return Result(problem, method, status, solution, bound, accuracy, search.start, trace, notes=tuple(notes))


class _Search:
    """The best solution and the best lower bound so far, which every step may improve."""

    def __init__(self, problem: Problem, method: str, budget: Budget) -> None:
        self.problem, self.method, self.budget = problem, method, budget
        self.best: Placement | None = None
        self.lower_bound = 0.0
        self.start: Start | None = None
        self.trace: list[Probe] = []
        self.went_around = False
        self._width = PATIENT_WIDTH
        self._put_off: list[float] = []

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    def bracket(self) -> None:
        """Find a solution whose cost B is proven to be at most three times the optimum."""
        problem = self.problem
        self.budget.begin("Finding a first solution", 0.0, 0.1)
        run = best_or_rest(problem, self.budget)
        self.lower_bound = run.lower_bound
        self.best = place(problem, run.open if len(run.open) else [central_facility(problem)], self.budget)
        while self.lower_bound == 0 < self.cost:
            # Halving never reaches 0. On a grid this fine, K = 0 allows only trips of length 0.
            tree = rooted(problem.tree)
            shortest = int(tree.length[tree.length > 0].min()) / tree.scale
            self._ask(Rounded(problem, shortest / 2, 0), self._aim(0, 0, 0), proves=shortest)
        while self.cost > 3 * self.lower_bound * (1 + TOLERANCE):
            low, high = self.lower_bound, self.cost / 1.5
            b = self._aim(math.sqrt(low) * math.sqrt(high), low, high)
            self._ask(Rounded.at(problem, b, 0.5), b, proves=b)
        source: Literal["best-or-rest", "oracle"] = "best-or-rest" if len(run.open) else "oracle"
        self.start = Start(self.cost, self.lower_bound, self.cost, self.best.open_ids, source)
        self._put_off.clear()

    def bisect(self, epsilon: float) -> None:
        """The paper's loop. It ends with cost <= (1 + epsilon) x lower bound."""
        B = self.cost
        low, high, probes = B / 3, B, math.ceil(math.log2(6 / epsilon))
        while high - low > epsilon * B / 9:
            if self.went_around and self.cost <= (1 + epsilon) * self.lower_bound:
                return
            b, done = self._aim((low + high) / 2, low, high), min(len(self.trace), probes - 1)
            span = 0.1 + 0.9 * done / probes, 0.1 + 0.9 * (done + 1) / probes
            self.budget.begin(f"Probe {len(self.trace) + 1}", *span)
            answer = self._probe(Rounded.at(self.problem, b, epsilon / 2), low, high, b, proves=b)
            if answer is not None:
                low, high = (low, b) if answer else (b, high)

    def close_gap(self) -> None:
        """Probe the unrounded tree until the bounds meet.

        The optimum is most often the first lower bound or the last cost found, so those get asked between
        the halvings.
        """
        scale = rooted(self.problem.tree).scale
        while self.cost > self.lower_bound * (1 + 4 * TOLERANCE):
            low, high, done = self.lower_bound, self.cost, len(self.trace)
            self.budget.begin(f"Exact probe {done + 1}", 1 - 0.9 ** (done + 1), 1 - 0.9 ** (done + 2))
            b = low if done == 0 else high if done % 3 == 0 else (low + high) / 2
            if high < _LARGEST_K / scale:
                top = round(high * scale) - 1
                K = min(top, round(self._aim(b, low, top / scale, finest=1 / scale) * scale))
                self._probe(Rounded(self.problem, 1 / scale, K), low, high, K / scale, proves=(K + 1) / scale)
            else:
                b = min(self._aim(b, low, high), high * (1 - 2 * TOLERANCE))
                self._probe(Rounded.at(self.problem, b, TOLERANCE / 2), low, high, b, proves=b)

    def _aim(self, b: float, low: float, high: float, finest: float = 0.0) -> float:
        """Where to ask: at b, or beside the probes put off. With no room beside them, allow a wider table."""
        hard = [other for other in self._put_off if low <= other <= high]
        if not hard:
            return b
        start, end = max((low, min(hard)), (max(hard), high), key=lambda gap: gap[1] - gap[0])
        if end - start > max(1.5 * finest, (high - low) / 8):
            return (start + end) / 2
        if 4 * self._width * _STATES_PER_WIDTH > self.budget.state_limit:
            raise Stopped(
                f"one vertex needed over {self._width:,} states, the most that the state limit allows"
            )
        self._width *= 4
        self._put_off.clear()
        return b

    def _probe(self, rounded: Rounded, low: float, high: float, b: float, proves: float) -> bool | None:
        """Ask, and record the answer in the trace. None means that the probe was put off."""
        decision, found = self._ask(rounded, b, proves)
        if decision is None:
            return None
        opened, cost = (found.open_ids, found.cost) if found else ((), None)
        answer = bool(found), decision.states, self.lower_bound, self.cost, opened, cost
        self.trace.append(Probe(low, high, b, rounded.t, rounded.K, *answer))
        return bool(found)

    def _ask(self, rounded: Rounded, b: float, proves: float) -> tuple[Decision | None, Placement | None]:
        """Put one question to the table. A NO proves that the optimum is at least `proves`."""
        try:
            if self.method == "textbook":
                decision = textbook.decide(rounded, self.budget)
            else:
                decision = profile_table.decide(rounded, self.budget, self._width)
        except profile_table.TooWide:
            self.went_around = True
            self._put_off.append(b)
            return None, None
        if decision.open is None:
            self.lower_bound = max(self.lower_bound, proves)
            return decision, None
        found = place(self.problem, decision.open, self.budget)
        if found.cost <= self.cost:
            self.best = found
        return decision, found
