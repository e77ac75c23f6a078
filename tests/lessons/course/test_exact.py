"""Every cell of the two small tables, against a search over all the ways to seat the subtree's users."""

from collections import Counter
from itertools import combinations, product

from rgather.lessons.course.exact import flow_table, region_table
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from tests.exhaustive import all_distances, optimum
from tests.lessons.helpers import scene_of


def rows_of(step):
    """Each row's name, with its cells by column."""
    table = step.tables[0]
    columns = [int(column.split()[0].replace("−", "-")) for column in table.columns[1:]]
    return [
        (name, {column: int(cell) for column, cell in zip(columns, cells, strict=True) if cell})
        for name, *cells in table.rows
    ]


def subtree(tree, top):
    rooted = rooted_form(tree)
    return [rooted.vertices[v] for v in rooted.subtree(rooted.number[top])]


def least_by_flow(tree, top, r):
    """Users outside wait at the top, and users inside may walk there to leave."""
    distance = all_distances(tree)
    inside = subtree(tree, top)
    homes = [vertex.id for vertex in inside for _ in range(vertex.users)]
    sites = [vertex.id for vertex in inside if vertex.facility]
    starts = homes + [top] * (tree.users - len(homes))
    least = {}
    for goals in product([*sites, None], repeat=len(starts)):
        loads = Counter(goal for goal in goals if goal)
        if all(load >= r for load in loads.values()):
            flow = len(homes) - loads.total()
            cost = sum(distance[start][goal or top] for start, goal in zip(starts, goals, strict=True))
            least[flow] = min(cost, least.get(flow, cost))
    return least


def least_by_count(tree, top, facility, r):
    distance = all_distances(tree)
    inside = subtree(tree, top)
    others = [vertex.id for vertex in inside if vertex.facility and vertex.id != facility]
    least = {}
    for also in (chosen for size in range(len(others) + 1) for chosen in combinations(others, size)):
        nearest = {vertex.id: min([facility, *also], key=distance[vertex.id].get) for vertex in inside}
        loads = Counter(nearest[vertex.id] for vertex in inside for _ in range(vertex.users))
        if nearest[top] == facility and all(loads[site] >= r for site in also):
            cost = max(distance[vertex.id][nearest[vertex.id]] for vertex in inside if vertex.users)
            count = min(r, loads[facility])
            least[count] = min(cost, least.get(count, cost))
    return least


def test_the_flow_table_holds_the_least_cost_of_each_flow_and_ends_at_the_optimum():
    tree = samples()["two_roads"].tree
    _, moved, joined = map(rows_of, scene_of("exact/Flow table").steps)
    for top, (_, cells), (_, moved_up) in zip(("oak", "mill"), moved[::2], moved[1::2], strict=True):
        assert cells == least_by_flow(tree, top, flow_table.R)
        edge = all_distances(tree)["fork"][top]
        assert moved_up == {flow: cost + abs(flow) * edge for flow, cost in cells.items()}
    assert joined[-1][1] == {0: optimum(tree, flow_table.R, "min-sum")}


def test_the_region_table_holds_the_least_cost_of_each_count_and_ends_at_the_optimum():
    tree, r = region_table.EXAMPLE, region_table.R
    rows = dict(rows_of(scene_of("exact/Region table").steps[-1]))
    assert len(rows) == 6
    for name, cells in rows.items():
        assert cells == least_by_count(tree, *name.split(" → "), r)
    assert min(rows["Fork → Hall"][r], rows["Fork → Barn"][r]) == optimum(tree, r, "proximity-max")
