"""What lies near each vertex."""

from rgather.solvers.jit import Floats, Ints, Kernel


@Kernel
def count_within(
    sites: Ints, radius: float, enough: int, parent: Ints, size: Ints, depth: Floats, users: Ints, found: Ints
) -> int:
    """Count the users within the radius of each site, stopping at `enough`. Return the steps taken."""
    steps = 0
    for place in range(len(sites)):
        site = top = sites[place]
        count, done = 0, -1
        while top >= 0 and count < enough and depth[site] - depth[top] <= radius:
            deepest = radius - depth[site] + 2 * depth[top]
            v = top
            while v < top + size[top] and count < enough:
                steps += 1
                if v == done:
                    v += size[v]
                elif depth[v] > deepest:
                    # Later siblings hang from longer edges.
                    v = parent[v] + size[parent[v]]
                else:
                    count += users[v]
                    v += 1
            done, top = top, parent[top]
        found[place] = count
    return steps
