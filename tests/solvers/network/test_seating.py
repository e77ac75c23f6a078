import random
from dataclasses import replace

import numpy as np
import pytest

from rgather.generate import streets
from rgather.model.problem import Problem
from rgather.model.settings import Settings
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.network import tuning
from rgather.solvers.network.instance import NetworkInstance
from rgather.solvers.network.seating import may_open, seat
from tests.exhaustive import optimum


@pytest.mark.parametrize("variant", ["min-max", "min-sum"])
def test_seating_at_given_sites_is_valid_and_if_asked_the_best(variant, monkeypatch):
    # Small balls, sampled prices and inexact seating are otherwise only for large networks.
    monkeypatch.setattr(tuning, "SMALL_NETWORK", 0)
    monkeypatch.setattr(tuning, "EXACT_SEATING_PAIRS", 0)
    monkeypatch.setattr(tuning, "HOMES_WORTH_SAMPLING", 2)
    for seed in range(15):
        rng = random.Random(seed)
        town = streets(30, seed, sites=4)
        share = town.users // 4
        rooms = [replace(v, capacity=share + rng.choice([1, 3, 50])) for v in town.vertices]
        town = replace(town, vertices=rooms)
        options = {"r": rng.choice([1, share - 2, share]), "outliers": rng.choice([0, 5])}
        options["must_open"] = town.facilities
        instance = NetworkInstance(Problem.of(town, Settings(variant=variant, **options)))
        sites = np.flatnonzero(instance.problem.forced)
        assert may_open(instance, sites)
        quick, exact = (instance.solution(seat(instance, sites, Budget(), exact=e)) for e in (False, True))
        verify_solution(instance.problem, quick)
        verify_solution(instance.problem, exact)
        assert exact.cost == pytest.approx(optimum(town, variant=variant, **options)), seed
