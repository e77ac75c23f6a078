"""The question turned round: how large can r be if nobody travels over a given distance?

A solution for one r is a solution for every smaller r. So bisection is exact, and asks about log2(users)
values of r, each for a plan within the distance.
"""

import math
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any

from rgather.errors import InfeasibleError, InputError, LimitError
from rgather.model.network import Network
from rgather.model.notes import Note, RunNote
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.settings import SETTINGS, Settings
from rgather.model.tree import Tree
from rgather.model.variants import METHODS, VARIANTS, Solver
from rgather.model.verify import verify
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, Budget, StopCause, Stopped
from rgather.solvers.dispatch import checked_budget, given_graph, solve
from rgather.solvers.min_max.overtime import Overtime

if TYPE_CHECKING:
    import networkx as nx

    from rgather.solvers.min_max.assignment import Placement

# Of trips that agree to more digits than this, an exact run may report any.
_DIGITS = 11
# The options of `solve` that are no part of its `Settings`.
_RUN_OPTIONS = {"state_limit", "progress", "stop"}


class _NoPlan(Enum):
    """Why there is no plan within the distance for some r."""

    IMPOSSIBLE = auto()
    NOT_FOUND = auto()  # The search on a network neither found one nor ruled it out.


def largest_r(
    tree: "Tree | Network | nx.Graph", within: float, *, network: bool = False, **options: Any
) -> Result:
    """The optimal result for the largest r whose longest trip is at most `within`. Its r is `result.r`.

    Trips with more than 11 digits are compared with `within` to that many.
    The options are those of `solve`. The variant is min-max or proximity-max, and the method an exact one.
    If a limit ends the search, the result is for the largest r proven by then, with the status "stopped".
    On a network only "milp" is sure to find the largest r. Otherwise the status may be "feasible".
    The first note says what is known of the largest r.

    Raises:
        InfeasibleError: Even r = 1 needs a longer trip.
        LimitError: The search ended before any r was proven.

    Example:
        >>> import rgather
        >>> rgather.largest_r(rgather.sample("valley"), within=8).r
        111
    """
    if isinstance(within, bool) or not isinstance(within, Real) or not 0 <= float(within) < math.inf:
        raise InputError(f"within must be a number, 0 or more, not {within!r}.")
    settings = _settings(options)
    problem = Problem.of(given_graph(tree, network), settings)
    state_limit = options.get("state_limit", DEFAULT_STATE_LIMIT)
    budget = checked_budget(settings.time_limit, state_limit, options.get("progress"), options.get("stop"))
    result = _Bisection(problem, settings, float(within), budget).run()
    return replace(result, seconds=budget.elapsed)


def _settings(options: dict[str, Any]) -> Settings:
    """The settings for r = 1, with an exact method."""
    known = (SETTINGS.keys() - {"r"}) | _RUN_OPTIONS
    if unknown := options.keys() - known:
        raise InputError(f"largest_r takes no option {min(unknown)!r}.")
    settings = Settings(r=1, **{name: value for name, value in options.items() if name in SETTINGS})
    if VARIANTS[settings.variant].is_sum:
        raise InputError(f"A limit on trips needs min-max or proximity-max, not {settings.variant}.")
    method = settings.method or "exact"
    if not METHODS[method].is_exact:
        raise InputError(f"The largest r is exact, so its method is exact or milp, not {method}.")
    return replace(settings, method=method)


