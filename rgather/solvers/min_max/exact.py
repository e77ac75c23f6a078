"""The optimum, from the same oracle on a grid so fine that nothing is rounded. This is not in the paper."""

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast import profile_table
from rgather.solvers.min_max.fast.walker import TOLERANCE
from rgather.solvers.min_max.neighbourhood import FIRST_REACH, neighbourhood
from rgather.solvers.min_max.oracle import Oracle
from rgather.solvers.min_max.rounding import LARGEST_K, Decision, Rounded, TooWide


def exact(oracle: Oracle) -> None:
    """Probe until the bounds meet.

    One corner of the tree mostly sets the optimum. So after a NO the part around its dead end is solved
    alone, and that lower bound is asked next. Outliers and a cap tie all corners together.
    """
    problem, reach, at_bound = oracle.problem, FIRST_REACH, True
    oracle.three_approximation()
    while _has_gap(oracle):
        done = len(oracle.trace)
        oracle.budget.begin(f"Exact probe {done + 1}", 1 - 0.9 ** (done + 1), 1 - 0.9 ** (done + 2))
        _probe(oracle, at_bound)
        low, at_bound = oracle.lower_bound, False
        if oracle.dead_end is None or problem.outliers or problem.max_open or not _has_gap(oracle):
            continue
        if part := neighbourhood(problem, oracle.dead_end, reach * low):
            oracle.lower_bound = _raise_bound(Oracle(part, oracle.budget), low)
            at_bound = oracle.lower_bound > low
            reach *= 1 if at_bound else 2


def sites_within(problem: Problem, units: int, budget: Budget) -> Decision | TooWide:
    """One easy probe on the true lengths: which sites keep every trip within so many of the tree's units?"""
    if units >= LARGEST_K:
        return TooWide()
    tree = rooted_form(problem.tree)
    jit.prepare(len(tree), budget)
    try:
        return profile_table.decide(
            Rounded(problem, 1 / tree.scale, units), budget, tuning.POSTPONE_ABOVE_WIDTH
        )
    except profile_table.TooWide:
        return TooWide()


def _has_gap(oracle: Oracle) -> bool:
    return oracle.cost > oracle.lower_bound * (1 + 4 * TOLERANCE)


def _raise_bound(part: Oracle, low: float) -> float:
    """The larger of `low` and what easy probes prove about a part."""
    part.three_approximation()
    part.lower_bound = max(part.lower_bound, low)
    while _has_gap(part) and not part.went_around:
        _probe(part, at_bound=not part.trace)
    return part.lower_bound


def _probe(oracle: Oracle, at_bound: bool) -> None:
    """Step up from the lower bound, further each time. After a YES, halve, and now and then ask its cost."""
    problem = oracle.problem
    scale = rooted_form(oracle.problem.tree).scale
    low = oracle.lower_bound
    high = oracle.cost
    done = len(oracle.trace)
    if at_bound:
        b = low
    elif done % 3 == 0 and any(probe.feasible for probe in oracle.trace):
        b = high
    else:
        b = min((low + high) / 2, low * (1 + 3 ** min(done, 5) / 100))
    if high < LARGEST_K / scale:
        top = round(high * scale) - 1
        K = min(top, round(oracle.aim(b, low, top / scale, finest=1 / scale) * scale))
        oracle.probe(Rounded(problem, 1 / scale, K), low, high, K / scale, proves=(K + 1) / scale)
    else:
        b = min(oracle.aim(b, low, high), high * (1 - 2 * TOLERANCE))
        oracle.probe(Rounded.at(problem, b, TOLERANCE / 2), low, high, b, proves=b)
