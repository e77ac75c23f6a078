"""A user's own plan: seat users at given sites, or check a whole plan, and compare it with the optimum."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rgather.errors import InputError, LimitError
from rgather.model.network import Network
from rgather.model.notes import Note, RunNote
from rgather.model.plan_rules import counting_faults, proximity_fault, refuse
from rgather.model.problem import Problem, vertex_ids
from rgather.model.result import Result, Solution
from rgather.model.settings import Settings, flag, site_ids
from rgather.model.tree import Tree
from rgather.model.variants import GIVEN_PLAN
from rgather.model.verify import verify_claims, verify_solution
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, Budget, Progress, Stopped
from rgather.solvers.dispatch import checked_budget, given_graph, verified_result
from rgather.solvers.given_plan import Row, plan_rows, solution_of

if TYPE_CHECKING:
    import networkx as nx

# Two costs are equal if they agree but for the order in which they were added up.
_AGREEMENT = 1 + 1e-12


def evaluate(
    tree: "Tree | Network | nx.Graph",
    r: int,
    variant: str = "min-max",
    *,
    open: Iterable[str] | None = None,
    assignments: Any = None,
    outliers: int | str = 0,
    max_open: int | None = None,
    must_open: Iterable[str] = (),
    must_close: Iterable[str] = (),
    capacity: int | None = None,
    network: bool = False,
    compare: bool = True,
    method: str = "exact",
    time_limit: float | None = None,
    state_limit: int = DEFAULT_STATE_LIMIT,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Score a plan of your own. Give either `open` or `assignments`; the other arguments are `solve`'s.

    The status is "optimal" only if no plan at all is better, at any sites, and otherwise "feasible".

    Args:
        open: Sites, by id or unique label. The users get the best seating at exactly these.
        assignments: A whole plan, which is checked and not changed: rows of (vertex, facility, users), a
            mapping from vertex to facility, a `Result`, or a DataFrame or CSV file as `to_frame` writes it.
        compare: Also solve the whole problem, by `method`, for the lower bound. Without that it is 0.

    Raises:
        PlanError: The plan breaks a rule. The error has the `rule`, and the `facts` such as the site.
        InfeasibleError: The options conflict, so that no plan could obey them.
        LimitError: A limit struck before the users were seated.

    Example:
        >>> import rgather
        >>> valley = rgather.sample("valley")
        >>> own = rgather.evaluate(valley, 100, open=["Chapel"])
        >>> own.status, own.lower_bound == rgather.solve(valley, 100, method="exact").cost
        ('feasible', True)
    """
    if (open is None) == (assignments is None):
        raise InputError("Give either open, the sites, or assignments, a whole plan.")
    settings = Settings(
        r=r,
        variant=variant,
        method=method,
        outliers=outliers,
        max_open=max_open,
        time_limit=time_limit,
        tidy=False,
        must_open=site_ids("must_open", must_open),
        must_close=site_ids("must_close", must_close),
        capacity=capacity,
    )
    settings.check_method()
    problem = Problem.of(given_graph(tree, network), settings)
    budget = checked_budget(settings.time_limit, state_limit, progress, stop)
    if open is None:
        plan = checked_plan(problem, plan_rows(assignments))
    else:
        plan = _seated(problem, vertex_ids(problem.graph, "open", site_ids("open", open)), budget)
    best = _best_result(problem, settings, budget) if flag("compare", compare) else None
    return replace(judged(problem, plan, best), seconds=budget.elapsed)


def _seated(problem: Problem, sites: tuple[str, ...], budget: Budget) -> Solution:
    # Importing rgather does not wait for the solvers.
    from rgather.solvers.given_sites import seated_at

    try:
        return seated_at(problem, sites, budget)
    except Stopped as reason:
        raise LimitError(f"The run stopped before the users were seated, because {reason}.") from None


def _best_result(problem: Problem, settings: Settings, budget: Budget) -> Result | None:
    try:
        return verified_result(problem, settings, budget)
    except LimitError:
        return None


def checked_plan(problem: Problem, rows: Iterable[Row]) -> Solution:
    """These `plan_rows` as a verified solution. Raises `PlanError` for the first rule that they break."""
    plan = solution_of(problem, rows)
    refuse(counting_faults(problem, plan))
    if problem.is_proximity:
        refuse(_proximity_faults(problem, plan))
    verify_solution(problem, plan, allow_detours=True)
    return plan


def _proximity_faults(problem: Problem, plan: Solution) -> Iterable[Note]:
    metric = problem.metric
    nearest = metric.nearest(metric.numbers(sorted(plan.open)))[0]
    homes = metric.numbers(trip.vertex for trip in plan.assignments)
    for trip, site in zip(plan.assignments, nearest[homes].tolist(), strict=True):
        if trip.facility != metric.ids[site]:
            yield proximity_fault(problem, trip.vertex, trip.facility, metric.ids[site])


def judged(problem: Problem, plan: Solution, best: Result | None) -> Result:
    """A verified plan as a result, with the bound from `best`, a solver's result for the same problem."""
    from rgather.solvers.incumbent import with_ties

    bound = best.lower_bound if best else 0.0
    if plan.cost <= bound * _AGREEMENT:
        result = Result(problem, GIVEN_PLAN, "optimal", plan, lower_bound=plan.cost)
    else:
        result = Result(
            problem, GIVEN_PLAN, "feasible", plan, bound, notes=(_comparison(problem, plan, best),)
        )
    verify_claims(result)
    return with_ties(result)


def _comparison(problem: Problem, plan: Solution, best: Result | None) -> Note:
    if best is None:
        return Note("This plan obeys every rule. It was not compared with the optimum.", RunNote.GIVEN_PLAN)
    optimum = problem.qualified("the optimum")
    if best.status == "optimal":
        known = f"{optimum} is {best.cost:.10g}"
    else:
        known = f"{optimum} is from {best.lower_bound:.10g} to {min(best.cost, plan.cost):.10g}"
    text = f"This plan obeys every rule and costs {plan.cost:.10g}; {known}."
    return Note(text, RunNote.GIVEN_PLAN, best_cost=best.cost, lower_bound=best.lower_bound)
