"""Many runs as one table, for experiments."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from rgather.errors import InfeasibleError, InputError
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.settings import SETTINGS
from rgather.model.tree import Tree
from rgather.solvers.dispatch import given_graph, solve

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

_MEASURES = ("status", "cost", "lower_bound", "open", "mean_trip", "probes", "states", "widest", "seconds")


def sweep(
    tree: "Tree | Network | nx.Graph", option: str, values: Iterable[Any], **options: Any
) -> "pd.DataFrame":
    """Solve once for each value of one option, and give a row for each run. `options` are `solve`'s others.

    `open` counts the open facilities. `states` is summed over the probes, and `widest` is the most at one
    vertex. A value for which no plan exists has the status "infeasible", and no numbers.

    >>> import rgather
    >>> sweep(rgather.sample("six_users"), "r", [3, 7])["status"].tolist()[1]
    'infeasible'
    """
    import pandas as pd

    if option not in SETTINGS:
        raise InputError(f"There is no option {option!r}. Choose from {', '.join(SETTINGS)}.")
    if option in options:
        raise InputError(f"{option} is the option to vary, so it cannot also be fixed.")
    if "r" not in (option, *options):
        raise InputError("Give r, as in sweep(tree, 'epsilon', [1, 0.1], r=5).")
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list, not {values!r}.")
    graph = given_graph(tree, options.pop("network", False))
    rows = []
    for value in values:
        try:
            measures = _measures(solve(graph, **options, **{option: value}))
        except InfeasibleError:
            measures = {"status": "infeasible"}
        rows.append({option: value, **measures})
    return pd.DataFrame(rows, columns=[option, *_MEASURES])


def _measures(result: Result) -> dict[str, object]:
    trace = (result.on_tree or result).trace
    return {
        "status": result.status,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "open": len(result.open),
        "mean_trip": result.mean_trip,
        "probes": len(trace),
        "states": sum(probe.states for probe in trace),
        "widest": max((probe.widest for probe in trace), default=0),
        "seconds": result.seconds,
    }
