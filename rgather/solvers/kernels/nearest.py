"""The two sweeps that find each vertex's nearest facility."""

from rgather.solvers.jit import Ints, Kernel


@Kernel
def spread_keys(keys: Ints, parent: Ints, steps: Ints) -> None:
    """Lower each key to the least of another's plus the steps between them."""
    for v in range(len(keys) - 1, 0, -1):
        keys[parent[v]] = min(keys[parent[v]], keys[v] + steps[v])
    for v in range(1, len(keys)):
        keys[v] = min(keys[v], keys[parent[v]] + steps[v])
