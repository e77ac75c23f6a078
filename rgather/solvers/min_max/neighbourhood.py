"""A small problem around one vertex, whose optimum is a lower bound for the whole tree's."""

import numpy as np

from rgather.model.parts import MAX_USERS, Edge, Vertex
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.jit import Ints

# A part with more than this share of the vertices saves too little.
_LARGEST_SHARE = 1 / 6
# How many trips from a dead end its cause is first looked for.
FIRST_REACH = 4


def neighbourhood(
    problem: Problem, centre: int, radius: float, lengths: Ints | None = None
) -> Problem | None:
    """The part within the radius, or None if that is not small. It has no cap, and may have other `lengths`.

    Each branch that is cut off becomes one vertex that offers all that the branch might: a site with room for
    anyone, and users enough to fill every site.
    """
    tree = rooted_form(problem.tree)
    near = tree.real(tree.distance(np.arange(len(tree)), centre)) <= radius
    lower_ends = 1 + np.flatnonzero(near[1:] | near[tree.parent[1:]])
    members = np.union1d(lower_ends, tree.parent[lower_ends])
    plenty = problem.r * (1 + int(problem.candidates[near].sum()))
    users = int(tree.users[near].sum()) + plenty * int((~near[members]).sum())
    if not 0 < len(members) <= _LARGEST_SHARE * len(tree) or users > MAX_USERS:
        return None
    vertices = [
        tree.vertices[v] if near[v] else Vertex(tree.ids[v], plenty, True, capacity=MAX_USERS)
        for v in members.tolist()
    ]
    length = (tree.real(tree.length) if lengths is None else lengths).tolist()
    edges = [Edge(tree.ids[tree.parent[v]], tree.ids[v], length[v]) for v in lower_ends.tolist()]
    kept, closed = (
        tuple(site for site in sites if near[tree.number[site]])
        for sites in (problem.must_open, problem.must_close)
    )
    part = Tree(tuple(vertices), tuple(edges))
    return Problem(part, problem.r, "min-max", problem.outliers, None, kept, closed, problem.capacity)
