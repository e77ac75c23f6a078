"""Scenes of the final answer: the overview, and the clusters in detail."""

import math
from collections.abc import Sequence

from rgather.figures.base.options import short_name, site_names
from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import cost_words, count, measured, number, proof
from rgather.figures.drawing.layout import ROOMY, lay_out, subtree
from rgather.figures.drawing.routes import Routes
from rgather.figures.plan.clusters import clusters_figure, describe, plan_layout, tree_figure
from rgather.figures.plan.emphasis import NO_EMPHASIS, Emphasis
from rgather.figures.plan.loads import loads_figure, loads_height
from rgather.model.conditions import Condition
from rgather.model.network import Network
from rgather.model.parts import Vertex
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

_MOST_HOMES_LISTED = 8


def tree_scene(graph: Tree | Network, theme: Theme, drawing: str = "tidy") -> Scene:
    """The tree or network alone, for when there is no answer."""
    facts = [
        Fact("Vertices", f"{len(graph.vertices):,}"),
        Fact("Users", f"{graph.users:,}"),
        Fact("Candidate facilities", f"{len(graph.facilities):,}"),
    ]
    table = _edge_table(graph) if graph.loops else _tree_table(graph.spanning_tree)
    step = Step([Frame("tree")], facts=facts, tables=[table])
    return Scene("tree", {"tree": tree_figure(graph, theme, lay_out(graph, drawing))}, [step])


def _edge_table(graph: Tree | Network) -> TextTable:
    rows = [
        [short_name(graph, edge.source), short_name(graph, edge.target), measured(edge.length, graph)]
        for edge in graph.edges[:MOST_ROWS]
    ]
    title = "The edges as a table" + first_rows(len(graph.edges))
    return TextTable(title, ["From", "To", "Length"], rows, folded=True)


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
    problem, solution = result.problem, result.solution
    zooms_instead = problem.network or (drawing == "map" and lay_out(problem.tree, drawing).every_street)
    only: Sequence[int] | None = None
    if below and not problem.network:
        only = subtree(problem.tree, below)
    elif focus and len(problem.tree.vertices) > ROOMY and not zooms_instead:
        only = Routes(problem.graph, solution).reach[focus]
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
    problem = result.problem
    mean = measured(result.mean_trip, problem.graph)
    bound = result.mean_trip_bound
    if not bound:
        return Fact("Mean trip", mean)
    if math.isclose(bound, result.mean_trip):
        return Fact("Mean trip", mean, result.problem.qualified("Least for this longest trip"))
    return Fact(
        "Mean trip",
        mean,
        f"{problem.qualified('Lower bound')}: {measured(bound, problem.graph)}",
    )


def cost_name(problem: Problem) -> str:
    """What the cost measures. Where cycles were cut, it may not hold for the network that had them."""
    name = "Total cost" if problem.is_sum else "Longest trip"
    return f"{name} on the spanning tree" if Condition.SPANNING_TREE in problem.conditions else name


def cost_facts(result: Result) -> list[Fact]:
    """The cost and its proof, and a sum's two parts."""
    name = cost_name(result.problem)
    if result.status == "optimal":
        facts = [Fact(name, cost_words(result, result.cost), f"✓ {proof(result)}", "yes")]
    else:
        facts = [
            Fact(name, cost_words(result, result.cost), proof(result)),
            Fact(
                "Proven lower bound",
                cost_words(result, result.lower_bound),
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
    graph = problem.graph
    loads = solution.loads
    names = site_names(graph, solution)
    members: dict[str, list[str]] = {facility: [] for facility in solution.open}
    longest = dict.fromkeys(solution.open, 0.0)
    for trip in solution.assignments:
        members[trip.facility].append(f"{short_name(graph, trip.vertex)} ({trip.users:,})")
        longest[trip.facility] = max(longest[trip.facility], trip.distance)
    rows = [
        [names[site], f"{loads[site]:,}", measured(longest[site], graph), _some(members[site])]
        for site in solution.open[:MOST_ROWS]
    ]
    if solution.ignored:
        left = [f"{short_name(graph, row.vertex)} ({row.users:,})" for row in solution.ignored]
        rows.append(["Left out", f"{solution.left_out:,}", "", _some(left)])
    title = "The clusters as a table" + first_rows(len(loads))
    return TextTable(title, ["Facility", "Users", "Longest trip", "From"], rows, folded=True)


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(names[:_MOST_HOMES_LISTED])
    more = len(names) - _MOST_HOMES_LISTED
    return f"{shown} and {more:,} more" if more > 0 else shown


def _about_cluster(problem: Problem, solution: Solution, facility: str) -> str:
    graph = problem.graph
    load = solution.loads[facility]
    trips = [trip for trip in solution.assignments if trip.facility == facility]
    trip = max(trips, key=lambda trip: trip.distance)
    spare = "exactly r" if load == problem.r else f"{load - problem.r:,} more than r"
    capacity = problem.capacity_of(facility)
    if capacity is not None:
        spare += ", and is full" if load == capacity else f", and has room for {capacity - load:,} more"
    return (
        f"{site_names(graph, solution)[facility]} serves {count(load, 'user')}, {spare}. "
        f"Its longest trip is {measured(trip.distance, graph)}, from {short_name(graph, trip.vertex)}."
    )
