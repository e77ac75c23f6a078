"""How time and memory grow: with size, with tidying, and on the hardest inputs found."""

import multiprocessing
import random
import resource
import statistics
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait

import psutil

from benchmarks.real_shapes import phylogeny
from benchmarks.timing import SEED, SHAPES, duration, heading, row, timed
from rgather import Result, solve
from rgather.generate import generate
from rgather.lessons.spiders import hard_spider

PTAS = {"r": 15, "epsilon": 0.1}
# A NO often ends early and a YES never does, so one tree's time depends on how its probes fall.
SEEDS_BY_SIZE = {5_000: 10, 50_000: 3, 100_000: 1}
HARD_SECONDS = 20
# The worst of 200 seeded draws over shape, r, outliers, cap, populations and share of candidates.
HARD = {
    "spider, r = 60, 3.5% outliers": (("spider", 28, {}), {"r": 60, "outliers": "3.5%"}),
    "short-legged spider, r = 60, 10% outliers": (
        ("short-spider", 3, {"decimals": 6}),
        {"r": 60, "outliers": "10%"},
    ),
    "short-legged spider, all candidates, r = 10, 10% outliers": (
        ("short-spider", 110, {"facility_share": 1}),
        {"r": 10, "outliers": "10%"},
    ),
    "spider, all candidates, up to 40 users a vertex, r = 123, 10% outliers": (
        ("spider", 101, {"facility_share": 1, "most_users": 40}),
        {"r": 123, "outliers": "10%"},
    ),
}


def size() -> None:
    columns = "5,000", "50,000", "time ratio", "memory ratio", "100,000", "whole process"
    heading("Size: time, and the memory that the run adds", "shape", *columns)
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as fresh_process:
        for shape in SHAPES:
            small, large, huge = fresh_process.map(_measure, [shape] * 3, SEEDS_BY_SIZE)
            cells = [f"{duration(seconds)}, {added:.0f} MB" for seconds, added, _ in (small, large, huge)]
            ratios = f"{large[0] / small[0]:.1f}", f"{large[1] / small[1]:.1f}"
            row(shape, *cells[:2], *ratios, cells[2], f"{huge[2]:.0f} MB")


def long_path() -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
        print(fresh_process.submit(_long_path).result())


def _long_path() -> str:
    run = timed(generate("path", 50_000, SEED), 1, r=600, epsilon=0.01, time_limit=300)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return f"\nA path of 50,000, r = 600, ε = 0.01: {duration(run.seconds)}, {peak:.0f} MB, {run.status}"


def _measure(shape: str, vertices: int) -> tuple[float, float, float]:
    """Mean seconds, the megabytes that the first tree and its run add to a warm process, and its peak."""
    solve(generate("path", 500), 5)
    process = psutil.Process()
    seconds = []
    before = peak = process.memory_info().rss
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(lambda: solve(generate(shape, vertices, SEED), **PTAS, tidy=False))
        while not wait([running], timeout=0.002).done:
            peak = max(peak, process.memory_info().rss)
    del running
    for seed in range(SEED, SEED + SEEDS_BY_SIZE[vertices]):
        seconds.append(timed(generate(shape, vertices, seed), 1, **PTAS).seconds)
    return statistics.geometric_mean(seconds), (peak - before) / 1e6, peak / 1e6


def tidying() -> None:
    heading("Tidying 100,000 vertices, r = 15", "shape", "untidied", "tidied", "ratio", "travel saved")
    trees = {shape: generate(shape, 100_000, SEED) for shape in ("path", "random", "spider")}
    for name, tree in (trees | {"dated phylogeny": phylogeny(50_000, True)}).items():
        plain, tidied = (timed(tree, 1, r=15, tidy=tidy) for tidy in (False, True))
        ratio = tidied.seconds / plain.seconds
        saved = 1 - tidied.solution.travel / plain.solution.travel
        row(name, duration(plain.seconds), duration(tidied.seconds), f"{ratio:.1f}", f"{saved:.0%}")


def min_sum() -> None:
    heading("Min-sum by size, r = 15", "shape", "2,000", "20,000", "ratio")
    for shape in SHAPES:
        small, large = (
            timed(generate(shape, n, SEED), r=15, variant="min-sum").seconds for n in (2000, 20_000)
        )
        row(shape, duration(small), duration(large), f"{large / small:.1f}")


def exact_variants() -> None:
    variants = "min-sum", "proximity-max", "proximity-sum"
    heading("The exact variants: the slowest shape", "input", *variants)
    for name, vertices, most_users, r in (
        ("1,000 vertices, about 700 users, r = 15", 1000, 1, 15),
        ("200 vertices, about 50,000 users, r = 2,000", 200, 714, 2000),
    ):
        trees = [generate(shape, vertices, SEED, most_users=most_users) for shape in SHAPES]
        slowest = (
            max(timed(tree, 3, r=r, variant=variant).seconds for tree in trees) for variant in variants
        )
        row(name, *map(duration, slowest))


def hard() -> None:
    title = f"The hardest inputs found: time, and the proven ratio after at most {HARD_SECONDS} s"
    heading(title, "input", "ε = 0.1", "ε = 0.01", "exact")
    inputs = [
        (name, generate(shape, 2000, seed, **make), options)
        for name, ((shape, seed, make), options) in HARD.items()
    ]
    spider, r = hard_spider(26, random.Random(SEED).sample(range(100_000, 1_000_000), 26))
    for name, tree, options in [*inputs, ("26 legs that encode subset sum", spider, {"r": r})]:
        methods = {"epsilon": 0.1}, {"epsilon": 0.01}, {"method": "exact"}
        runs = (solve(tree, **options, **method, time_limit=HARD_SECONDS, tidy=False) for method in methods)
        row(name, *map(_time_and_ratio, runs))


def _time_and_ratio(run: Result) -> str:
    cell = f"{duration(run.seconds)}, {run.ratio:.3f}"
    if run.status == "stopped":
        cell += ", stopped"
    return cell
