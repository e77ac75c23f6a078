"""Every recorded entry must stand for a partial solution that costs what the entry says."""

from collections import Counter

import pytest

from rgather import InputError, LimitError, solve
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.min_sum import tuning
from rgather.traces.min_sum_table import FlowEntry, record_min_sum
from rgather.traces.proximity_table import record_proximity
from tests.exhaustive import all_distances
from tests.solvers.exact_cases import line, small_case


def subtree(tree, vertex_id):
    rooted = rooted_form(tree)
    v = rooted.number[vertex_id]
    return set(rooted.ids[v : v + rooted.size[v]])


def loads_of(partial):
    loads = Counter(dict(partial.owed))
    for trip in partial.assignments:
        loads[trip.facility] += trip.users
    return loads


def trips_and_fees(tree, partial):
    fees = sum(tree.vertex(facility).open_cost for facility in partial.open)
    return fees + sum(trip.users * trip.distance for trip in partial.assignments)


@pytest.mark.parametrize("dense_users", [0, tuning.DENSE_USERS])
def test_min_sum_entries(dense_users, monkeypatch):
    monkeypatch.setattr(tuning, "DENSE_USERS", dense_users)
    for seed in range(1, 60, 3):
        tree, r = small_case(seed)
        record, distance = (
            record_min_sum(Problem(tree, r, "min-sum"), tree.index, Budget()),
            all_distances(tree),
        )
        assert record.solution == solve(tree, r, "min-sum").solution
        assert record.tables[tree.root].answer == FlowEntry(0, pytest.approx(record.solution.cost))
        for top, table in record.tables.items():
            assert set(record.partial(top, table.answer).open) == subtree(tree, top) & set(
                record.solution.open
            )
            for entry in table.entries:
                partial = record.partial(top, entry)
                walks = sum(count * distance[top][at] for at, count in partial.leaving + partial.owed)
                assert trips_and_fees(tree, partial) + walks == pytest.approx(entry.cost)
                assert sum(dict(partial.leaving).values()) - sum(dict(partial.owed).values()) == entry.flow
                assert all(loads_of(partial)[facility] >= r for facility in partial.open)


@pytest.mark.parametrize("variant", ["proximity-max", "proximity-sum"])
def test_proximity_entries(variant):
    for seed in range(40):
        tree, r = small_case(seed)
        record = record_proximity(Problem(tree, r, variant), tree.index, Budget())
        assert record.solution == solve(tree, r, variant, tidy=False).solution
        assert record.tables[tree.root].answer.cost == pytest.approx(record.solution.cost)
        for top, table in record.tables.items():
            assert table.answer.facility in record.solution.open
            for entry in table.entries:
                partial = record.partial(top, entry)
                longest = max((trip.distance for trip in partial.assignments), default=0)
                cost = trips_and_fees(tree, partial) if variant == "proximity-sum" else longest
                loads = loads_of(partial)
                assert cost == pytest.approx(entry.cost)
                assert min(r, loads[entry.facility]) == entry.count
                assert all(loads[facility] >= r for facility in partial.open if facility != entry.facility)


@pytest.mark.parametrize(
    ("variant", "record"), [("min-sum", record_min_sum), ("proximity-sum", record_proximity)]
)
def test_only_what_is_asked_for_is_kept_and_faults_are_named(variant, record):
    problem = Problem(line(("a", 4, True), 10, ("b", 2, True)), 3, variant)
    assert list(record(problem, ["b"], Budget()).tables) == ["b"]
    with pytest.raises(InputError, match="no vertex 'c'"):
        record(problem, ["c"], Budget())
    with pytest.raises(LimitError, match="asked to stop"):
        record(problem, ["b"], Budget(stop=lambda: True))
