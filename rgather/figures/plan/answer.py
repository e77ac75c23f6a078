"""Scenes of the final answer: the overview, and the clusters in detail."""

import math
from collections.abc import Sequence

from rgather.figures.base.options import short_name, site_names
from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number, proof
from rgather.figures.drawing.layout import ROOMY, lay_out, subtree
from rgather.figures.drawing.routes import Routes
from rgather.figures.plan.clusters import clusters_figure, describe, plan_layout, tree_figure
from rgather.figures.plan.emphasis import NO_EMPHASIS, Emphasis
from rgather.figures.plan.loads import loads_figure, loads_height
from rgather.model.conditions import Condition
from rgather.model.parts import Vertex
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

_MOST_HOMES_LISTED = 8


def tree_scene(tree: Tree, theme: Theme, drawing: str = "tidy") -> Scene:
    """The tree alone, for when there is no answer."""
    facts = [
        Fact("Vertices", f"{len(tree.vertices):,}"),
        Fact("Users", f"{tree.users:,}"),
        Fact("Candidate facilities", f"{len(tree.facilities):,}"),
    ]
    step = Step([Frame("tree")], facts=facts, tables=[_tree_table(tree)])
    return Scene("tree", {"tree": tree_figure(tree, theme, lay_out(tree, drawing))}, [step])


def _tree_table(tree: Tree) -> TextTable:
    rooted = rooted_form(tree)
    rows = []
    for v, vertex in enumerate(rooted.vertices[:MOST_ROWS]):
        parent = length = ""
        if v > 0:
            parent = short_name(tree, rooted.ids[rooted.parent[v]])
            length = number(rooted.edge_length(v))
        rows.append([short_name(tree, vertex.id), parent, length, f"{vertex.users:,}", _as_candidate(vertex)])
    columns = ["Vertex", "Parent", "Length", "Users", "Candidate"]
    return TextTable("The tree as a table" + first_rows(len(rooted)), columns, rows, folded=True)


def _as_candidate(vertex: Vertex) -> str:
    if not vertex.facility:
        return ""
    parts = ["yes"]
    if vertex.open_cost:
        parts.append(f"at a cost of {number(vertex.open_cost)}")
    if vertex.capacity is not None:
        parts.append(f"for at most {vertex.capacity:,}")
    return ", ".join(parts)


def overview_scene(
    result: Result, theme: Theme, drawing: str = "tidy", emphasis: Emphasis = NO_EMPHASIS
) -> Scene:
    """The picture, the cost and what is proven about it."""
    problem, solution = result.problem, result.solution
    layout = plan_layout(problem, solution, drawing, emphasis=emphasis)
    loads = solution.loads.values()
    spread = f"{min(loads):,}" if min(loads) == max(loads) else f"{min(loads):,} to {max(loads):,}"
    opened = Fact(
        "Open facilities", f"{len(loads):,} of {len(problem.tree.facilities):,}", f"Each serves {spread}"
    )
    step = Step(
        [Frame("clusters", 385)],
        facts=[*cost_facts(result), _mean_trip(result), opened],
        tables=[cluster_table(problem, solution)],
    )
    figure = clusters_figure(problem, solution, theme, layout, emphasis=emphasis)
    return Scene("overview", {"clusters": figure}, [step])


def clusters_scene(
    result: Result,
    theme: Theme,
    drawing: str = "tidy",
    focus: str | None = None,
    below: str | None = None,
    emphasis: Emphasis = NO_EMPHASIS,
    answer: str = "",
) -> Scene:
    """The clusters and their loads. `focus` singles out a cluster, and `below` shows only one subtree.

    `answer` says what `emphasis` points out.
    """
    problem, solution, tree = result.problem, result.solution, result.problem.tree
    only: Sequence[int] | None = subtree(tree, below) if below else None
    if focus and not below and len(tree.vertices) > ROOMY:
        only = Routes(rooted_form(tree), solution).reach[focus]
    layout = plan_layout(problem, solution, drawing, emphasis=emphasis, only=only)
    figures = {
        "clusters": clusters_figure(problem, solution, theme, layout, focus, emphasis=emphasis),
        "loads": loads_figure(problem, solution, theme, focus),
    }
    sentence = answer or describe(problem, solution)
    if focus:
        sentence = _about_cluster(problem, solution, focus)
        if answer and emphasis.found != focus:
            sentence += f" {answer}"
    step = Step(
        [Frame("clusters", 440), Frame("loads", loads_height(len(solution.open)), side=True)],
        sentence,
        facts=[*cost_facts(result), _mean_trip(result)],
        tables=[cluster_table(problem, solution)],
    )
    return Scene("clusters", figures, [step])


