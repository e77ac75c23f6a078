"""Our solvers beside HiGHS, on the same trees in the same run."""

import math
import statistics
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.timing import SEED, SHAPES, duration, heading, mean, row, timed
from rgather import Result, Tree
from rgather.generate import generate
from rgather.solvers.milp import highs

# A peer that is stopped counts as having finished then, so our lead is understated.
PEER_SECONDS = 60
PLOT = Path(__file__).parents[1] / "docs" / "images" / "peer.svg"
# A bound may pass the other's cost by this factor, which is rounding.
_AGREEMENT = 1 + 1e-9


class Race(NamedTuple):
    """Our run and the peer's, on one tree."""

    ours: Result
    peer: Result
    # False where the peer's first plan met its first bound, so that it had no need of HiGHS.
    highs_ran: bool

    @property
    def lead(self) -> float:
        return self.peer.seconds / self.ours.seconds

    @property
    def agrees(self) -> bool:
        ours = self.ours
        peer = self.peer
        return ours.lower_bound <= peer.cost * _AGREEMENT and peer.lower_bound <= ours.cost * _AGREEMENT

    def cell(self) -> str:
        at_least = "> " if self.peer.status == "stopped" else ""
        mark = "" if self.highs_ran else " †"
        return f"{duration(self.ours.seconds)} / {at_least}{duration(self.peer.seconds)}{mark}"


def run() -> None:
    races = _races()
    summaries = "mean lead", "least lead", "mean without †", "least without †"
    heading("Beside HiGHS: our time / the peer's", "work", *SHAPES, *summaries)
    for title, by_shape in races.items():
        for race in by_shape:
            if not race.agrees or race.ours.status == "stopped":
                raise SystemExit(f"{title}: the two disagree.\n{race.ours.summary()}\n{race.peer.summary()}")
        with_highs = [race for race in by_shape if race.highs_ran]
        row(title, *(race.cell() for race in by_shape), *_summary(by_shape), *_summary(with_highs))
    print("\n† The peer proved its first plan optimal without calling HiGHS.")
    _plot(races)


def _summary(races: list[Race]) -> tuple[str, str]:
    """The mean lead and the least."""
    leads = [race.lead for race in races]
    if not leads:
        return "", ""
    return mean(leads), f"{min(leads):.1f}"


def _peer(tree: Tree, **options: object) -> tuple[Result, bool]:
    """The peer's run, and whether it called HiGHS."""
    with patch.object(highs, "solve", wraps=highs.solve) as calls:
        result = timed(tree, method="milp", time_limit=PEER_SECONDS, **options)
    return result, calls.called


def _races() -> dict[str, list[Race]]:
    """For each kind of work, a race on each shape."""
    races = defaultdict(list)
    for shape in SHAPES:
        for decimals, title in ((0, "exact"), (6, "exact, six decimals")):
            tree = generate(shape, 2000, SEED, decimals=decimals)
            peer = _peer(tree, r=15)
            if not decimals:
                races["PTAS, ε = 0.1"].append(Race(timed(tree, r=15, epsilon=0.1), *peer))
            races[title].append(Race(timed(tree, r=15, method="exact"), *peer))
        for variant in ("min-sum", "proximity-max", "proximity-sum"):
            tree = generate(shape, 200, SEED)
            peer = _peer(tree, r=10, variant=variant)
            races[variant].append(Race(timed(tree, r=10, variant=variant), *peer))
    return races


def _plot(races: dict[str, list[Race]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.4), layout="constrained")
    axes = figure.subplots()
    leads = {title: [race.lead for race in by_shape] for title, by_shape in races.items()}
    for place, (shape, marker) in enumerate(zip(SHAPES, "o*sD^v", strict=True)):
        axes.scatter(
            [row[place] for row in leads.values()], list(leads), marker=marker, label=shape, alpha=0.8
        )
    means = [statistics.geometric_mean(row) for row in leads.values()]
    axes.scatter(means, list(leads), marker="|", s=400, color="black", label="geometric mean")
    axes.axvline(1, color="grey", linewidth=1)
    axes.set(xscale="log", xlabel="HiGHS's time / ours (left of 1, we lose)", ylim=(len(leads) - 0.5, -0.5))
    axes.set_xlim(left=10 ** math.floor(math.log10(min(0.9, *map(min, leads.values())))))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False, markerscale=0.8)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "rgather"}):
        figure.savefig(PLOT, metadata={"Date": None, "Creator": None})
