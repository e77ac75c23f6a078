"""A small problem around one vertex, whose optimum is a lower bound for the whole tree's."""

import numpy as np

from rgather.model.parts import MAX_USERS, Edge, Vertex
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.jit import Ints
from rgather.solvers.min_max import tuning


def neighbourhood(
    problem: Problem, centre: int, radius: float, lengths: Ints | None = None
) -> Problem | None:
    """The part within the radius, or None if that is not small. It has no cap, and may have other `lengths`.

    Each branch that is cut off becomes one vertex that offers all that the branch might: a site with room for
    anyone, and users enough to fill every site.
    """
    tree = rooted_form(problem.tree)
    is_near = tree.real(tree.distance(np.arange(len(tree)), centre)) <= radius
    # An edge is known by its lower end. Those that touch a near vertex are kept.
    lower_ends = 1 + np.flatnonzero(is_near[1:] | is_near[tree.parent[1:]])
    members = np.union1d(lower_ends, tree.parent[lower_ends])
    plenty = problem.r * (1 + int(problem.candidates[is_near].sum()))
    branches_cut = int((~is_near[members]).sum())
    users = int(tree.users[is_near].sum()) + plenty * branches_cut
    if not 0 < len(members) <= tuning.LARGEST_NEIGHBOURHOOD * len(tree) or users > MAX_USERS:
        return None

    vertices = []
    for v in members.tolist():
        if is_near[v]:
            vertices.append(tree.vertices[v])
        else:
            vertices.append(Vertex(tree.ids[v], users=plenty, facility=True, capacity=MAX_USERS))
    length = tree.real(tree.length) if lengths is None else lengths
    edges = [Edge(tree.ids[tree.parent[v]], tree.ids[v], length[v].item()) for v in lower_ends.tolist()]
    return Problem(
        Tree(tuple(vertices), tuple(edges)),
        problem.r,
        outliers=problem.outliers,
        must_open=tuple(site for site in problem.must_open if is_near[tree.number[site]]),
        must_close=tuple(site for site in problem.must_close if is_near[tree.number[site]]),
        capacity=problem.capacity,
    )
