from itertools import pairwise

from rgather import Edge, Tree, Vertex
from rgather.model.problem import Problem
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.meter import Meter
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.table import CostModel, ProximityTable


def two_sides_with_every_count():
    """Each side can send the middle any number of users up to 63, and the more the cheaper."""
    vertices = [Vertex("middle", 1, True, capacity=126)]
    edges = []
    for side in "ab":
        vertices.append(Vertex(side))
        edges.append(Edge("middle", side, 1))
        for users in (1, 2, 4, 8, 16, 32):
            vertices.append(Vertex(f"{side}{users}", users, True, open_cost=10 * users))
            edges.append(Edge(side, f"{side}{users}", 5))
    return Problem(Tree(vertices, edges), 1, "proximity-sum")


def test_one_facilitys_long_join_pauses_for_the_budget(monkeypatch):
    folded = FoldedTree(two_sides_with_every_count(), plain=True)
    usual = ProximityTable(folded, CostModel(is_sum=True), Budget()).fill()

    monkeypatch.setattr(jit, "quota", lambda: 100)
    meter = Meter()
    work_at_checks = []
    budget = Budget(stop=lambda: work_at_checks.append(meter.spent))
    assert ProximityTable(folded, CostModel(is_sum=True), budget).fill_metered(meter) == usual
    work_between_checks = [after - before for before, after in pairwise([*work_at_checks, meter.spent])]
    assert max(work_between_checks) < 1_000
