"""Seeded inputs shared by the tests of the exact solvers."""

import random
from contextlib import suppress
from dataclasses import replace

from rgather import Edge, InfeasibleError, Tree, Vertex, solve
from rgather.generate import SHAPES, generate
from rgather.model.problem import Problem
from rgather.model.settings import Settings
from tests.exhaustive import every_option, small_tree


def small_case(seed):
    """A tree small enough for exhaustive search, and an r for it. Every third has populations."""
    tree = small_tree(seed, most_users=3 if seed % 3 else 60)
    return tree, random.Random(seed).randint(1, max(1, tree.users // 2))


def medium_case(seed, size=50):
    """A tree of each shape in turn, with opening costs, ties or 17-digit lengths, and an r for it."""
    rng = random.Random(seed)
    options = {"most_users": rng.choice([1, 9]), "facility_share": rng.choice([0.3, 1])}
    tree = generate(SHAPES[seed % len(SHAPES)], size, seed, longest=rng.choice([2, 100]), **options)
    fees = rng.choice([[0], [0, 50.5, 300]])
    tree = replace(tree, vertices=[replace(vertex, open_cost=rng.choice(fees)) for vertex in tree.vertices])
    if seed % 3 == 0:
        tree = replace(tree, edges=[replace(edge, length=100 * rng.random()) for edge in tree.edges])
    return tree, rng.randint(1, min(15, tree.users))


def extreme_case(seed):
    """A small tree with single users beside millions, lengths and fees far apart, and a tight r."""
    rng, tree = random.Random(f"extreme {seed}"), small_tree(seed, most_vertices=6)
    many = rng.choice([10**6, 10**7, 10**8])
    counts, fees = [0, 1, 1, 2, many - 1, many, many + 1], [0, 0, 1e-7, 1000, 1e11]
    vertices = [
        Vertex(v.id, rng.choice(counts) or int(v.id == tree.root), True, rng.choice(fees))
        for v in tree.vertices
    ]
    edges = [replace(edge, length=rng.choice([4e-6, 8e-6, 1, 3, 1e5])) for edge in tree.edges]
    tree = replace(tree, vertices=vertices, edges=edges)

    def about_some_users():
        return max(1, sum(v.users for v in vertices if rng.random() < 0.5) + rng.randint(-2, 1))

    options = {"r": min(tree.users, about_some_users())}
    if seed % 2:
        options |= {"outliers": rng.choice([0, 1, 3]), "capacity": options["r"] + about_some_users()}
    return tree, options


def gapped_cases():
    """Loads of exactly r, or a cap and outliers together, often leave min-sum a gap at the best prices."""
    for seed in range(12):
        shape = ("path", "deep", "spider")[seed % 3]
        tree = generate(shape, 18, seed, longest=9, most_users=2, facility_share=0.4)
        if seed % 2:
            yield tree, {"r": 4, "outliers": 3, "max_open": 3, "capacity": 9}
        else:
            yield tree, {"r": 3, "outliers": 3, "capacity": 3}


def problems(variant, count, **fixed):
    """Seeded problems that `Problem` accepts, each with its options."""
    found = []
    for seed in range(count):
        tree, options = every_option(seed)
        with suppress(InfeasibleError):
            found.append((Problem.of(tree, Settings(variant=variant, **options | fixed)), options | fixed))
    assert len(found) > count // 2
    return found


def scaled(tree, users=1, lengths=1):
    """The same tree with more users on each vertex, or in another measure of length."""
    vertices = [
        replace(v, users=v.users * users, open_cost=v.open_cost * users * lengths) for v in tree.vertices
    ]
    return replace(tree, vertices=vertices, edges=[replace(e, length=e.length * lengths) for e in tree.edges])


def line(*stops):
    """A path from (id, users, is a candidate) and the lengths between them."""
    vertices = [Vertex(*stop) for stop in stops[::2]]
    edges = [Edge(vertices[i].id, vertices[i + 1].id, length) for i, length in enumerate(stops[1::2])]
    return Tree(vertices, edges)


def cost_or_none(tree, **options):
    """The proven optimum, or None if there is no solution."""
    try:
        result = solve(tree, **options)
    except InfeasibleError:
        return None
    assert result.status == "optimal"
    return result.cost


def stop_after(calls):
    """A `stop` that says yes from this call on."""
    counter = iter(range(calls))
    return lambda: next(counter, None) is None
