"""The optimum, from the same oracle on a grid so fine that nothing is rounded. This is not in the paper."""

from rgather.model.rooted import rooted
from rgather.solvers.min_max.fast.walker import TOLERANCE
from rgather.solvers.min_max.oracle import Oracle
from rgather.solvers.min_max.rounding import Rounded

# The largest K, in the tree's own units, at which the search does not round at all.
_LARGEST_K = 2**44


def exact(oracle: Oracle) -> None:
    """Probe until the bounds meet.

    The optimum is most often the first lower bound or the last cost found, so those get asked between
    the halvings. Otherwise it is most often just above that bound, so the search steps up from there.
    """
    problem, scale = oracle.problem, rooted(oracle.problem.tree).scale
    oracle.three_approximation()
    while oracle.cost > oracle.lower_bound * (1 + 4 * TOLERANCE):
        low, high, done = oracle.lower_bound, oracle.cost, len(oracle.trace)
        answered_yes = any(probe.feasible for probe in oracle.trace)
        oracle.budget.begin(f"Exact probe {done + 1}", 1 - 0.9 ** (done + 1), 1 - 0.9 ** (done + 2))
        # Each NO makes the next step longer, and after a YES it is past the middle.
        b = min((low + high) / 2, low * (1 + 3.0 ** min(done, 5) / 100))
        b = high if answered_yes and done % 3 == 0 else b if done else low
        if high < _LARGEST_K / scale:
            top = round(high * scale) - 1
            K = min(top, round(oracle.aim(b, low, top / scale, finest=1 / scale) * scale))
            oracle.probe(Rounded(problem, 1 / scale, K), low, high, K / scale, proves=(K + 1) / scale)
        else:
            b = min(oracle.aim(b, low, high), high * (1 - 2 * TOLERANCE))
            oracle.probe(Rounded.at(problem, b, TOLERANCE / 2), low, high, b, proves=b)
