"""What each option costs, and every variant with a mix of options beside HiGHS."""

import math
import random
import time
from typing import NamedTuple

from benchmarks.timing import SEED, SHAPES, duration, heading, mean, row, timed
from rgather import InfeasibleError, LimitError, Tree
from rgather.generate import generate
from rgather.model.variants import VARIANTS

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
    columns = "variant", "mean lead", "least lead", "no solution", "handed over", "stopped", "HiGHS stopped"
    heading("Mixed options beside HiGHS, 200 vertices", *columns)
    for variant in VARIANTS:
        leads = []
        ours = []
        peers = []
        for seed, shape in enumerate(SHAPES):
            tree = generate(shape, 200, SEED)
            options = _mix(tree, seed) | {"r": 10, "variant": variant, "time_limit": PEER_SECONDS}
            own = _attempt(tree, options)
            peer = _attempt(tree, options | {"method": "milp"})
            if max(own.bound, peer.bound) > min(own.cost, peer.cost) * (1 + 1e-9):
                raise SystemExit(f"{variant}, {shape}: the two disagree.\n{own}\n{peer}")
            leads.append(peer.seconds / own.seconds)
            ours.append(own)
            peers.append(peer)
        infeasible = sum(run.bound == math.inf for run in ours)
        handed_over = sum(run.by_milp for run in ours)
        stopped = [sum(run.stopped for run in runs) for runs in (ours, peers)]
        row(variant, mean(leads), f"{min(leads):.1f}", infeasible, handed_over, *stopped)


def _mix(tree: Tree, seed: int) -> dict[str, object]:
    """Each seed drops other options, so that six seeds give six mixes."""
    kept, closed = random.Random(seed).sample(tree.facilities, 2)
    every = {"must_open": [kept], "must_close": [closed], "capacity": 60, "outliers": 5, "max_open": 6}
    dropped = ["", "capacity", "outliers", "max_open", "outliers max_open", "must_open"][seed].split()
    return {name: value for name, value in every.items() if name not in dropped}


class _Attempt(NamedTuple):
    seconds: float
    bound: float
    cost: float = math.inf
    stopped: bool = False
    by_milp: bool = False


def _attempt(tree: Tree, options: dict[str, object]) -> _Attempt:
    began = time.perf_counter()
    try:
        run = timed(tree, 3, **options)
    except InfeasibleError:
        return _Attempt(time.perf_counter() - began, math.inf)
    except LimitError:
        return _Attempt(time.perf_counter() - began, 0.0, stopped=True)
    return _Attempt(run.seconds, run.lower_bound, run.cost, run.status == "stopped", run.method == "milp")
