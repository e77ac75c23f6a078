"""Our solvers beside HiGHS, on the same trees in the same run."""

import math
import statistics
from pathlib import Path

from benchmarks.timing import SEED, SHAPES, duration, heading, mean, row, timed
from rgather import Result
from rgather.generate import generate

# A peer that is stopped counts as having finished then, so our lead is understated.
PEER_SECONDS = 60
PLOT = Path(__file__).parents[1] / "docs" / "images" / "peer.svg"

Pairs = dict[str, list[tuple[Result, Result]]]


def run() -> None:
    pairs: Pairs = {}
    for shape in SHAPES:
        for decimals, title in ((0, "exact"), (6, "exact, six decimals")):
            tree = generate(shape, 2000, SEED, decimals=decimals)
            peer = timed(tree, r=15, method="milp", time_limit=PEER_SECONDS)
            if not decimals:
                pairs.setdefault("PTAS, ε = 0.1", []).append((timed(tree, r=15, epsilon=0.1), peer))
            pairs.setdefault(title, []).append((timed(tree, r=15, method="exact"), peer))
        for variant in ("min-sum", "proximity-max", "proximity-sum"):
            tree = generate(shape, 200, SEED)
            peer = timed(tree, r=10, variant=variant, method="milp", time_limit=PEER_SECONDS)
            pairs.setdefault(variant, []).append((timed(tree, r=10, variant=variant), peer))
    heading("Beside HiGHS: our time / the peer's", "work", *SHAPES, "mean lead", "least lead")
    for title, runs in pairs.items():
        for ours, peer in runs:
            agree = ours.lower_bound <= peer.cost * (1 + 1e-9) and peer.lower_bound <= ours.cost * (1 + 1e-9)
            if not agree or ours.status == "stopped":
                raise SystemExit(f"{title}: the two disagree.\n{ours.summary()}\n{peer.summary()}")
        cells = (
            f"{duration(ours.seconds)} / {'> ' * (peer.status == 'stopped')}{duration(peer.seconds)}"
            for ours, peer in runs
        )
        row(title, *cells, mean(_leads(runs)), f"{min(_leads(runs)):.1f}")
    _plot(pairs)


def _leads(runs: list[tuple[Result, Result]]) -> list[float]:
    return [peer.seconds / ours.seconds for ours, peer in runs]


def _plot(pairs: Pairs) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.4), layout="constrained")
    axes = figure.subplots()
    leads = {title: _leads(runs) for title, runs in pairs.items()}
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
