"""Spiders against lines, measured by the states that the real table keeps."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from string import ascii_uppercase
from typing import NamedTuple

from rgather.figures.canvas import Canvas
from rgather.figures.curves import Series, curves_figure
from rgather.figures.layout import lay_out
from rgather.figures.marked import Marks, marked_figure, tree_table
from rgather.figures.scene import Fact, Frame, Scene, Step, Table
from rgather.figures.theme import Figure
from rgather.figures.words import count
from rgather.lessons.model import Case
from rgather.model.parts import Edge, Vertex
from rgather.model.rooted import rooted
from rgather.model.tree import Tree
from rgather.solvers.min_max.fast.cap_bound import bound_cap
from rgather.solvers.min_max.fast.kernels.nodes import VERTEX
from rgather.solvers.min_max.fast.profile_table import Table as ProfileTable
from rgather.solvers.min_max.fast.schedule import make_schedule
from rgather.solvers.min_max.rounding import Rounded

# Leg i borrows this many users from nearby, or twice as many from anywhere.
_DEBTS = (4, 7, 9, 15, 22, 31, 44, 58)
LEGS = tuple(range(2, len(_DEBTS) + 1))
_WIDEST = 1024
_SHAPES = "as a tree", "in a row"


class Peak(NamedTuple):
    """The most states held at once, and where. A `thinned` table had more than it kept."""

    states: int
    vertex: str
    thinned: bool

    def __str__(self) -> str:
        return f"{'over ' * self.thinned}{self.states:,}"


def peak(case: Case) -> Peak:
    """The widest point of the table for a probe at the optimum, on a grid too fine to help."""
    rounded = Rounded.at(case.problem, case.optimum(), 0.01)
    schedule = make_schedule(rounded, case.budget)
    table = ProfileTable(schedule, bound_cap(schedule, case.budget), _WIDEST, case.budget)
    node = max(range(len(schedule.nodes)), key=lambda node: len(table.rows(node)))
    return Peak(len(table.rows(node)), rounded.tree.ids[schedule.nodes[node, VERTEX]], table.thinned)


def straightened(tree: Tree) -> Tree:
    """The same vertices and edge lengths in one row, branch after branch."""
    hung = rooted(tree)
    lengths = hung.real(hung.length).tolist()[1:]
    edges = [Edge(*ends, length) for ends, length in zip(pairwise(hung.ids), lengths, strict=True)]
    return Tree(hung.vertices, tuple(edges))


def hard_spider(legs: int, debts: Sequence[int] = _DEBTS) -> tuple[Tree, int]:
    """A spider, and its r, that is solved at its optimum only by splitting the legs' debts exactly.

    Each leg's lone village needs the inner or the outer facility. The outer one also reaches the hamlet
    before the leg's tip, so it owes half as many places, but from outside it reaches only Near, and not Far.
    """
    debts = debts[:legs]
    r, near = 2 * max(debts) + 1, sum(debts[::2])
    vertices = [Vertex("Hub"), Vertex("Near", near), Vertex("Far", 2 * (sum(debts) - near))]
    edges = [Edge("Hub", "Near", 2), Edge("Near", "Far", 5)]
    for leg, debt in zip(ascii_uppercase, debts, strict=False):
        stops = [(0, True), (r - 2 * debt, False), (0, True), (debt, False), (r, True)]
        names = [f"{leg}{place}" for place in range(1, len(stops) + 1)]
        vertices += [Vertex(name, *stop) for name, stop in zip(names, stops, strict=True)]
        edges += [Edge(*ends, d) for ends, d in zip(pairwise(["Hub", *names]), (5, 3, 2, 12, 3), strict=True)]
    return Tree(tuple(vertices), tuple(edges)), r


def line_scene(case: Case) -> Scene:
    """The tree over its own vertices set in a row, and the table's widest point on each."""
    line = replace(case, tree=straightened(case.tree))
    peaks = peak(case), peak(line)
    figures = {"tree": _figure(case, peaks[0]), "line": _figure(line, peaks[1])}
    figures["line"]["layout"]["showlegend"] = False
    facts = [Fact(f"Most states, {shape}", str(most)) for shape, most in zip(_SHAPES, peaks, strict=True)]
    tables = [tree_table(case.tree, _marks(peaks[0]))]
    return Scene(
        "line", figures, [Step([Frame("tree", 250), Frame("line", 130)], facts=facts, tables=tables)]
    )


def growth_scene(case: Case) -> Scene:
    """The hard spider with the dial's number of legs, and the states of all spiders up to that one."""
    if case.own:
        return line_scene(case)
    legs, spiders, lines = [n for n in LEGS if n <= case.dial], [], []
    for n in legs:
        case.budget.begin("Counting states", n / case.dial / 2)
        tree, r = hard_spider(n)
        case = replace(case, tree=tree, r=r)
        spiders.append(peak(case))
        lines.append(peak(replace(case, tree=straightened(tree))))
    series = [
        Series("Spider", legs, [most.states for most in spiders], "no", "diamond"),
        Series("In a row", legs, [most.states for most in lines]),
    ]
    growth = curves_figure(series, "Legs with a choice", "Most states", case.theme)
    growth["layout"]["xaxis"]["dtick"] = 1
    rows = [list(map(str, row)) for row in zip(legs, spiders, lines, strict=True)]
    tables = [
        Table("The counts as a table", ["Legs", "Spider", "In a row"], rows, folded=True),
        tree_table(case.tree, _marks(spiders[-1])),
    ]
    sentence = (
        f"With {legs[-1]} such legs and r = {case.r}, the table holds {count(spiders[-1].states, 'state')} "
        f"at once. With the same legs in a row it holds {lines[-1]}."
    )
    step = Step([Frame("tree", 380), Frame("growth", 300, side=True)], sentence, tables=tables)
    return Scene("growth", {"tree": _figure(case, spiders[-1]), "growth": growth}, [step], side_width=280)


def _marks(most: Peak) -> Marks:
    # Any candidate has two states, open and closed, so two is no place to point at.
    return Marks(ringed=[most.vertex], ring_means="Most states") if most.states > 2 else Marks()


def _figure(case: Case, most: Peak) -> Figure:
    layout = lay_out(case.tree, keep=[rooted(case.tree).number[most.vertex]])
    return marked_figure(case.tree, Canvas(layout, case.theme), _marks(most))
