"""Made-up trees shaped like real ones: users on the leaves, all vertices candidates, many ties."""

import math
import random
from dataclasses import replace

from benchmarks.timing import SEED, duration, heading, row, timed
from rgather import Edge, InfeasibleError, LimitError, Tree, Vertex

PEER_SECONDS = 20
OPTIONS_SECONDS = 20


def phylogeny(leaves: int, dated: bool, seed: int = SEED) -> Tree:
    """Lineages split at random. In a dated tree all leaves are equally deep, and ages are whole numbers."""
    rng = random.Random(seed)
    parent = [-1]
    age = [0]
    alive = [0]
    now = 0.0
    while len(alive) < leaves:
        now += 20 * rng.expovariate(len(alive))
        v = alive.pop(rng.randrange(len(alive)))
        age[v] = round(now)
        alive += len(parent), len(parent) + 1
        parent += v, v
        age += 0, 0
    for v in alive:
        age[v] = round(now) + 1
    lengths = [age[v] - age[up] if dated else round(rng.expovariate(15), 6) for v, up in enumerate(parent)]
    return _on_leaves(parent, lengths)


def supertree(leaves: int, seed: int = SEED) -> Tree:
    """A dated phylogeny in which three splits in ten are unresolved, and ages have one decimal."""
    rng = random.Random(seed)
    parent = [-1]
    tenths = [0]
    alive = [0]
    now = 0.0
    while len(alive) < leaves:
        now += 20 * rng.expovariate(len(alive))
        v = alive.pop(rng.randrange(len(alive)))
        tenths[v] = round(10 * now)
        children = 2 if rng.random() < 0.7 else 2 + int(1.5 * rng.paretovariate(1.5))
        for _ in range(min(children, leaves - len(alive))):
            alive.append(len(parent))
            parent.append(v)
            tenths.append(0)
    for v in alive:
        tenths[v] = round(10 * now) + 1
    return _on_leaves(parent, [(tenths[v] - tenths[above]) / 10 for v, above in enumerate(parent)])


def metro(stations: int, seed: int = SEED) -> Tree:
    """Long lines that seldom fork, with a user at every station."""
    rng = random.Random(seed)
    parent = [-1] + [v - 1 if rng.random() < 0.85 else rng.randrange(v) for v in range(1, stations)]
    tree = _on_leaves(parent, [rng.uniform(400, 1_500) for _ in parent])
    return replace(tree, vertices=[replace(vertex, users=1) for vertex in tree.vertices])


def feeder(vertices: int, seed: int = SEED) -> Tree:
    """Long runs of cable with short spurs, in a few standard lengths."""
    rng = random.Random(seed)
    parent = [-1] + [
        v - 1 if rng.random() < 0.6 else rng.randrange(max(0, v - 30), v) for v in range(1, vertices)
    ]
    return _on_leaves(parent, [rng.choice([10, 25, 25, 50]) for _ in parent])


def _on_leaves(parent: list[int], lengths: list[float]) -> Tree:
    forks = set(parent)
    vertices = [Vertex(f"v{v}", int(v not in forks), True) for v in range(len(parent))]
    return Tree(vertices, [Edge(f"v{parent[v]}", f"v{v}", lengths[v]) for v in range(1, len(parent))])


def run() -> None:
    trees = {
        "phylogeny, 1,439": phylogeny(720, False),
        "phylogeny, 6,599": phylogeny(3300, False),
        "dated phylogeny, 6,599": phylogeny(3300, True),
        "feeder, 2,000": feeder(2000),
    }
    columns = "PTAS", "exact", "HiGHS", "min-sum", "proximity-max", "proximity-sum", "tidied PTAS"
    heading(
        "Shaped like real trees, r = 10: time (times min-sum's)", "tree, vertices", *columns, "travel / bound"
    )
    for name, tree in trees.items():
        least = timed(tree, 3, r=10, variant="min-sum")
        peer = timed(tree, 1, r=10, method="milp", time_limit=PEER_SECONDS)
        plain = [timed(tree, 3, r=10, epsilon=0.1), timed(tree, 3, r=10, method="exact")]
        others = [timed(tree, 3, r=10, variant=variant) for variant in ("proximity-max", "proximity-sum")]
        tidied = timed(tree, 3, r=10, tidy=True)
        row(
            name,
            *(duration(result.seconds) for result in plain),
            "stopped" if peer.status == "stopped" else duration(peer.seconds),
            duration(least.seconds),
            *(f"{duration(each.seconds)} ({each.seconds / least.seconds:.1f})" for each in (*others, tidied)),
            f"{tidied.tidying.before.travel / least.cost:.2f} → {tidied.solution.travel / least.cost:.2f}",
        )
    heading("p-median, p = 20", "tree, vertices", "time", "status", "method")
    for name, tree in trees.items():
        median = timed(tree, 1, r=1, variant="min-sum", max_open=20, time_limit=PEER_SECONDS)
        row(name, duration(median.seconds), median.status, median.method)


def with_options() -> None:
    """r is the square root of the users. The cap is half the sites that could open, and the capacity 4r."""
    trees = {
        "dated phylogeny, 4,510": phylogeny(4510, True),
        "supertree, 4,510": supertree(4510),
        "phylogeny, 720": phylogeny(720, False),
        "feeder, 517": feeder(2000),
        "metro, 241": metro(241),
    }
    title = f"Options on real shapes: the time to a proof, or the gap after {OPTIONS_SECONDS} s"
    heading(title, "tree, users", "variant", "2% outliers", "cap", "capacity", "all three")
    for name, tree in trees.items():
        r = round(math.sqrt(tree.users))
        alone = [{"outliers": "2%"}, {"max_open": tree.users // r // 2}, {"capacity": 4 * r}]
        mixes = [*alone, alone[0] | alone[1] | alone[2]]
        for variant in "min-sum", "proximity-max", "proximity-sum":
            row(name, variant, *(_outcome(tree, r=r, variant=variant, **options) for options in mixes))


def _outcome(tree: Tree, **options: object) -> str:
    try:
        result = timed(tree, 1, time_limit=OPTIONS_SECONDS, **options)
    except InfeasibleError:
        return "none exists"
    except LimitError:
        return "**no plan**"
    if result.status == "optimal":
        return duration(result.seconds)
    return f"**{result.cost / result.lower_bound - 1:.2%} above**"
