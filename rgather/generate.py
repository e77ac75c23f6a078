"""Made-up trees of a chosen shape, and made-up streets, the same for the same seed."""

import math
import random
from collections.abc import Callable
from numbers import Integral

from rgather.errors import InputError, LimitError
from rgather.model.network import Network
from rgather.model.parts import MAX_VERTICES, Edge, Vertex
from rgather.model.pieces import Pieces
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
_MOST_DECIMALS = 100

# Streets: a block's side in metres, how far a junction strays in blocks, and the share of loops that are
# built.
_BLOCK = 100
_STRAY = 0.35
_LOOP_SHARE = 0.5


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
    _check_size(size, "tree")
    if whole_number("decimals", decimals, least=0) > _MOST_DECIMALS:
        raise InputError(f"decimals must be {_MOST_DECIMALS} or less, not {decimals}.")
    longest = whole_number("longest", longest)
    most_users = whole_number("most_users", most_users)

    rng = _seeded(seed)
    unit = 10**decimals
    edges = []
    for v in range(1, size):
        parent = _PARENT[shape](v, size, rng)
        length = rng.randint(unit, longest * unit) / unit
        edges.append(Edge(f"v{parent}", f"v{v}", length))

    sure_user = rng.randrange(size)
    sure_facility = rng.randrange(size)
    vertices = []
    for v in range(size):
        has_users = rng.random() < user_share or v == sure_user
        users = rng.randint(1, most_users) if has_users else 0
        is_candidate = rng.random() < facility_share or v == sure_facility
        vertices.append(Vertex(f"v{v}", users=users, facility=is_candidate))
    name = f"Made-up {shape} tree ({size:,} vertices, seed {seed})"
    return Tree(tuple(vertices), tuple(edges), name=name)


def streets(size: int, seed: int = 0, *, sites: int | None = None, most_users: int = 9) -> Network:
    """A town of `size` junctions on a crooked grid, with about three streets at each. Lengths are in metres.

    Each junction has from 0 to `most_users` users, more towards the middle. So many `sites` are candidates,
    by default one junction in twenty.
    """
    _check_size(size, "network")
    most_users = whole_number("most_users", most_users)
    site_count = max(1, size // 20) if sites is None else min(size, whole_number("sites", sites))
    rng = _seeded(seed)
    width = math.isqrt(size - 1) + 1
    candidates = set(rng.sample(range(size), site_count))

    vertices = []
    points = []
    for v in range(size):
        row, column = divmod(v, width)
        x = round(_BLOCK * (column + rng.uniform(-_STRAY, _STRAY)))
        y = round(_BLOCK * (row + rng.uniform(-_STRAY, _STRAY)))
        from_middle = (abs(row - width / 2) + abs(column - width / 2)) / width
        users = rng.randint(0, math.ceil(most_users * (1 - from_middle)))
        vertices.append(Vertex(f"v{v}", users=users, facility=v in candidates, x=x, y=y))
        points.append((x, y))

    neighbours = [(v - 1, v) for v in range(size) if v % width] + [(v - width, v) for v in range(width, size)]
    rng.shuffle(neighbours)
    pieces = Pieces(size)
    edges = []
    for first, second in neighbours:
        if pieces.join(first, second) or rng.random() < _LOOP_SHARE:
            edges.append(Edge(f"v{first}", f"v{second}", round(math.dist(points[first], points[second]), 1)))
    name = f"Made-up streets ({size:,} junctions, seed {seed})"
    return Network(tuple(vertices), tuple(edges), name=name, unit="m")


def _seeded(seed: int) -> random.Random:
    """Seeds often come from `numpy.arange`, and `random` refuses NumPy's integers."""
    return random.Random(int(seed) if isinstance(seed, Integral) else seed)


def _check_size(size: int, kind: str) -> None:
    if whole_number("size", size) > MAX_VERTICES:
        raise LimitError(f"A {kind} of {size:,} vertices is past the limit of {MAX_VERTICES:,}.")
