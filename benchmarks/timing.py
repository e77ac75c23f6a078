"""Timing a whole `solve` call, and printing tables."""

import gc
import statistics
from dataclasses import replace

from rgather import Result, Tree, solve
from rgather.generate import generate
from rgather.model.variants import VARIANTS

SHAPES = ("path", "star", "balanced", "random", "deep", "spider")
SEED = 1


def warm_up() -> None:
    """Load the compiled kernels and start the peer's process, so that neither is timed."""
    for variant in VARIANTS:
        solve(generate("path", 500), 5, variant)
    solve(generate("path", 30), 3, method="milp")


def timed(tree: Tree, repeats: int = 5, **options: object) -> Result:
    """The run of median time, untidied unless asked. Each gets a fresh copy of the tree."""
    runs: list[Result] = []
    while len(runs) < repeats and sum(run.seconds for run in runs) < 5:
        fresh = replace(tree)
        gc.collect()
        runs.append(solve(fresh, **{"tidy": False} | options))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def mean(ratios: list[float]) -> str:
    return f"**{statistics.geometric_mean(ratios):.1f}**"


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
