"""The min-sum table on Two roads: the tables of the root's two children, their move up, and their join."""

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, groups_of, split_notes
from rgather.figures.table.cells import CellRow
from rgather.lessons.course.exact.sheet import Worksheet
from rgather.lessons.model import Case
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from rgather.solvers.dispatch import solve
from rgather.solvers.min_sum.recurrence import fill

# The least cost of each flow.
Costs = dict[int, float]

R = 3


def flow_costs(problem: Problem, vertex_id: str) -> Costs:
    """A vertex's table, without the flows that would bring in more users than live outside."""
    tree = rooted_form(problem.tree)
    v = tree.number[vertex_id]
    outside = problem.tree.users - int(tree.users[tree.subtree(v)].sum())
    entries = sorted(fill(problem)[v].items())
    return {flow: cost for (flow, _, _), cost in entries if flow >= -outside}


def flow_table_scene(case: Case) -> Scene:
    """Every number is from the plain recurrence. The cells that the optimum uses are the ones explained."""
    problem = Problem(samples()["two_roads"].tree, R, "min-sum")
    tree = rooted_form(problem.tree)
    oak = flow_costs(problem, "oak")
    mill = flow_costs(problem, "mill")
    mill_edge = tree.edge_length(tree.number["mill"])
    oak_moved = _moved_up(oak, tree.edge_length(tree.number["oak"]))
    mill_moved = _moved_up(mill, mill_edge)
    # By the flow out of Mill's side, which Oak's side takes in.
    sums = {flow: oak_moved[-flow] + cost for flow, cost in mill_moved.items() if -flow in oak_moved}
    best = min(sums, key=sums.__getitem__)

    columns = [_signed(flow) for flow in range(min(oak | mill), max(oak | mill) + 1)]
    sheet = Worksheet(problem, columns, "Flow: users out minus users in", slots=4, theme=case.theme)
    all_leave = max(oak)
    sentence = (
        f"A cell counts all walking inside the subtree. If Hall stays closed, {all_leave} "
        f"users leave by Oak, which costs {number(oak[all_leave])}. If it opens, at least "
        f"{count(best, 'user')} must come in: flow {_signed(-best)} costs {number(oak[-best])}. A gap is a "
        "flow that cannot happen."
    )
    rows = [_row("At Oak", oak, all_leave, -best), _row("At Mill", mill)]
    sheet.add(sentence, rows, Marks(ringed=["oak"], lit=[("oak", "elm")]))

    sentence = (
        "Move both up to Fork. Everyone who crosses an edge pays its length, whichever way they go. Mill's "
        f"edge is {number(mill_edge)} long, so flow {best} costs {number(mill[best])} + {best} × "
        f"{number(mill_edge)} = {number(mill_moved[best])}."
    )
    rows = [
        _row("At Oak", oak),
        _row("moved up", oak_moved),
        _row("At Mill", mill, best),
        _row("moved up", mill_moved, best),
    ]
    sheet.add(sentence, rows, Marks(ringed=["fork"], lit=[("fork", "mill")]))

    tries = ", ".join(
        f"{number(oak_moved[-flow])} + {number(mill_moved[flow])}"
        for flow in sorted(sums, key=sums.__getitem__)
    )
    sentence = (
        "A join adds flows and costs, and keeps the least for each flow. Nobody can leave the root, so the "
        f"two flows must cancel. That leaves {tries}. The least, {number(sums[best])}, is the optimum."
    )
    rows = [
        _row("From Oak", oak_moved, -best),
        _row("From Mill", mill_moved, best),
        _row("At Fork", {0: sums[best]}, 0),
    ]
    plan = solve(problem.tree, R, "min-sum").solution
    sheet.add(
        sentence, rows, Marks(groups=groups_of(plan), notes=split_notes(problem.tree, plan), ringed=["fork"])
    )
    return sheet.scene("flow-table")


def _moved_up(costs: Costs, length: float) -> Costs:
    return {flow: cost + abs(flow) * length for flow, cost in costs.items()}


def _row(name: str, costs: Costs, *lit: int) -> CellRow:
    cells = {_signed(flow): number(cost) for flow, cost in costs.items()}
    return CellRow(name, cells, [_signed(flow) for flow in lit])


def _signed(flow: int) -> str:
    return f"−{-flow}" if flow < 0 else str(flow)