class _Bisection:
    """`_plan` is within the distance for r = `_low`, and none can be for an r above `_high`."""

    def __init__(self, problem: Problem, settings: Settings, within: float, budget: Budget) -> None:
        self._problem = problem
        self._settings = settings
        self._budget = budget
        self._within = within
        if problem.metric.longest >= 10**_DIGITS:
            self._within *= 1 + 10**-_DIGITS
        self._low = 1
        self._high = problem.graph.users
        self._first = self._first_result()
        self._plan: Result | Placement = self._first

    def run(self) -> Result:
        """The result for the largest r that has a plan, with a note on what is proven."""
        stop = None
        try:
            self._bisect()
        except Stopped as reason:
            stop = reason
        result = self._final_result()
        result = replace(result, notes=(self._note(stop), *result.notes))
        if stop:
            return replace(result, status="stopped")
        if self._low < self._high and result.status == "optimal":
            return replace(result, status="feasible")
        return result

    def _first_result(self) -> Result:
        result = self._solve(r=1)
        within = self._within
        if result.cost <= within:
            return result
        if result.lower_bound > within:
            travels = "travels" if result.status == "optimal" else "travels at least"
            raise self._problem.infeasible(
                f"Even with r = 1 someone {travels} {result.lower_bound:.10g}, over {within:g}."
            )
        if result.status == "stopped":
            raise LimitError(f"The search stopped before it had a plan within {within:g}.")
        raise LimitError(
            f"The search found no plan within {within:g}. The method milp can tell if there is one."
        )

    def _bisect(self) -> None:
        users = self._problem.graph.users
        worth_trying = self._high
        while self._low < worth_trying:
            r = (self._low + worth_trying + 1) // 2
            done = 1 - math.log(worth_trying - self._low + 1, users + 1)
            self._budget.begin(f"Trying r = {r:,}", done, done)
            plan = self._plan_for(r)
            if isinstance(plan, _NoPlan):
                worth_trying = r - 1
                if plan is _NoPlan.IMPOSSIBLE:
                    self._high = r - 1
            else:
                self._plan = plan
                self._low = r

    def _plan_for(self, r: int) -> "Result | Placement | _NoPlan":
        """By one probe of the table where that will do, and otherwise by a whole run."""
        try:
            return self._probe(replace(self._problem, r=r)) or self._whole_run(r)
        except InfeasibleError:
            return _NoPlan.IMPOSSIBLE

    def _probe(self, problem: Problem) -> "Placement | _NoPlan | None":
        """The min-max table's answer on the true lengths. None if it does not apply, or would be too wide."""
        algorithm = VARIANTS[problem.variant].methods[self._settings.method_used]
        if problem.network or algorithm.solver is not Solver.MIN_MAX:
            return None
        # Importing rgather does not wait for the min-max solver.
        from rgather.solvers.min_max.assignment import place
        from rgather.solvers.min_max.exact import sites_within
        from rgather.solvers.min_max.rounding import TooWide

        units = math.floor(Fraction(repr(self._within)) * problem.metric.scale)
        decision = sites_within(problem, units, self._budget)
        if isinstance(decision, TooWide):
            return None
        if decision.open is None:
            return _NoPlan.IMPOSSIBLE
        return place(problem, decision.open, self._budget)

    def _whole_run(self, r: int) -> Result | _NoPlan:
        try:
            result = self._solve(r)
        except LimitError:
            # On a network this is also how a search ends that found nothing.
            met_a_limit = not self._problem.network
        else:
            if result.cost <= self._within:
                return result
            if result.lower_bound > self._within:
                return _NoPlan.IMPOSSIBLE
            met_a_limit = result.status == "stopped"
        self._budget.check()
        if met_a_limit:
            raise Stopped(StopCause.INNER_RUN)
        return _NoPlan.NOT_FOUND

    def _final_result(self) -> Result:
        """The best plan for the r that was found. If the budget does not allow that, the plan in hand."""
        try:
            self._budget.check()
            result = self._solve(self._low, tidy=self._settings.tidy)
        except (Stopped, LimitError):
            return self._result_in_hand()
        return result if result.cost <= self._within else self._result_in_hand()

    def _result_in_hand(self) -> Result:
        plan = self._plan
        if isinstance(plan, Result):
            return plan
        solution = plan.solution(Overtime(self._budget))
        # A larger r never shortens the optimum, so the bound for r = 1 holds.
        result = Result(plan.problem, self._first.method, "stopped", solution, self._first.lower_bound)
        verify(result)
        return result

    def _solve(self, r: int, tidy: bool = False) -> Result:
        budget = self._budget
        arguments = replace(self._settings, r=r, time_limit=budget.inner_limit, tidy=tidy).arguments()
        return solve(self._problem.graph, **arguments, state_limit=budget.state_limit, stop=budget.stop)

    def _note(self, stop: Stopped | None) -> Note:
        low, high, within = self._low, self._high, self._within
        qualified = self._problem.qualified
        if low == high:
            text = qualified(f"r = {low:,} is the largest that keeps every trip within {within:g}")
            return Note(f"{text}.", RunNote.LARGEST_R, r=low, within=within)
        why = f"The search stopped because {stop}" if stop else "The search could not rule out a larger r"
        text = qualified(f"The largest r is from {low:,} to {high:,}")
        cause = stop.cause if stop else None
        return Note(f"{why}. {text}.", RunNote.LARGER_R_POSSIBLE, low=low, high=high, cause=cause)
