"""Algorithm 1 of the paper (section 2.2): a binary search for the optimum, in log2(6 / ε) probes."""

from rgather.solvers.min_max.oracle import Oracle


def ptas(oracle: Oracle, epsilon: float) -> None:
    """Halve the bracket [b1, b2] until the oracle's best solution is within 1 + ε of the optimum.

    By Lemma 1: a NO keeps b1 <= OPT, and a YES brings a solution within (1 + ε/2) b2. At the end
    b2 <= b1 + εB/9 <= (1 + ε/3) OPT, and (1 + ε/3)(1 + ε/2) <= 1 + ε for ε <= 1.
    """
    B = oracle.three_approximation()
    b1 = B / 3
    b2 = B
    while b2 - b1 > epsilon * B / 9 and not oracle.may_end_early(epsilon):
        probe = oracle.solve((b1 + b2) / 2, epsilon / 2, bracket=(b1, b2))
        if probe is None:  # It was postponed for needing a very large table. The oracle will ask beside it.
            continue
        if probe.feasible:
            b2 = probe.b
        else:
            b1 = probe.b
