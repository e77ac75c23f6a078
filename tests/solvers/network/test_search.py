from dataclasses import replace
from itertools import count

import networkx as nx
import pytest

from rgather import Edge, InfeasibleError, InputError, Network, Vertex, largest_r, sample, solve
from rgather.generate import streets
from rgather.model.notes import RunNote, find_note
from rgather.model.variants import VARIANTS
from rgather.solvers import jit
from rgather.solvers.budget import StopCause
from rgather.solvers.network import tuning
from tests.exhaustive import every_option, optimum, small_network, with_loops

TOWN = streets(80, seed=1, sites=20)
R = TOWN.users // 6


def cases(seeds):
    for seed in seeds:
        tree, options = every_option(seed, most_vertices=7)
        yield seed, with_loops(seed, tree), options


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(("method", "seeds"), [(None, range(40)), ("milp", range(40, 60))])
def test_every_option_against_exhaustive_search(variant, method, seeds):
    for seed, network, options in cases(seeds):
        best = optimum(network, variant=variant, **options)
        if best is None:
            with pytest.raises(InfeasibleError):
                solve(network, variant=variant, method=method, **options)
            continue
        result = solve(network, variant=variant, method=method, **options)
        assert result.cost == pytest.approx(best), seed
        assert result.lower_bound <= best * (1 + 1e-9), seed
        assert result.status == "optimal" or method is None
        assert result.lower_bound > 0 or best == 0, seed


@pytest.mark.parametrize("variant", ["min-max", "min-sum"])
def test_the_bound_holds_when_candidates_are_merged(variant, monkeypatch):
    monkeypatch.setattr(tuning, "BOUND_PAIRS", 16)
    for seed, network, options in cases(range(60, 90)):
        if best := optimum(network, variant=variant, **options):
            assert solve(network, variant=variant, **options).lower_bound <= best * (1 + 1e-9), seed


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_shortcuts_for_large_networks_keep_plans_and_bounds_true(variant, monkeypatch):
    for size in ("SMALL_NETWORK", "SMALL_UNDER_PROXIMITY", "EXACT_SEATING_PAIRS"):
        monkeypatch.setattr(tuning, size, 0)
    for seed, network, options in cases(range(90, 110)):
        if best := optimum(network, variant=variant, **options):
            result = solve(network, variant=variant, **options)
            assert result.lower_bound <= best * (1 + 1e-9) <= result.cost * (1 + 2e-9), seed


def test_without_options_the_longest_trip_is_proven_within_three(monkeypatch):
    for allowance in ("STEPS", "STEPS_PER_VERTEX", "STEPS_PER_CANDIDATE"):
        monkeypatch.setattr(tuning, allowance, 0)
    for seed in range(30):
        network = small_network(seed, most_vertices=20)
        result = solve(network, min(3, network.users))
        assert result.cost <= 3 * result.lower_bound * (1 + 1e-9), seed


def test_the_plan_beats_the_minimum_spanning_tree_and_names_its_own():
    result = solve(TOWN, R)
    assert result.cost < 0.9 * solve(TOWN.spanning_tree, R, method="exact").cost
    assert result.conditions == ()
    assert result.problem.graph is TOWN
    assert set(result.on_tree.problem.tree.edges) < set(TOWN.edges)
    assert result.on_tree.claim.endswith("on the spanning tree")
    assert result.cost <= result.on_tree.cost


def test_the_sample_town_is_as_its_story_says():
    town = sample("town")
    result = solve(town, 100)
    assert (result.status, result.cost, result.on_tree.cost) == ("optimal", 620, 620)
    assert solve(town.spanning_tree, 100, method="exact").cost == 1040


def test_tidying_cuts_travel_and_keeps_the_longest_trip():
    remote = Network([*TOWN.vertices, Vertex("far", 1)], [*TOWN.edges, Edge("v0", "far", 5000)])
    tidied = solve(remote, R)
    plain = solve(remote, R, tidy=False)
    assert tidied.cost == plain.cost
    assert tidied.tidying.before == plain.solution
    least_travel = solve(remote, R, "min-sum", must_open=[tidied.solution.longest_trip.facility])
    assert tidied.mean_trip <= 1.05 * least_travel.mean_trip < plain.mean_trip


def test_a_large_network_gets_no_further_tree_once_its_plan_is_optimal(monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_NETWORK", 0)
    town = sample("town")
    result = solve(town, 100)
    assert (result.status, result.cost) == ("optimal", 620)
    assert result.on_tree.problem.tree == town.spanning_tree


def test_an_epsilon_above_one_is_noted_as_on_a_tree():
    result = solve(sample("town"), 100, epsilon=5)
    assert find_note(result.notes, RunNote.EPSILON_CAPPED).facts["asked"] == 5


def test_the_order_of_rows_plays_no_part():
    shuffled = replace(TOWN, vertices=TOWN.vertices[::-1], edges=TOWN.edges[::-1])
    assert solve(shuffled, R, "min-sum").solution == solve(TOWN, R, "min-sum").solution


@pytest.mark.parametrize("variant", ["min-max", "min-sum"])
def test_the_plan_is_the_same_however_often_the_kernels_pause(variant, monkeypatch):
    usual = solve(TOWN, R, variant)
    monkeypatch.setattr(jit, "quota", lambda: 50)
    assert solve(TOWN, R, variant) == usual


def test_a_graph_needs_leave_to_have_cycles_and_a_tree_gives_the_same_answer():
    ring = nx.cycle_graph(6)
    nx.set_node_attributes(ring, 1, "users")
    assert solve(ring, 3, network=True).cost == 1
    with pytest.raises(InputError, match="cycle"):
        solve(ring, 3)
    valley = sample("valley")
    assert solve(valley.to_networkx(), 100, network=True).solution == solve(valley, 100).solution


@pytest.mark.parametrize("variant", ["min-max", "min-sum", "proximity-max"])
@pytest.mark.parametrize("checks", [0, 20, 50])
def test_stop_ends_the_run_with_a_plan(variant, checks):
    calls = count()
    result = solve(TOWN, R, variant, tidy=False, stop=lambda: next(calls) >= checks)
    assert result.status == "stopped"
    assert find_note(result.notes, RunNote.STOPPED).facts["cause"] is StopCause.ASKED


def test_the_largest_r():
    corners = [Vertex(name, 2, True) for name in "abcdef"]
    ring = Network(corners, [Edge(*pair) for pair in zip("abcdef", "bcdefa", strict=True)])
    assert largest_r(ring, within=1).r == 6
    assert largest_r(ring, within=3).r == 12
