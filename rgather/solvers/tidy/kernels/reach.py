"""How many users a site can reach."""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel


class Population(NamedTuple):
    """A tree in preorder, with its users."""

    parent: Ints
    size: Ints
    depth: Floats
    users: Ints


@Kernel
def count_within(tree: Population, sites: Ints, radius: float, enough: int, found: Ints) -> int:
    """Count the users within the radius of each site, stopping at `enough`. Return the steps taken.

    It scans the subtree of each ancestor in reach. In preorder a subtree is a range, which is easy to skip.
    """
    parent, size, depth, users = tree
    steps = 0
    for place in range(len(sites)):
        site = sites[place]
        count = 0
        top = site
        scanned = -1
        while top >= 0 and count < enough and depth[site] - depth[top] <= radius:
            deepest = radius - depth[site] + 2 * depth[top]
            v = top
            while v < top + size[top] and count < enough:
                steps += 1
                if v == scanned:
                    v += size[v]
                elif depth[v] > deepest:
                    # Later siblings have longer edges, so they are out of reach too.
                    v = parent[v] + size[parent[v]]
                else:
                    count += users[v]
                    v += 1
            scanned = top
            top = parent[top]
        found[place] = count
    return steps
