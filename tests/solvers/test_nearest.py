"""The sweeps, against all distances."""

import random

import numpy as np
import pytest

from rgather.generate import generate
from rgather.model.nearest import nearest_open
from rgather.model.rooted import rooted_form
from rgather.solvers.nearest import cheapest_below, cheapest_source, nearest_site, regions
from tests.solvers.exact_cases import line


@pytest.fixture(params=range(8))
def case(request):
    """A tree with many ties, its lengths as floats, all its distances, and some sites in no order."""
    tree = rooted_form(generate("random", 25, request.param, longest=2))
    vertices = np.arange(len(tree))
    sites = random.Random(request.param).sample(range(len(tree)), 5)
    return tree, tree.length.astype(float), tree.distance(vertices[:, None], vertices), sites


def test_the_earlier_site_wins_a_tie(case):
    tree, length, distances, sites = case
    distance, site = nearest_site(tree, length, sites)
    assert site.tolist() == [min(sites, key=row.__getitem__) for row in distances]
    assert distance.tolist() == distances[:, sites].min(axis=1).tolist()


def test_regions_follow_the_proximity_rule(case):
    tree, _, distances, sites = case
    expected = [min(sites, key=lambda site: (row[site], tree.ids[site])) for row in distances]
    assert regions(tree, sites).facility.tolist() == nearest_open(tree, sites).facility == expected


def test_a_source_is_chosen_by_its_price_and_its_distance(case):
    tree, length, distances, sites = case
    prices = np.full(len(tree), np.inf)
    prices[sites] = range(len(sites))
    totals = distances + prices
    vertices = np.arange(len(tree))
    cost, source, top = cheapest_source(tree, length, prices)
    assert cost.tolist() == totals.min(axis=1).tolist() == totals[vertices, source].tolist()
    assert top.tolist() == tree.common_ancestor(vertices, source).tolist()
    assert cheapest_below(tree, length, prices).tolist() == [
        totals[v, tree.subtree(v)].min() for v in vertices
    ]


def test_regions_tell_apart_lengths_that_floats_cannot():
    tree = rooted_form(line(("a", 0, True), 1e-9, ("b", 0, False), 1e9, ("c", 1, False), 1e9, ("d", 0, True)))
    assert regions(tree, tree.numbers("ad")).facility[tree.number["c"]] == tree.number["d"]
