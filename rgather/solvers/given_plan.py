"""A plan as a user brings it, turned into a `Solution`. Its distances are measured anew, whatever it says."""

import csv
import io
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from rgather.errors import InputError, PlanError
from rgather.formats.base.apostrophes import unguard
from rgather.model.cells import as_number, shown
from rgather.model.graph import Graph
from rgather.model.plan_rules import PlanRule
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Outlier, Result, Solution
from rgather.model.settings import as_id

Row = Mapping[str, Any]
_COLUMNS = ("vertex", "facility", "users")


def plan_rows(given: Any) -> list[Row]:
    """Rows with a "vertex", a "facility" and perhaps "users", from any of the forms that `evaluate` takes."""
    if isinstance(given, (Result, Solution)):
        return [trip._asdict() for trip in given.assignments]
    if isinstance(given, (str, os.PathLike)):
        try:
            return csv_rows(Path(given).read_bytes())
        except OSError as error:
            raise InputError(f"The plan {os.fspath(given)!r} cannot be read: {error.strerror}.") from None
    if hasattr(given, "columns") and hasattr(given, "to_dict"):
        cells = given.astype(object).where(given.notna(), None)
        return list(cells.to_dict("records"))
    if hasattr(given, "items"):
        return [{"vertex": vertex, "facility": site} for vertex, site in given.items()]
    if not isinstance(given, Iterable):
        raise InputError(
            f"assignments must be rows, a DataFrame or the path of a CSV file, not {shown(given)}."
        )
    return [_as_row(row, number) for number, row in enumerate(given, start=1)]


def _as_row(row: object, number: int) -> Row:
    if isinstance(row, Mapping):
        return row
    if not isinstance(row, (tuple, list, np.ndarray)) or len(row) < 2:
        raise InputError(f"Row {number:,} of the plan must be (vertex, facility, users), not {shown(row)}.")
    return dict(zip(_COLUMNS, row, strict=False))


def csv_rows(data: bytes) -> list[Row]:
    """The rows of a plan as `--csv` writes it, also after a spreadsheet has changed its separator."""
    try:
        text = data.decode("utf-8-sig")
        separator = max(",;\t", key=text.partition("\n")[0].count)
        return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=separator))
    except (UnicodeDecodeError, csv.Error):
        raise InputError(
            "The plan must be a CSV file in UTF-8, with the columns vertex and facility."
        ) from None


def solution_of(problem: Problem, rows: Iterable[Row]) -> Solution:
    """The plan as it stands, not yet checked. If outliers are allowed, users without a row are left out."""
    graph = problem.graph
    finder = _VertexFinder(graph)
    trips: Counter[tuple[str, str]] = Counter()
    left_out: Counter[str] = Counter()
    listed: Counter[str] = Counter()
    for number, row in enumerate(rows, start=1):
        vertex, site = _ends(row, number, finder)
        users = _users(row, number) if "users" in row else graph.vertex(vertex).users
        listed[vertex] += users
        if site is None:
            left_out[vertex] += users
        else:
            trips[vertex, site] += users
    if problem.outliers:
        for home in graph.vertices:
            left_out[home.id] += max(0, home.users - listed[home.id])
    ignored = tuple(Outlier(vertex, users) for vertex, users in left_out.items() if users)
    return _measured(problem, +trips, ignored)


def _ends(row: Row, number: int, finder: "_VertexFinder") -> tuple[str, str | None]:
    """The row's vertex, and its site or None for users who are left out."""
    for column in ("vertex", "facility"):
        if column not in row:
            raise InputError(f"Row {number:,} of the plan has no {column!r}; it has {shown(list(row))}.")
    vertex = finder.find(row["vertex"], number, PlanRule.USERS)
    # pandas reads an id such as NA as empty. A trip is then told from an outlier by its distance.
    if _is_empty(row["facility"]) and _is_empty(row.get("distance")):
        return vertex, None
    return vertex, finder.find(row["facility"], number, PlanRule.CANDIDATES)


def _is_empty(cell: object) -> bool:
    return cell is None or cell == "" or (isinstance(cell, float) and math.isnan(cell))


def _users(row: Row, number: int) -> int:
    users = as_number(row["users"])
    if not (users >= 0 and users.is_integer()):
        message = (
            f"Row {number:,} of the plan has {shown(row['users'])} users; it needs a whole number, 0 or more."
        )
        raise PlanError(message, PlanRule.USERS, {"row": number})
    return int(users)


def _measured(
    problem: Problem, trips: Mapping[tuple[str, str], int], ignored: tuple[Outlier, ...]
) -> Solution:
    metric = problem.metric
    starts = np.array(metric.numbers(vertex for vertex, _ in trips), dtype=np.int64)
    ends = np.array(metric.numbers(site for _, site in trips), dtype=np.int64)
    distances = metric.real(metric.distance(starts, ends)).tolist()
    assignments = tuple(
        Assignment(vertex, site, users, distance)
        for ((vertex, site), users), distance in zip(trips.items(), distances, strict=True)
    )
    opened = tuple(sorted({site for _, site in trips}))
    if problem.is_sum:
        fees = [problem.graph.vertex(site).open_cost for site in opened]
        cost = math.fsum([*(trip.users * trip.distance for trip in assignments), *fees])
    else:
        cost = max(distances, default=0.0)
    return Solution(cost, opened, assignments, ignored)


class _VertexFinder:
    """Finds a vertex by its id, also as a CSV file or pandas has changed it, or by a label of its own."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def find(self, cell: object, number: int, rule: PlanRule) -> str:
        text = as_id(cell) or ""
        for spelling in (text, unguard(text, inside=False), unguard(text, inside=True)):
            if spelling in self._graph.index:
                return spelling
        # pandas reads the id 007 as the number 7.
        matches = self._other_names.get(text if isinstance(cell, str) else as_number(cell), [])
        if len(matches) == 1:
            return matches[0]
        if matches:
            fault = f"names {shown(cell)}, which could be any of the vertices {shown(matches)}"
        elif _is_empty(cell):
            fault = "has an empty id. In pandas, read the plan with dtype=str, keep_default_na=False"
        else:
            fault = f"names {shown(cell)}, which is no vertex of the {self._graph.kind}"
        raise PlanError(f"Row {number:,} of the plan {fault}.", rule, {"row": number, "vertex": cell})

    @cached_property
    def _other_names(self) -> dict[str | float, list[str]]:
        names: dict[str | float, list[str]] = {}
        for vertex in self._graph.vertices:
            if vertex.label:
                names.setdefault(vertex.label, []).append(vertex.id)
            if not math.isnan(as_number(vertex.id)):
                names.setdefault(as_number(vertex.id), []).append(vertex.id)
        return names
