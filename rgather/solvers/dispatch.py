"""The one way in to every solver."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Real

from rgather.errors import InputError, LimitError
from rgather.problem import DEFAULT_EPSILON, METHODS, Problem, count_outliers, whole_number
from rgather.result import Result
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, Budget, Progress, Stopped
from rgather.tree import MAX_USERS, Tree
from rgather.verify import verify

# Below this, grid steps vanish in floating point. The method "exact" is the tool for that.
MIN_EPSILON = 1e-6


def solve(
    tree: Tree,
    r: int,
    variant: str = "min-max",
    epsilon: float = DEFAULT_EPSILON,
    outliers: int | str = 0,
    max_open: int | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    *,
    state_limit: int = DEFAULT_STATE_LIMIT,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Open facilities so that each serves at least r users and trips are short.

    Args:
        tree: The tree, with its users and candidate facilities.
        r: The fewest users that an open facility may serve.
        variant: "min-max", "min-sum", "proximity-max" or "proximity-sum".
        epsilon: The accuracy of "ptas" and "textbook": cost <= (1 + epsilon) x optimum. Above 1 it runs as 1.
        outliers: How many users may be left out, or a share such as "5%". Only for min-max.
        max_open: The most facilities that may open. Only for min-max.
        method: For min-max "ptas" (the default), "three-approx", "textbook", "exact" or "milp".
            For the other variants "exact" (the default) or "milp".
        time_limit: Seconds after which the run ends with its best solution and the status "stopped".
        state_limit: The most table states held at once, about 64 bytes each. It ends a run in the same way.
        progress: Called now and then with a `Progress`.
        stop: Called now and then; the run ends in the same way once it returns True.

    Raises:
        InputError: An option is invalid, or the variant does not take it.
        InfeasibleError: There is no candidate facility, or fewer than r users.
        LimitError: A limit ended the run before it had any solution.
    """
    users = tree.users if isinstance(tree, Tree) else 0
    problem = Problem(tree, r, variant, count_outliers(outliers, users), max_open)
    if variant != "min-max" and isinstance(outliers, str) and count_outliers(outliers, MAX_USERS):
        # A share too small for one user is still an option that this variant does not take.
        Problem(tree, r, variant, outliers=1)
    methods = METHODS[variant]
    method = methods[0] if method is None else method
    if method not in methods:
        raise InputError(f"The variant {variant} has no method {method!r}. Choose from {', '.join(methods)}.")
    epsilon = _positive("epsilon", epsilon)
    if epsilon < MIN_EPSILON:
        raise InputError(f"epsilon must be {MIN_EPSILON:f} or more, not {epsilon:g}. Try the method exact.")
    time_limit = None if time_limit is None else _positive("time_limit", time_limit)
    for name, callback in (("progress", progress), ("stop", stop)):
        if callback is not None and not callable(callback):
            raise InputError(f"{name} must be a function, not {callback!r}.")
    budget = Budget(time_limit, whole_number("state_limit", state_limit, least=1), progress, stop)
    try:
        result = _run(problem, method, epsilon, budget)
    except Stopped as reason:
        raise LimitError(f"The run stopped before it had a solution, because {reason}.") from None
    verify(result)
    unused = result.epsilon is None and epsilon != DEFAULT_EPSILON
    notes = (f"ε = {epsilon:g} played no part: the method {method} has no accuracy to set.",) * unused
    return replace(result, notes=result.notes + notes, seconds=budget.elapsed)


def _positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or value != value:
        raise InputError(f"{name} must be a number above 0, not {value!r}.")
    return float(value) if value < 1e300 else 1e300


def _run(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    # Each import waits for its method: SciPy alone would double the time to the first picture.
    if method == "milp":
        from rgather.solvers.milp.search import solve_milp

        return solve_milp(problem, budget)
    if problem.is_proximity:
        from rgather.solvers.proximity.search import solve_proximity

        return solve_proximity(problem, budget)
    if problem.is_sum:
        from rgather.solvers.min_sum.search import solve_min_sum

        return solve_min_sum(problem, budget)
    from rgather.solvers.min_max.search import solve_min_max

    return solve_min_max(problem, method, epsilon, budget)