def _mean_trip(result: Result) -> Fact:
    mean = number(result.mean_trip)
    bound = result.mean_trip_bound
    if not bound:
        return Fact("Mean trip", mean)
    if math.isclose(bound, result.mean_trip):
        return Fact("Mean trip", mean, result.problem.qualified("Least for this longest trip"))
    return Fact("Mean trip", mean, f"{result.problem.qualified('Lower bound')}: {number(bound)}")


def cost_name(problem: Problem) -> str:
    """What the cost measures. Where cycles were cut, it may not hold for the network that had them."""
    name = "Total cost" if problem.is_sum else "Longest trip"
    return f"{name} on the spanning tree" if Condition.SPANNING_TREE in problem.conditions else name


def cost_facts(result: Result) -> list[Fact]:
    """The cost and its proof, and a sum's two parts."""
    name = cost_name(result.problem)
    if result.status == "optimal":
        facts = [Fact(name, number(result.cost), f"✓ {proof(result)}", "yes")]
    else:
        facts = [
            Fact(name, number(result.cost), proof(result)),
            Fact(
                "Proven lower bound",
                number(result.lower_bound),
                f"{result.problem.qualified('No plan')} can do better",
            ),
        ]
    if result.problem.is_sum:
        parts = f"{number(result.solution.travel)} + {number(opening_costs(result))}"
        facts.append(Fact("Travel + opening", parts))
    return facts


def opening_costs(result: Result) -> float:
    """What the open facilities cost together."""
    return sum(result.problem.tree.vertex(site).open_cost for site in result.open)


def cluster_table(problem: Problem, solution: Solution) -> TextTable:
    """The picture as a table: a row for each cluster."""
    tree = problem.tree
    loads = solution.loads
    names = site_names(problem.tree, solution)
    members: dict[str, list[str]] = {facility: [] for facility in solution.open}
    longest = dict.fromkeys(solution.open, 0.0)
    for trip in solution.assignments:
        members[trip.facility].append(f"{short_name(tree, trip.vertex)} ({trip.users:,})")
        longest[trip.facility] = max(longest[trip.facility], trip.distance)
    rows = [
        [names[site], f"{loads[site]:,}", number(longest[site]), _some(members[site])]
        for site in solution.open[:MOST_ROWS]
    ]
    if solution.ignored:
        left = [f"{short_name(tree, row.vertex)} ({row.users:,})" for row in solution.ignored]
        rows.append(["Left out", f"{solution.left_out:,}", "", _some(left)])
    title = "The clusters as a table" + first_rows(len(loads))
    return TextTable(title, ["Facility", "Users", "Longest trip", "From"], rows, folded=True)


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(names[:_MOST_HOMES_LISTED])
    more = len(names) - _MOST_HOMES_LISTED
    return f"{shown} and {more:,} more" if more > 0 else shown


def _about_cluster(problem: Problem, solution: Solution, facility: str) -> str:
    tree = problem.tree
    load = solution.loads[facility]
    trips = [trip for trip in solution.assignments if trip.facility == facility]
    trip = max(trips, key=lambda trip: trip.distance)
    spare = "exactly r" if load == problem.r else f"{load - problem.r:,} more than r"
    capacity = problem.capacity_of(facility)
    if capacity is not None:
        spare += ", and is full" if load == capacity else f", and has room for {capacity - load:,} more"
    return (
        f"{site_names(tree, solution)[facility]} serves {count(load, 'user')}, {spare}. "
        f"Its longest trip is {number(trip.distance)}, from {short_name(tree, trip.vertex)}."
    )
