"""The optimum, from the same oracle on a grid so fine that nothing is rounded. This is not in the paper.

The problem is NP-hard, so a probe near the optimum may take exponential time. Most take near linear time.
"""

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast.float_tree import TOLERANCE
from rgather.solvers.min_max.fast.profile_table import decide_within
from rgather.solvers.min_max.neighbourhood import neighbourhood
from rgather.solvers.min_max.oracle import Oracle, Question
from rgather.solvers.min_max.rounding import LARGEST_K, Decision, Rounded, TooWide

# The number of probes is not known, so each leaves this share of the progress bar's rest.
_PROGRESS_LEFT = 0.9


def exact(oracle: Oracle) -> None:
    """Probe until the bounds meet.

    One corner of the tree mostly sets the optimum. So after a NO the part around its dead end is solved
    alone, and that lower bound is asked next. Outliers and a cap tie all corners together, which bars that.
    """
    problem = oracle.problem
    has_corners = not problem.outliers and not problem.max_open
    reach = tuning.FIRST_REACH
    at_bound = True
    oracle.three_approximation()
    while _has_gap(oracle):
        number = len(oracle.trace) + 1
        start = 1 - _PROGRESS_LEFT**number
        oracle.budget.begin(f"Exact probe {number}", start, 1 - _PROGRESS_LEFT ** (number + 1))
        _probe(oracle, at_bound)
        at_bound = False
        if oracle.dead_end is None or not has_corners or not _has_gap(oracle):
            continue
        low = oracle.lower_bound
        part = neighbourhood(problem, oracle.dead_end, reach * low)
        if part is None:
            continue
        oracle.lower_bound = _bound_from(Oracle(part, oracle.budget), low)
        if oracle.lower_bound > low:
            at_bound = True
        else:
            reach *= 2


def sites_within(problem: Problem, units: int, budget: Budget) -> Decision | TooWide:
    """One easy probe on the true lengths: which sites keep every trip within so many of the tree's units?"""
    if units >= LARGEST_K:
        return TooWide()
    tree = rooted_form(problem.tree)
    jit.prepare(len(tree), budget)
    return decide_within(Rounded(problem, 1 / tree.scale, units), budget, tuning.POSTPONE_ABOVE_WIDTH)


def _has_gap(oracle: Oracle) -> bool:
    return oracle.cost > oracle.lower_bound * (1 + 4 * TOLERANCE)


def _bound_from(part: Oracle, low: float) -> float:
    """The larger of `low` and what easy probes prove about a part."""
    part.three_approximation()
    part.lower_bound = max(part.lower_bound, low)
    while _has_gap(part) and not part.has_postponed:
        _probe(part, at_bound=not part.trace)
    return part.lower_bound


def _probe(oracle: Oracle, at_bound: bool) -> None:
    """Ask about one radius from the lower bound up to just under the best cost."""
    problem = oracle.problem
    scale = rooted_form(problem.tree).scale
    low, high = oracle.lower_bound, oracle.cost
    b = low if at_bound else _next_radius(oracle)
    if high < LARGEST_K / scale:
        # Every distance is a whole number of the tree's units, so a NO rules out all below the next one.
        largest_K = round(high * scale) - 1
        b = oracle.avoid_postponed(b, low, largest_K / scale, grid_step=1 / scale)
        K = min(largest_K, round(b * scale))
        question = Question(Rounded(problem, 1 / scale, K), K / scale, no_proves=(K + 1) / scale)
    else:
        b = min(oracle.avoid_postponed(b, low, high), high * (1 - 2 * TOLERANCE))
        question = Question.at(problem, b, TOLERANCE / 2)
    oracle.probe(question, bracket=(low, high))


def _next_radius(oracle: Oracle) -> float:
    """Step up from the lower bound, further each time. After a YES, halve, and now and then ask its cost."""
    done = len(oracle.trace)
    if done % tuning.ASK_AT_COST_EVERY == 0 and any(probe.feasible for probe in oracle.trace):
        return oracle.cost
    percent: int = tuning.FIRST_RISE_PERCENT * tuning.RISE_GROWTH ** min(done, tuning.MOST_RISE_GROWTHS)
    middle = (oracle.lower_bound + oracle.cost) / 2
    return min(middle, oracle.lower_bound * (1 + percent / 100))
