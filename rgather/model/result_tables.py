"""A result as rows, for data frames, files and notebooks."""

import math
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from typing import Any

from rgather.model.naming import clades, cluster_names, vertex_name
from rgather.model.probe import Probe
from rgather.model.problem import Problem
from rgather.model.solution import Solution

Row = dict[str, Any]

COLUMNS = {
    "trips": ["vertex", "facility", "users", "distance", "vertex_name", "facility_name"],
    "facilities": ["facility", "name", "load", "capacity", "mean_trip", "longest_trip", "clade"],
    "trace": [
        "low",
        "high",
        "b",
        "t",
        "K",
        "feasible",
        "states",
        "lower_bound",
        "best_cost",
        "cost",
        "widest",
    ],
    "sizes": ["epsilon", "b", "K", "states", "states_per_vertex", "widest"],
}
_MOST_DISPLAYED = 8
_LONGEST_DISPLAYED_NAME = 80


def trip_rows(problem: Problem, solution: Solution) -> list[Row]:
    """A row for each group of users. Those left out come last, with no facility."""
    names = cluster_names(problem.tree, solution)
    left_out = [(vertex, None, users, None) for vertex, users in solution.ignored]
    return [
        {
            "vertex": vertex,
            "facility": facility,
            "users": users,
            "distance": distance,
            "vertex_name": vertex_name(problem.tree, vertex),
            "facility_name": None if facility is None else names[facility],
        }
        for vertex, facility, users, distance in [*solution.assignments, *left_out]
    ]


def facility_rows(problem: Problem, solution: Solution) -> list[Row]:
    """A row for each open facility."""
    names = cluster_names(problem.tree, solution)
    clade_roots = clades(problem.tree, solution)
    clusters = defaultdict(list)
    for trip in solution.assignments:
        clusters[trip.facility].append(trip)
    return [
        {
            "facility": facility,
            "name": names[facility],
            "load": load,
            "capacity": problem.capacity_of(facility),
            "mean_trip": math.fsum(trip.users * trip.distance for trip in clusters[facility]) / load,
            "longest_trip": max(trip.distance for trip in clusters[facility]),
            "clade": None if problem.network else facility in clade_roots,
        }
        for facility, load in solution.loads.items()
    ]


def probe_rows(trace: Sequence[Probe]) -> list[Row]:
    """A row for each probe."""
    return [probe.to_dict() for probe in trace]


def size_rows(trace: Sequence[Probe], epsilon: float | None, vertices: int) -> list[Row]:
    """The size of each probe's table. Every row has ε, so that the rows of several runs can be stacked."""
    return [
        {
            "epsilon": epsilon,
            "b": probe.b,
            "K": probe.K,
            "states": probe.states,
            "states_per_vertex": probe.states / vertices,
            "widest": probe.widest,
        }
        for probe in trace
    ]


def notebook_html(text: str, facilities: Sequence[Row]) -> str:
    """The text, above a table of the fullest of these `facility_rows`."""
    fullest = sorted(facilities, key=lambda row: -row["load"])[:_MOST_DISPLAYED]
    table = _html_row("th", "Facility", "Users", "Mean trip", "Longest trip")
    for row in fullest:
        name = row["name"][:_LONGEST_DISPLAYED_NAME]
        table += _html_row(
            "td", name, f"{row['load']:,}", f"{row['mean_trip']:.4g}", f"{row['longest_trip']:.4g}"
        )
    body = f"<pre>{escape(text)}</pre><table>{table}</table>"
    if more := len(facilities) - len(fullest):
        body += f'<p>{more:,} more are in <code>to_frame("facilities")</code>.</p>'
    # The classes keep notebooks from reading a name with $ signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _html_row(tag: str, *cells: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
