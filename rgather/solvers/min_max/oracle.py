"""The paper's oracle Solve(I, b, δ) (section 2.2): round the tree, ask the table, and keep what it proves."""

import math
from typing import Literal

from rgather.model.problem import Problem
from rgather.model.result import Probe, Start
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.assignment import Placement, place
from rgather.solvers.min_max.fast import profile_table
from rgather.solvers.min_max.fast.walker import TOLERANCE
from rgather.solvers.min_max.rounding import Decision, Rounded
from rgather.solvers.min_max.three_approx import best_or_rest, fallback_sites

# A probe that needs more states at one vertex is put off while easier ones can narrow the bracket.
PATIENT_WIDTH = 128
# Time grows with the square of that width, so the state limit also bounds it.
_STATES_PER_WIDTH = 2048


class Oracle:
    """Answers probes, and holds the best solution and lower bound so far. A `plain` one uses `recurrence`."""

    def __init__(self, problem: Problem, budget: Budget, plain: bool = False) -> None:
        self.problem, self.budget, self._plain = problem, budget, plain
        self.best: Placement | None = None
        self.lower_bound = 0.0
        self.start: Start | None = None
        self.trace: list[Probe] = []
        self.went_around = False
        # Where the last table ran empty, if it did.
        self.dead_end: int | None = None
        self._width = PATIENT_WIDTH
        self._put_off: list[float] = []

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    def three_approximation(self) -> float:
        """Find a solution whose cost B is proven to be at most three times the optimum."""
        problem = self.problem
        self.budget.begin("Finding a first solution", 0.0, 0.1)
        run = best_or_rest(problem, self.budget)
        self.lower_bound = run.lower_bound
        self.best = place(problem, run.open if len(run.open) else fallback_sites(problem), self.budget)
        while self.lower_bound == 0 < self.cost:
            # Halving never reaches 0. On a grid this fine, K = 0 allows only trips of length 0.
            tree = rooted_form(problem.tree)
            shortest = int(tree.length[tree.length > 0].min()) / tree.scale
            self._ask(Rounded(problem, shortest / 2, 0), self.aim(0, 0, 0), proves=shortest)
        while self.cost > 3 * self.lower_bound * (1 + TOLERANCE):
            low = self.lower_bound
            high = self.cost / 1.5
            b = self.aim(math.sqrt(low) * math.sqrt(high), low, high)
            self._ask(Rounded.at(problem, b, 0.5), b, proves=b)
        source: Literal["best-or-rest", "oracle"] = "best-or-rest" if len(run.open) else "oracle"
        self.start = Start(self.cost, self.lower_bound, self.best.open_ids, source)
        self._put_off.clear()
        return self.cost

    def solve(self, b: float, delta: float, bracket: tuple[float, float]) -> Probe | None:
        """YES if OPT <= b, and NO if OPT > (1 + delta) b. The probe may lie elsewhere in the bracket."""
        probes = math.ceil(math.log2(3 / delta))
        b = self.aim(b, *bracket)
        done = min(len(self.trace), probes - 1)
        span = 0.1 + 0.9 * done / probes, 0.1 + 0.9 * (done + 1) / probes
        self.budget.begin(f"Probe {len(self.trace) + 1}", *span)
        return self.probe(Rounded.at(self.problem, b, delta), *bracket, b, proves=b)

    def may_end_early(self, epsilon: float) -> bool:
        """Whether probes have been put off, and the guarantee is proven without them."""
        return self.went_around and self.cost <= (1 + epsilon) * self.lower_bound

    def aim(self, b: float, low: float, high: float, finest: float = 0.0) -> float:
        """Where to ask: at b, or beside the probes put off. With no room beside them, allow a wider table."""
        hard = [other for other in self._put_off if low <= other <= high]
        if not hard:
            return b
        start, end = max((low, min(hard)), (max(hard), high), key=lambda gap: gap[1] - gap[0])
        if end - start > max(1.5 * finest, (high - low) / 8):
            return (start + end) / 2
        if 4 * self._width * _STATES_PER_WIDTH > self.budget.state_limit:
            raise Stopped(StopCause.VERTEX_STATE_LIMIT, self._width)
        self._width *= 4
        self._put_off.clear()
        return b

    def probe(self, rounded: Rounded, low: float, high: float, b: float, proves: float) -> Probe | None:
        """Ask, and record the answer in the trace. None means that the probe was put off."""
        decision, found = self._ask(rounded, b, proves)
        if decision is None:
            return None
        opened, cost = (found.open_ids, found.cost) if found else ((), None)
        answer = bool(found), decision.states, self.lower_bound, self.cost, opened, cost
        self.trace.append(Probe(low, high, b, rounded.t, rounded.K, *answer))
        return self.trace[-1]

    def _ask(self, rounded: Rounded, b: float, proves: float) -> tuple[Decision | None, Placement | None]:
        """Put one question to the table. A NO proves that the optimum is at least `proves`."""
        try:
            if self._plain:
                decision = recurrence.decide(rounded, self.budget)
            else:
                decision = profile_table.decide(rounded, self.budget, self._width)
        except profile_table.TooWide:
            self.went_around, self.dead_end = True, None
            self._put_off.append(b)
            return None, None
        self.dead_end = decision.dead_end
        if decision.open is None:
            self.lower_bound = max(self.lower_bound, proves)
            return decision, None
        found = place(self.problem, decision.open, self.budget)
        if found.cost <= self.cost:
            self.best = found
        return decision, found
