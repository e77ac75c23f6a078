"""The one way in to every solver."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from rgather.errors import InputError, LimitError
from rgather.formats.graphs.networkx_graph import is_networkx
from rgather.formats.read import read_graph
from rgather.model.network import Network
from rgather.model.notes import Note, RunNote
from rgather.model.problem import Problem, as_graph
from rgather.model.result import Result
from rgather.model.settings import DEFAULTS, Settings, flag, site_ids, whole_number
from rgather.model.tree import Tree
from rgather.model.verify import verify
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, Budget, Progress, Stopped
from rgather.solvers.methods import untidied

if TYPE_CHECKING:
    import networkx as nx

# More states than any machine holds. A larger limit would overflow the kernels' integers.
_MOST_STATES = 2**50


def solve(
    tree: "Tree | Network | nx.Graph",
    r: int,
    variant: str = "min-max",
    epsilon: float = DEFAULTS["epsilon"],
    outliers: int | str = 0,
    max_open: int | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    *,
    state_limit: int = DEFAULT_STATE_LIMIT,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    tidy: bool = True,
    must_open: Iterable[str] = (),
    must_close: Iterable[str] = (),
    capacity: int | None = None,
    network: bool = False,
) -> Result:
    """Open facilities so that each serves at least r users and trips are short.

    Args:
        tree: The tree or network, with its users and candidate facilities, or a NetworkX graph of it.
        r: The fewest users that an open facility may serve.
        variant: "min-max", "min-sum", "proximity-max" or "proximity-sum".
        epsilon: The accuracy of "ptas" and "textbook": cost <= (1 + epsilon) x optimum. Above 1 it runs as 1.
        outliers: How many users may be left out, or a share such as "5%".
        max_open: The most facilities that may open.
        method: For min-max "ptas" (the default), "three-approx", "textbook", "exact" or "milp".
            For the other variants "exact" (the default) or "milp".
        time_limit: Seconds after which the run ends with its best solution and the status "stopped".
        state_limit: The most table states held at once, about 64 bytes each. It ends a run in the same way.
        progress: Called now and then with a `Progress`.
        stop: Called now and then; the run ends in the same way once it returns True.
        tidy: End by keeping users at their own open site, and for min-max and proximity-max by cutting total
            travel, without raising the cost.
        must_open: Candidates that must open, with r users like any other.
        must_close: Candidates that may not open.
        capacity: The most users at a facility that has no capacity of its own.
        network: Let a NetworkX graph have cycles, as a `Network` may. Trips are then shortest paths. Only
            "milp" is exact there: the other methods run on spanning trees, and promise just the lower bound.

    Raises:
        InputError: An option is invalid, or names no candidate of the tree.
        InfeasibleError: No solution exists. The message names what is in conflict.
        LimitError: A limit ended the run before it had any solution.

    Example:
        >>> import rgather
        >>> result = rgather.solve(rgather.sample("six_users"), r=3, method="exact")
        >>> result.status, sorted(result.solution.loads.values())
        ('optimal', [3, 3])
    """
    settings = Settings(
        r=r,
        variant=variant,
        method=method,
        epsilon=epsilon,
        outliers=outliers,
        max_open=max_open,
        time_limit=time_limit,
        tidy=tidy,
        must_open=site_ids("must_open", must_open),
        must_close=site_ids("must_close", must_close),
        capacity=capacity,
    )
    settings.check_method()
    problem = Problem.of(given_graph(tree, network), settings)
    budget = checked_budget(settings.time_limit, state_limit, progress, stop)
    result = verified_result(problem, settings, budget)
    # Whoever passed a NetworkX graph has no tree on which to see how it was read.
    reading_notes = problem.graph.notes if is_networkx(tree) else ()
    notes = (*result.notes, *_epsilon_notes(result, settings), *reading_notes)
    return replace(result, notes=notes, seconds=budget.elapsed)


def given_graph(given: "Tree | Network | nx.Graph", network: object) -> Tree | Network:
    """What a caller passed for the tree, as a tree or a network. A NetworkX graph is read like a file."""
    may_have_cycles = flag("network", network)
    if is_networkx(given):
        return read_graph(given, may_have_cycles)
    return as_graph(given)


def checked_budget(
    time_limit: float | None,
    state_limit: int,
    progress: Callable[[Progress], object] | None,
    stop: Callable[[], bool] | None,
) -> Budget:
    """The budget for a caller's arguments, or an error that names a bad one."""
    for name, callback in (("progress", progress), ("stop", stop)):
        if callback is not None and not callable(callback):
            raise InputError(f"{name} must be a function, not {callback!r}.")
    states = min(whole_number("state_limit", state_limit), _MOST_STATES)
    return Budget(time_limit, states, progress, _lasting(stop) if stop else None)


def _lasting(stop: Callable[[], bool]) -> Callable[[], bool]:
    """Stays true once it has been. Otherwise a single True could end only a run within the run."""
    was_asked = False

    def is_asked() -> bool:
        nonlocal was_asked
        was_asked = was_asked or stop()
        return was_asked

    return is_asked


def verified_result(problem: Problem, settings: Settings, budget: Budget) -> Result:
    """Run the settings' method on the problem, and check its answer."""
    try:
        if problem.network:
            result = _on_network(problem, settings, budget)
        else:
            result = _on_tree(problem, settings, budget)
    except Stopped as reason:
        raise LimitError(f"The run stopped before it had a solution, because {reason}.") from None
    verify(result)
    return result


def _cuts_travel(settings: Settings) -> bool:
    return settings.tidy and not settings.why_not("tidy")


def _on_tree(problem: Problem, settings: Settings, budget: Budget) -> Result:
    # Each import waits until it is needed, so that `import rgather` stays quick.
    if _cuts_travel(settings):
        # Imported before the search, so that its kernels are compiled together with the solver's.
        from rgather.solvers.tidy.plan import tidied

        result = tidied(untidied(problem, settings.method_used, settings.epsilon, budget), budget)
    else:
        result = untidied(problem, settings.method_used, settings.epsilon, budget)
    if settings.tidy:
        from rgather.solvers.tidy.staying import kept_at_own_sites

        result = kept_at_own_sites(result, budget)
    return result


def _on_network(problem: Problem, settings: Settings, budget: Budget) -> Result:
    from rgather.solvers.network.methods import solve_network

    result = solve_network(problem, settings.method_used, settings.epsilon, _cuts_travel(settings), budget)
    if result.on_tree:
        verify(result.on_tree)
    if settings.tidy:
        from rgather.solvers.tidy.staying import with_note_on_sent_away

        result = with_note_on_sent_away(result)
    return result


def _epsilon_notes(result: Result, settings: Settings) -> list[Note]:
    searched = result.on_tree or result
    if searched.epsilon is not None or settings.epsilon == DEFAULTS["epsilon"]:
        return []
    text = (
        f"ε = {settings.epsilon:g} played no part: the method {settings.method_used} has no accuracy to set."
    )
    return [Note(text, RunNote.EPSILON_UNUSED)]
