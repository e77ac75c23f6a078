"""Made-up trees shaped like real ones: users on the leaves, all vertices candidates, many ties."""

import random

from benchmarks.timing import SEED, duration, heading, row, timed
from rgather import Edge, Tree, Vertex

PEER_SECONDS = 20


def phylogeny(leaves: int, dated: bool, seed: int = SEED) -> Tree:
    """Lineages split at random. In a dated tree all leaves are equally deep, and ages are whole numbers."""
    rng = random.Random(seed)
    parent, age, alive, now = [-1], [0], [0], 0.0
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
