"""The search on made-up streets: beside HiGHS, and as the town grows."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks.timing import SEED, duration, heading, row, timed
from rgather import LimitError, Result, solve
from rgather.generate import streets
from rgather.model.notes import RunNote, find_note
from rgather.solvers.budget import StopCause

VARIANTS = ("min-max", "min-sum")
# HiGHS gets this many times our time.
LEAD = 10
# Candidates among 2,000 junctions, and how many sites the users could fill.
TOWNS = ((40, 10), (100, 25), (400, 25), (2000, 25))
# Junctions and candidates. The last is compared with each of the others.
SIZES = ((5_000, 50), (5_000, 500), (50_000, 500))
# There are users for one site to so many junctions.
JUNCTIONS_PER_SITE = 300
# One short run is too unsteady to divide by, so each size takes the median of up to this many.
REPEATS = 3


def run() -> None:
    beside_highs()
    growth()


def _warm_up() -> None:
    """Load the compiled kernels, so that this is not timed."""
    for variant in VARIANTS:
        solve(streets(450, sites=10), 200, variant)


def beside_highs() -> None:
    _warm_up()
    solve(streets(30, sites=10), 20, "min-sum", method="milp")
    heading(
        f"Streets with 2,000 junctions, beside HiGHS with {LEAD} times our time",
        *("candidates", "r", "variant", "our time", "proven within"),
        *("HiGHS's time", "its cost / ours", "target"),
    )
    for sites, clusters in TOWNS:
        r = streets(2000, SEED, sites=sites).users // clusters
        for variant in VARIANTS:
            ours = solve(streets(2000, SEED, sites=sites), r, variant, tidy=False)
            measured = (duration(ours.seconds), f"{ours.ratio:.3f}")
            row(sites, r, variant, *measured, *_peer_cells(ours, sites))


def _peer_cells(ours: Result, sites: int) -> tuple[str, str, str]:
    town = streets(2000, SEED, sites=sites)
    try:
        peer = solve(
            town, ours.r, ours.problem.variant, method="milp", time_limit=LEAD * ours.seconds, tidy=False
        )
    except LimitError:
        return "no plan", "", "met"
    if peer.lower_bound > ours.cost * (1 + 1e-9) or ours.lower_bound > peer.cost * (1 + 1e-9):
        raise SystemExit(f"The two disagree.\n{ours.summary()}\n{peer.summary()}")
    time = duration(peer.seconds)
    if stop := find_note(peer.notes, RunNote.STOPPED):
        is_out_of_time = stop.facts["cause"] is StopCause.TIME_LIMIT
        time = f"stopped at {time}" if is_out_of_time else f"out of memory at {time}"
    is_faster = peer.seconds >= LEAD * ours.seconds and ours.cost <= peer.cost
    is_met = is_faster or ours.cost < peer.cost
    return time, f"{peer.cost / ours.cost:.3f}", "met" if is_met else "missed"


def growth() -> None:
    columns = ("variant", "junctions", "candidates", "time", "the largest takes", "proven within", "peak")
    heading("Streets of growing size", *columns)
    for variant in VARIANTS:
        runs = []
        for size, sites in SIZES:
            # A process of its own, for its peak memory. A spawned one would inherit ours on Linux.
            with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
                runs.append(process.submit(_one_size, variant, size, sites).result())
        largest_seconds = runs[-1][0]
        for (size, sites), (seconds, ratio, megabytes) in zip(SIZES, runs, strict=True):
            times = (duration(seconds), f"{largest_seconds / seconds:.1f} x")
            row(variant, f"{size:,}", sites, *times, f"{ratio:.3f}", f"{megabytes:,.0f} MB")


def _one_size(variant: str, size: int, sites: int) -> tuple[float, float | None, float]:
    _warm_up()
    town = streets(size, SEED, sites=sites)
    r = town.users * JUNCTIONS_PER_SITE // size
    result = timed(town, REPEATS, r=r, variant=variant, tidy=True)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit
    return result.seconds, result.ratio, peak / 2**20


if __name__ == "__main__":
    run()
