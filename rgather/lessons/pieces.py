"""Trees small enough to reason about by eye, with every number just as the picture prints it."""

from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np

from rgather.figures.base.words import number
from rgather.figures.drawing.layout import lay_out
from rgather.lessons.model import Case
from rgather.model.parts import Edge
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

PIECE = "This is a small piece of your tree, with lengths to two digits."
_MOST_WHOLE = 18
_HOMES, _CANDIDATES = 6, 4
_LONGEST_NAME = 20


def small_case(case: Case, rng: Random) -> Case:
    """The tree, or a piece around a random user if it is large, with an r that suits it.

    Lengths are just what is printed, names are short and distinct, and opening is free.
    """
    whole = len(case.problem.tree.vertices) <= _MOST_WHOLE
    layout = lay_out(case.tree) if whole else lay_out(case.tree, only=_around(case.tree, rng))
    rooted = rooted_form(case.tree)
    numbers = np.array(layout.numbers)
    lengths = rooted.real(rooted.distance(numbers[1:], numbers[list(layout.parent[1:])])).tolist()
    edges = [
        Edge(layout.vertices[above].id, vertex.id, _printed(length if whole else float(f"{length:.2g}")))
        for vertex, above, length in zip(layout.vertices[1:], layout.parent[1:], lengths, strict=True)
    ]
    names = _distinct([" ".join(vertex.name.split())[:_LONGEST_NAME].strip() for vertex in layout.vertices])
    vertices = [replace(v, label=name, open_cost=0.0) for v, name in zip(layout.vertices, names, strict=True)]
    tree = Tree(tuple(vertices), tuple(edges), notes=() if whole else (PIECE,))
    shares = [tree.users // groups for groups in (2, 3, 4)]
    choices = [min(tree.users, max(2, r if r < 20 else r // 5 * 5)) for r in shares]
    return replace(case, tree=tree, r=rng.choice([*choices, case.r] if whole else choices))


def is_cramped(tree: Tree) -> bool:
    """Whether some edge is too short for its length to be written on it."""
    rooted = rooted_form(tree)
    return bool((rooted.length[1:] < rooted.depth.max() / 14).any())


def _printed(value: float) -> float:
    """The value that a reader of `number(value)` would work with."""
    return float(number(value).replace(",", ""))


def _around(tree: Tree, rng: Random) -> list[int]:
    """The users and the candidates nearest to a random user."""
    rooted = rooted_form(tree)
    chosen = set[int]()
    homes = np.flatnonzero(rooted.users)
    centre = homes[rng.randrange(len(homes))]
    for group, most in ((homes, _HOMES), (np.flatnonzero(rooted.facility), _CANDIDATES)):
        chosen.update(group[np.argsort(rooted.distance(centre, group), kind="stable")[:most]].tolist())
    return sorted(chosen)


def _distinct(names: list[str]) -> list[str]:
    uses = Counter(names)
    if max(uses.values()) == 1 and all(names):
        return names
    return [f"{name} #{place}".strip() for place, name in enumerate(names, start=1)]
