"""The spanning tree that suits a plan, by Kruskal's algorithm.

Edges are taken in three classes. First come those on the shortest ways to the nearest open site, which join
each site's region into one piece. Next come those between two regions whose users cross from one to the
other. Last come the rest, which link the regions up. Within a class, the edge on the shortest way from site
to site comes first.
"""

import random

import numpy as np

from rgather.model.tree import Tree
from rgather.solvers.network import tuning
from rgather.solvers.network.instance import NetworkInstance, Plan

_TOWARDS_A_SITE = 0
_CROSSED = 1
_OTHER = 2


def fitted_tree(instance: NetworkInstance, plan: Plan, rng: random.Random, plain: bool = False) -> Tree:
    """A tree on which the plan's trips are about as short as on the network.

    With `plain`, the last class goes by the edges' own lengths.
    """
    paths = instance.paths
    tails, heads, lengths = paths.tails, paths.heads, paths.lengths
    region, units = instance.nearest(plan.sites)

    kind = np.full(len(lengths), _OTHER)
    trips = plan.pick(plan.served & (region[plan.home] != plan.site))
    crossings = region[trips.home] * instance.size + trips.site
    kind[np.isin(region[tails] * instance.size + region[heads], crossings)] = _CROSSED
    leads_home = (units[tails] + lengths == units[heads]) & (region[tails] == region[heads])
    kind[leads_home] = _TOWARDS_A_SITE

    way = units[tails] + lengths + units[heads]
    others = kind == _OTHER
    if plain:
        way[others] = lengths[others]
    stretch = 1 + tuning.NOISE * np.array([rng.random() for _ in range(int(others.sum()))])
    way[others] *= stretch

    # An edge has two arcs, and takes the place of the earlier.
    places = dict.fromkeys(paths.edge_of_arc[np.lexsort((way, kind))].tolist())
    return instance.network.tree_from(instance.network.edges[place] for place in places)
