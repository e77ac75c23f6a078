"""The paper's oracle Solve(I, b, δ) (section 2.2): round the tree, ask the table, and keep what it proves.

Radii close to the optimum may need a very large table. Such a probe is *postponed*, and the search asks on
either side of it. Only when no room is left there is the table allowed to be wider.
"""

import math
from typing import NamedTuple

from rgather.model.problem import Problem
from rgather.model.result import Probe, Start
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.min_max import recurrence, tuning
from rgather.solvers.min_max.assignment import Placement, place
from rgather.solvers.min_max.fallback import fallback_sites
from rgather.solvers.min_max.fast import profile_table
from rgather.solvers.min_max.fast.float_tree import TOLERANCE
from rgather.solvers.min_max.rounding import Decision, Rounded, TooWide
from rgather.solvers.min_max.three_approx import best_or_rest

# The δ of the probes that narrow the first bounds to a factor of 3.
_COARSE_DELTA = 0.5
# The share of the progress bar that finding the first solution takes.
_FIRST_SHARE = 0.1


class Question(NamedTuple):
    """Is there a solution within b? The table answers it `rounded`, and a NO proves a lower bound."""

    rounded: Rounded
    b: float
    no_proves: float

    @classmethod
    def at(cls, problem: Problem, b: float, delta: float) -> "Question":
        """With the paper's rounding."""
        return cls(Rounded.at(problem, b, delta), b, no_proves=b)


class _Answer(NamedTuple):
    """The table's decision, and for a YES the best use of the facilities that it opened."""

    decision: Decision
    placement: Placement | None


class Oracle:
    """Answers probes, and holds the best solution and lower bound so far. A `plain` one uses `recurrence`."""

    def __init__(self, problem: Problem, budget: Budget, plain: bool = False) -> None:
        self.problem = problem
        self.budget = budget
        self.best: Placement | None = None
        self.lower_bound = 0.0
        self.start: Start | None = None
        self.trace: list[Probe] = []
        self.has_postponed = False
        # The vertex at which the last table ran empty, if it did.
        self.dead_end: int | None = None
        self._plain = plain
        self._most_width = tuning.POSTPONE_ABOVE_WIDTH
        self._postponed: list[float] = []

    @property
    def cost(self) -> float:
        """The cost of the best solution so far."""
        return self.best.cost if self.best else math.inf

    def three_approximation(self) -> float:
        """Find a solution whose cost B is proven to be at most three times the optimum."""
        problem = self.problem
        self.budget.begin("Finding a first solution", 0.0, _FIRST_SHARE)
        greedy = best_or_rest(problem, self.budget)
        self.lower_bound = greedy.lower_bound
        succeeded = len(greedy.open) > 0
        self.best = place(problem, greedy.open if succeeded else fallback_sites(problem), self.budget)
        while self.lower_bound == 0 and self.cost > 0:
            self._ask_about_zero()
        while self.cost > 3 * self.lower_bound * (1 + TOLERANCE):
            # Above this, a YES need not bring a better solution.
            high = self.cost / (1 + _COARSE_DELTA)
            middle = math.sqrt(self.lower_bound) * math.sqrt(high)
            b = self.avoid_postponed(middle, self.lower_bound, high)
            self._ask(Question.at(problem, b, _COARSE_DELTA))
        self.start = Start(
            B=self.cost,
            lower_bound=self.lower_bound,
            open=self.best.open_ids,
            source="best-or-rest" if succeeded else "oracle",
        )
        self._postponed.clear()
        return self.cost

    def solve(self, b: float, delta: float, bracket: tuple[float, float]) -> Probe | None:
        """YES if OPT <= b, and NO if OPT > (1 + delta) b. The probe may lie elsewhere in the bracket."""
        b = self.avoid_postponed(b, *bracket)
        expected = math.ceil(math.log2(3 / delta))
        done = min(len(self.trace), expected - 1)
        start = _FIRST_SHARE + (1 - _FIRST_SHARE) * done / expected
        end = _FIRST_SHARE + (1 - _FIRST_SHARE) * (done + 1) / expected
        self.budget.begin(f"Probe {len(self.trace) + 1}", start, end)
        return self.probe(Question.at(self.problem, b, delta), bracket)

    def may_end_early(self, epsilon: float) -> bool:
        """Whether probes have been postponed, and the guarantee is proven without them."""
        return self.has_postponed and self.cost <= (1 + epsilon) * self.lower_bound

    def avoid_postponed(self, b: float, low: float, high: float, grid_step: float = 0.0) -> float:
        """Where to ask in [low, high]: at b, or beside the postponed probes, or at b with a wider table."""
        postponed = [radius for radius in self._postponed if low <= radius <= high]
        if not postponed:
            return b
        below = low, min(postponed)
        above = max(postponed), high
        start, end = max(below, above, key=lambda gap: gap[1] - gap[0])
        # Only a gap of two grid steps or more has a new radius inside it.
        if end - start > max(1.5 * grid_step, (high - low) * tuning.USEFUL_GAP):
            return (start + end) / 2
        wider = self._most_width * tuning.WIDENING
        if wider * tuning.STATE_LIMIT_PER_WIDTH > self.budget.state_limit:
            raise Stopped(StopCause.VERTEX_STATE_LIMIT, self._most_width)
        self._most_width = wider
        self._postponed.clear()
        return b

    def probe(self, question: Question, bracket: tuple[float, float]) -> Probe | None:
        """Ask, and record the answer in the trace. None means that the probe was postponed."""
        answer = self._ask(question)
        if answer is None:
            return None
        decision, placement = answer
        probe = Probe(
            low=bracket[0],
            high=bracket[1],
            b=question.b,
            t=question.rounded.t,
            K=question.rounded.K,
            feasible=placement is not None,
            states=decision.states,
            lower_bound=self.lower_bound,
            best_cost=self.cost,
            open=placement.open_ids if placement else (),
            cost=placement.cost if placement else None,
            widest=decision.widest,
        )
        self.trace.append(probe)
        return probe

    def _ask_about_zero(self) -> None:
        """Halving never reaches 0. On a grid finer than any edge, K = 0 allows only trips of length 0."""
        tree = rooted_form(self.problem.tree)
        shortest = int(tree.length[tree.length > 0].min()) / tree.scale
        self.avoid_postponed(0, 0, 0)  # This widens the table if the question has been postponed before.
        self._ask(Question(Rounded(self.problem, shortest / 2, 0), 0, no_proves=shortest))

    def _ask(self, question: Question) -> _Answer | None:
        """Put one question to the table, and keep the bound or solution that it gives, unless postponed."""
        decision: Decision | TooWide
        if self._plain:
            decision = recurrence.decide(question.rounded, self.budget)
        else:
            decision = profile_table.decide_within(question.rounded, self.budget, self._most_width)
        if isinstance(decision, TooWide):
            self.has_postponed = True
            self.dead_end = None
            self._postponed.append(question.b)
            return None
        self.dead_end = decision.dead_end
        if decision.open is None:
            self.lower_bound = max(self.lower_bound, question.no_proves)
            return _Answer(decision, None)
        placement = place(self.problem, decision.open, self.budget)
        if placement.cost <= self.cost:
            self.best = placement
        return _Answer(decision, placement)
