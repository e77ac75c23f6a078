"""What each option costs, and every variant with a mix of options beside HiGHS."""

import random

from benchmarks.timing import SEED, SHAPES, duration, heading, mean, row, timed
from rgather import InfeasibleError, LimitError, Result, Tree, solve
from rgather.generate import generate
from rgather.model.settings import VARIANTS

PTAS = {"r": 15, "epsilon": 0.1}
PEER_SECONDS = 10


def each_option() -> None:
    columns = "3.5% outliers", "and a cap", "5 forced sites", "capacity 3r"
    heading("Options: time (times the plain run)", "shape", "plain", *columns)
    for shape in SHAPES:
        tree = generate(shape, 2000, SEED)
        plain = timed(tree, **PTAS)
        options = [
            {"outliers": "3.5%"},
            {"outliers": "3.5%", "max_open": max(1, len(plain.open) * 2 // 3)},
            {"must_open": random.Random(SEED).sample(tree.facilities, 5)},
            {"capacity": 3 * PTAS["r"]},
        ]
        runs = [timed(tree, **PTAS, **more, time_limit=60) for more in options]
        cells = (
            "stopped"
            if run.status == "stopped"
            else f"{duration(run.seconds)} ({run.seconds / plain.seconds:.1f})"
            for run in runs
        )
        row(shape, duration(plain.seconds), *cells)


def mixes() -> None:
    columns = "variant", "runs", "mean lead", "least lead", "handed to HiGHS", "stopped", "HiGHS stopped"
    heading("Mixed options beside HiGHS, 200 vertices", *columns)
    for variant in VARIANTS:
        pairs = []
        for seed, shape in enumerate(SHAPES):
            tree = generate(shape, 200, SEED)
            options = _mix(tree, seed) | {"r": 10, "variant": variant, "time_limit": PEER_SECONDS}
            ours, peer = _attempt(tree, 3, options), _attempt(tree, 1, options | {"method": "milp"})
            if (
                ours
                and peer
                and max(ours.lower_bound, peer.lower_bound) > min(ours.cost, peer.cost) * (1 + 1e-9)
            ):
                raise SystemExit(f"{variant}, {shape}: the two disagree.\n{ours.summary()}\n{peer.summary()}")
            pairs.append((ours, peer))
        leads = [(peer.seconds if peer else PEER_SECONDS) / ours.seconds for ours, peer in pairs if ours]
        handed = sum(ours.method == "milp" for ours, _ in pairs if ours)
        stopped = (
            sum(not run or run.status == "stopped" for run in runs) for runs in zip(*pairs, strict=True)
        )
        row(variant, len(pairs), mean(leads), f"{min(leads):.1f}", handed, *stopped)


def _mix(tree: Tree, seed: int) -> dict[str, object]:
    """Each seed drops other options, so that six seeds give six mixes. The pins are from a real plan."""
    kept, closed = random.Random(seed).sample(solve(tree, 5, "proximity-sum").open, 2)
    every = {"must_open": [kept], "must_close": [closed], "capacity": 60, "outliers": 5, "max_open": 6}
    dropped = [(), ("capacity",), ("outliers",), ("max_open",), ("outliers", "max_open"), ("must_open",)][
        seed
    ]
    return {name: value for name, value in every.items() if name not in dropped}


def _attempt(tree: Tree, repeats: int, options: dict[str, object]) -> Result | None:
    try:
        return timed(tree, repeats, **options)
    except (InfeasibleError, LimitError):
        return None
