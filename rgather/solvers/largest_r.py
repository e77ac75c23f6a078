"""The question turned round: how large can r be if nobody travels over a given distance?"""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any

from rgather.errors import InfeasibleError, InputError, LimitError
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.settings import SETTINGS, Settings
from rgather.model.tree import Tree
from rgather.model.variants import METHODS
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.dispatch import solve
from rgather.solvers.min_max.rounding import LARGEST_K, Rounded

# Of trips that agree to about 12 digits, an exact run may report any.
_AGREEMENT = 1 + 1e-11


def largest_r(tree: Tree, within: float, **options: Any) -> Result:
    """The optimal result for the largest r whose longest trip is at most `within`. Its r is `result.r`.

    Trips with more than 11 digits are compared with `within` to that many.
    The options are those of `solve`. The variant is min-max or proximity-max, and the method an exact one.
    If a limit ends the search, the result is for the largest r proven by then, with the status "stopped".

    Raises:
        InfeasibleError: Even r = 1 needs a longer trip.
        LimitError: A limit ended the search before any r was proven.

    Example:
        >>> import rgather
        >>> rgather.largest_r(rgather.sample("valley"), within=8).r
        111
    """
    tree, settings = _checked(tree, within, options)
    if 2 * rooted_form(tree).depth.max() >= 10**11:
        within = float(within) * _AGREEMENT
    run = {name: value for name, value in options.items() if name not in SETTINGS}
    budget = Budget(settings.time_limit, **run)
    best = _solve(tree, replace(settings, r=1), budget)
    if best.cost > within:
        if best.lower_bound <= within:
            raise LimitError(f"The search stopped before it had a plan within {within:g}.")
        raise InfeasibleError(f"Even with r = 1 someone travels {best.lower_bound:.10g}, over {within:g}.")
    # A solution for one r is a solution for every smaller r, so bisection is exact.
    low, high, status = 1, tree.users, None
    try:
        while low < high:
            r = (low + high + 1) // 2
            budget.begin(f"Trying r = {r:,}", *[1 - math.log(high - low + 1, tree.users + 1)] * 2)
            possible = _is_possible(tree, replace(settings, r=r), within, budget)
            low, high = (r, high) if possible else (low, r - 1)
    except Stopped as reason:
        status = f"The search stopped because {reason}. The largest r is from {low:,} to {high:,}."
    # With no time left this is only a first solution, which may be too long.
    final = _solve(tree, replace(settings, r=low), budget, tidy=settings.tidy)
    if final.cost > within:
        final, status = best, f"The search stopped early. The largest r is from {low:,} to {high:,}."
    note = status or f"r = {low:,} is the largest that keeps every trip within {within:g}."
    final = replace(final, notes=(note, *final.notes), seconds=budget.elapsed)
    return replace(final, status="stopped") if status else final


def _checked(tree: Tree, within: object, options: dict[str, Any]) -> tuple[Tree, Settings]:
    if isinstance(within, bool) or not isinstance(within, Real) or not 0 <= float(within) < math.inf:
        raise InputError(f"within must be a number, 0 or more, not {within!r}.")
    if unknown := options.keys() - (SETTINGS.keys() - {"r"}) - {"state_limit", "progress", "stop"}:
        raise InputError(f"largest_r takes no option {min(unknown)!r}.")
    settings = Settings(1, **{name: value for name, value in options.items() if name in SETTINGS})
    if settings.variant.endswith("sum"):
        raise InputError(f"A limit on trips needs min-max or proximity-max, not {settings.variant}.")
    if METHODS[method := settings.method or "exact"].factor != 1:
        raise InputError(f"The largest r is exact, so its method is exact or milp, not {method}.")
    return Problem.of(tree, settings).tree, replace(settings, method=method)


def _solve(tree: Tree, settings: Settings, budget: Budget, tidy: bool = False) -> Result:
    arguments = replace(settings, time_limit=budget.inner_limit, tidy=tidy).arguments()
    return solve(tree, **arguments, state_limit=budget.state_limit, stop=budget.stop)


def _is_possible(tree: Tree, settings: Settings, within: float, budget: Budget) -> bool:
    """One probe on the true lengths where that will do, and otherwise a whole run."""
    from rgather.solvers import jit
    from rgather.solvers.min_max.fast.profile_table import TooWide, decide
    from rgather.solvers.min_max.oracle import PATIENT_WIDTH

    scale = rooted_form(tree).scale
    K = math.floor(Fraction(repr(float(within))) * scale)
    try:
        if (settings.variant, settings.method) == ("min-max", "exact") and K < LARGEST_K:
            jit.prepare(len(tree.vertices), budget)
            rounded = Rounded(Problem.of(tree, settings), 1 / scale, K)
            with suppress(TooWide):
                return decide(rounded, budget, PATIENT_WIDTH).open is not None
        result = _solve(tree, settings, budget)
    except InfeasibleError:
        return False
    except LimitError:
        result = None
    if result is None or result.lower_bound <= within < result.cost:
        budget.check()
        raise Stopped(StopCause.INNER_RUN)
    return result.cost <= within
