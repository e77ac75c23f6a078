"""Made-up trees of a chosen shape, the same for the same seed."""

import math
import random
from collections.abc import Callable

from rgather.errors import InputError, LimitError
from rgather.model.parts import MAX_VERTICES, Edge, Vertex
from rgather.model.settings import whole_number
from rgather.model.tree import Tree

# Each shape picks the parent of vertex v among the vertices before it, in a tree of n.
_PARENT: dict[str, Callable[[int, int, random.Random], int]] = {
    "path": lambda v, n, rng: v - 1,
    "star": lambda v, n, rng: 0,
    "spider": lambda v, n, rng: max(0, v - max(3, math.isqrt(n))),
    "short-spider": lambda v, n, rng: max(0, v - max(3, n // 3)),
    "caterpillar": lambda v, n, rng: v - 1 if v % 2 else v - 2,
    "balanced": lambda v, n, rng: (v - 1) // 2,
    "random": lambda v, n, rng: rng.randrange(v),
    "deep": lambda v, n, rng: rng.randrange(max(0, v - 8), v),
}
SHAPES = tuple(_PARENT)


def generate(
    shape: str,
    size: int,
    seed: int = 0,
    *,
    longest: int = 100,
    decimals: int = 0,
    user_share: float = 0.7,
    most_users: int = 1,
    facility_share: float = 0.25,
) -> Tree:
    """A tree of `size` vertices, with lengths from 1 to `longest` that have that many `decimals`.

    About `user_share` of the vertices hold from 1 to `most_users` users, and about `facility_share` are
    candidates. There is always at least one of each.
    """
    if shape not in SHAPES:
        raise InputError(f"There is no shape {shape!r}. Choose from {', '.join(SHAPES)}.")
    if whole_number("size", size, least=1) > MAX_VERTICES:
        raise LimitError(f"A tree of {size:,} vertices is past the limit of {MAX_VERTICES:,}.")
    rng = random.Random(seed)
    unit = 10**decimals
    edges = tuple(
        Edge(f"v{_PARENT[shape](v, size, rng)}", f"v{v}", rng.randint(unit, longest * unit) / unit)
        for v in range(1, size)
    )
    sure_user = rng.randrange(size)
    sure_facility = rng.randrange(size)
    vertices = tuple(
        Vertex(
            f"v{v}",
            users=rng.randint(1, most_users) if rng.random() < user_share or v == sure_user else 0,
            facility=rng.random() < facility_share or v == sure_facility,
        )
        for v in range(size)
    )
    return Tree(vertices, edges, name=f"Made-up {shape} tree ({size:,} vertices, seed {seed})")
