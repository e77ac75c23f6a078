"""The spanning tree that suits a plan, by Kruskal's algorithm.

Edges are taken in three classes. First come those on the shortest ways to the nearest open site, which join
each site's region into one piece. Next come those between two regions whose users cross from one to the
other. Last come the rest, which link the regions up. Within a class, the edge on the shortest way from site
to site comes first.
"""

import random

import numpy as np

from rgather.model.tree import Tree
from rgather.solvers.jit import Ints
from rgather.solvers.network import tuning
from rgather.solvers.network.instance import NetworkInstance, Plan

_TOWARDS_A_SITE = 0
_CROSSED = 1
_OTHER = 2


def fitted_tree(instance: NetworkInstance, plan: Plan, rng: random.Random, shaken: bool = False) -> Tree:
    """A tree on which the plan's trips are about as short as on the network.

    Such a tree favours the plan's own sites. If `shaken`, some are first replaced by other candidates.
    """
    paths = instance.paths
    tails, heads, lengths = paths.tails, paths.heads, paths.lengths
    sites = _shaken(instance, plan.sites, rng) if shaken else plan.sites
    region, units = instance.nearest(sites)

    kind = np.full(len(lengths), _OTHER)
    trips = plan.pick(plan.served & (region[plan.home] != plan.site))
    crossings = region[trips.home] * instance.size + trips.site
    kind[np.isin(region[tails] * instance.size + region[heads], crossings)] = _CROSSED
    leads_home = (units[tails] + lengths == units[heads]) & (region[tails] == region[heads])
    kind[leads_home] = _TOWARDS_A_SITE

    way = units[tails] + lengths + units[heads]
    others = kind == _OTHER
    stretch = 1 + tuning.NOISE * np.array([rng.random() for _ in range(int(others.sum()))])
    way[others] *= stretch

    # An edge has two arcs, and takes the place of the earlier.
    places = dict.fromkeys(paths.edge_of_arc[np.lexsort((way, kind))].tolist())
    return instance.network.tree_from(instance.network.edges[place] for place in places)


def _shaken(instance: NetworkInstance, sites: Ints, rng: random.Random) -> Ints:
    candidates = instance.candidates
    replaced = [
        candidates[int(rng.random() * len(candidates))] if rng.random() < tuning.SHAKEN_SHARE else site
        for site in sites
    ]
    return np.unique(replaced)
