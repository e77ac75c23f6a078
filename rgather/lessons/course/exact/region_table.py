"""The proximity table on a tiny tree: the tables of the root's two children, and their join."""

import math
from collections.abc import Mapping

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import number
from rgather.figures.drawing.annotated import Marks, groups_of
from rgather.figures.table.cells import CellRow
from rgather.lessons.course.exact.sheet import Worksheet
from rgather.lessons.model import Case
from rgather.lessons.small_trees import example_tree
from rgather.model.problem import Problem
from rgather.solvers.dispatch import solve
from rgather.solvers.proximity.recurrence import Recurrence

# Hall needs Ash's user to reach r, while Barn is full by itself.
EXAMPLE = example_tree(
    users={"Oak": 2, "Ash": 1, "Barn": 3},
    facilities=["Hall", "Barn"],
    edges=[("Fork", "Oak", 2), ("Oak", "Hall", 1), ("Fork", "Ash", 1), ("Ash", "Barn", 6)],
)
R = 3
_COLUMNS = [*map(str, range(R)), f"{R} or more"]


def region_table_scene(case: Case) -> Scene:
    """Every cost is from the plain recurrence."""
    problem = Problem(EXAMPLE, R, "proximity-max")
    table = Recurrence(problem)

    def costs(vertex: str, facility: str) -> list[float]:
        return table.DP[table.tree.number[vertex], table.tree.number[facility]]

    def rows(vertex: str, lit: Mapping[str, int]) -> list[CellRow]:
        return [_row(f"{vertex} → {site}", costs(vertex, site), lit.get(site)) for site in EXAMPLE.facilities]

    from_oak = EXAMPLE.vertex("Oak").users
    from_ash = EXAMPLE.vertex("Ash").users
    oak_cost = number(costs("Oak", "Hall")[from_oak])
    ash_cost = number(costs("Ash", "Hall")[from_ash])
    sheet = Worksheet(problem, _COLUMNS, "Count: the subtree's users who go there", slots=6, theme=case.theme)

    sentence = (
        "A row says which open facility is nearest to the vertex, and a cell holds the least longest trip. "
        f"If Oak's is Hall, its {from_oak} users go there, with trips of {oak_cost}. Hall is not full yet, "
        "so the count is kept."
    )
    sheet.add(sentence, rows("Oak", {"Hall": from_oak}), Marks(groups={"Hall": ["Oak"]}, ringed=["Oak"]))

    sentence = (
        f"If Ash's nearest is Hall, {from_ash} user goes there, a trip of {ash_cost}, and Barn may open "
        "too, as it is farther from Ash. Whoever passes Ash goes to Hall, so Barn must be full already, and "
        "the table forgets it."
    )
    children = rows("Oak", {}) + rows("Ash", {"Hall": from_ash})
    sheet.add(sentence, children, Marks(groups={"Hall": ["Ash"], "Barn": ["Barn"]}, ringed=["Ash"]))

    sentence = (
        f"Join cells with the same facility: add the counts, and keep the longer trip. For Hall, {from_oak} "
        f"+ {from_ash} = {R} users, and max({oak_cost}, {ash_cost}) = {number(table.optimum)}: "
        "the optimum, as the root's count is r. A child with a nearer facility of its own must fill it, and "
        "adds 0."
    )
    joined = rows("Oak", {"Hall": from_oak}) + rows("Ash", {"Hall": from_ash}) + rows("Fork", {"Hall": R})
    groups = groups_of(solve(EXAMPLE, R, "proximity-max").solution)
    in_order = {site: groups[site] for site in EXAMPLE.facilities}
    sheet.add(sentence, joined, Marks(groups=in_order, ringed=["Fork"]))
    return sheet.scene("region-table")


def _row(name: str, costs: list[float], lit: int | None) -> CellRow:
    cells = {column: number(cost) for column, cost in zip(_COLUMNS, costs, strict=True) if cost < math.inf}
    return CellRow(name, cells, [] if lit is None else [_COLUMNS[lit]])
