"""The paper's table, in its balance-profile form: does the rounded tree have a solution within K?

A pass keeps only so many states at each node, its *width*. A YES always stands, since it comes with a
solution. A NO stands if no state was thinned out. Otherwise the pass is repeated more widely.
"""

import math
from dataclasses import replace

from rgather.solvers.budget import Budget
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast.cap_bound import CapBound, bound_cap
from rgather.solvers.min_max.fast.quotas import seats_enough
from rgather.solvers.min_max.fast.schedule import Schedule, make_schedule
from rgather.solvers.min_max.fast.table_pass import TablePass
from rgather.solvers.min_max.neighbourhood import neighbourhood
from rgather.solvers.min_max.rounding import Decision, Rounded, TooWide


def decide(rounded: Rounded, budget: Budget) -> Decision:
    """Answer exactly, however wide a table that takes."""
    decision = decide_within(rounded, budget, math.inf)
    assert not isinstance(decision, TooWide)
    return decision


def decide_within(rounded: Rounded, budget: Budget, most_width: float) -> Decision | TooWide:
    """Answer exactly, unless that takes more than `most_width` states at one node."""
    is_large = len(rounded.tree) > tuning.WHOLE_TREE_UP_TO
    if is_large and rounded.problem.has_capacities:
        decision = _decide_without_capacities(rounded, budget)
        if decision is not None:
            return decision
    table = sure_pass(make_schedule(rounded, budget), budget, most_width)
    if isinstance(table, TooWide):
        return table
    return table.decision()


def sure_pass(
    schedule: Schedule, budget: Budget, most_width: float = math.inf, remember: bool = False
) -> TablePass | TooWide:
    """Fill the table, narrowly at first, and more widely until it says YES or its NO is sure."""
    bound = bound_cap(schedule, budget)
    # Most solutions have nearly the least penalty, and allowing only those prunes far more.
    likely_penalty = bound.least + bound.price // 2
    if likely_penalty < bound.allowed:
        table = TablePass(
            schedule, replace(bound, allowed=likely_penalty), tuning.TRIAL_WIDTH, budget, remember
        )
        if table.feasible:
            return table
    width = tuning.SMALL_TREE_WIDTH if schedule.is_whole else tuning.QUICK_WIDTH
    while width <= most_width:
        table = TablePass(schedule, bound, width, budget, remember)
        if table.feasible or not table.thinned:
            return table
        if not remember and _fails_near_dead_end(table, budget, tuning.WIDENING * most_width):
            return table
        if width == tuning.TRIAL_WIDTH and not schedule.rules.cap:
            schedule, bound = _with_implied_cap(schedule, budget) or (schedule, bound)
        width *= tuning.WIDENING
    return TooWide()


def _decide_without_capacities(rounded: Rounded, budget: Budget) -> Decision | None:
    """That table is far smaller. Its NO stands, and so does its YES if those sites have the seats."""
    table = sure_pass(make_schedule(rounded, budget, capacities=False), budget, tuning.TRIAL_WIDTH)
    if isinstance(table, TooWide):
        return None
    decision = table.decision()
    if decision.open is None or seats_enough(rounded, decision.open, budget):
        return decision
    return None


def _with_implied_cap(schedule: Schedule, budget: Budget) -> tuple[Schedule, CapBound] | None:
    """There are only users enough for so many facilities. Make that a cap, if its bound then prunes more."""
    problem = schedule.rounded.problem
    capped = replace(schedule, rules=schedule.rules._replace(cap=problem.tree.users // problem.r))
    bound = bound_cap(capped, budget)
    if bound.allowed - bound.least > schedule.rules.outliers:
        return None
    return capped, bound


def _fails_near_dead_end(table: TablePass, budget: Budget, most_width: float) -> bool:
    """Whether a small part around a thinned table's dead end has no solution, which makes its NO sure."""
    rounded = table.schedule.rounded
    if rounded.problem.outliers or rounded.problem.max_open:
        return False
    radius = tuning.FIRST_REACH * (rounded.K + 1) * rounded.t
    while part := neighbourhood(rounded.problem, table.dead_end, radius, rounded.length):
        decision = decide_within(Rounded(part, t=1.0, K=rounded.K), budget, most_width)
        if isinstance(decision, TooWide):
            return False
        if decision.open is None:
            return True
        radius *= 2
    return False
