import random
from collections import Counter

import numpy as np
import pytest

from rgather import Edge, Tree, solve
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence, tuning
from rgather.solvers.min_max.fast import profile_table, schedule
from rgather.solvers.min_max.fast.kernels.profiles import climb
from rgather.solvers.min_max.fast.kernels.table_layout import KEPT
from rgather.solvers.min_max.fast.profile_table import decide
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.plain_table import balance
from tests.exhaustive import all_distances, optimum, small_options, small_tree


def rounded_tree(rounded):
    tree, depth = rounded.tree, rounded.depth.tolist()
    parents = enumerate(tree.parent.tolist()[1:], start=1)
    return Tree(tree.vertices, [Edge(tree.ids[p], tree.ids[v], depth[v] - depth[p]) for v, p in parents])


def small_questions(count):
    """Rounded problems at, and just under, their least feasible K, with the right answer."""
    for seed in range(count):
        tree = small_tree(seed, most_vertices=11)
        options = small_options(seed, tree)
        problem, t = Problem(tree, **options), random.Random(seed).choice([0.1, 0.7, 3.0])
        least = int(optimum(rounded_tree(Rounded(problem, t, 0)), **options))
        yield Rounded(problem, t, least), True
        if least:
            yield Rounded(problem, t, least - 1), False


@pytest.mark.parametrize("whole_up_to", [0, 60])
def test_the_table_answers_the_rounded_problem_exactly(monkeypatch, whole_up_to):
    monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", whole_up_to)
    for rounded, feasible in small_questions(400):
        assert (decide(rounded, Budget()).open is not None) == feasible


def test_rounding_moves_no_distance_by_2t():
    for rounded, _ in small_questions(40):
        true, grid = all_distances(rounded.problem.tree), all_distances(rounded_tree(rounded))
        assert all(abs(true[u][v] - grid[u][v] * rounded.t) < 2 * rounded.t for u in true for v in true)


def test_a_depth_on_a_grid_line_stays_there():
    tree = generate("path", 4)
    tree = Tree(tree.vertices, [Edge(edge.source, edge.target, 0.1) for edge in tree.edges])
    assert Rounded(Problem(tree, 1), 0.1, 5).depth.tolist() == [0, 1, 2, 3]
    assert Rounded(Problem(tree, 1), 0.05, 5).depth.tolist() == [0, 2, 4, 6]


def test_climbing_is_the_sliding_minimum():
    rng, K = random.Random(1), 12
    for _ in range(500):
        d, values = rng.randint(0, K + 1), np.cumsum([rng.choice([0, 0, 0, 1, 2, -1]) for _ in range(K + 1)])
        steps = [(x, value) for x, value in enumerate(values) if value != (values[x - 1] if x else 0)]
        pool = np.array(steps + [(0, 0)] * (K + 1))
        made = pool[len(steps) : climb(pool, 0, len(steps), d, K, 0, len(steps))]
        padded = [0] * d + [*values] + [values[K]] * d
        for x in range(K + 1):
            assert [0, *made[made[:, 0] <= x, 1]][-1] == min(padded[x : x + 2 * d + 1])


@pytest.mark.parametrize("whole_up_to", [0, 60])
def test_every_recorded_state_stands_for_a_real_partial_solution(monkeypatch, whole_up_to):
    monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", whole_up_to)
    for rounded, feasible in small_questions(120):
        ids, problem = rounded.tree.ids, rounded.problem
        record = TableRecord(rounded, ids if whole_up_to else ids[::3], Budget())
        distance = all_distances(rounded_tree(rounded))
        assert record.feasible == feasible == (record.dead_end is None)
        for table in record.tables:
            assert sum(state.leads_to_answer for state in table.states) == feasible
            assert table.tried >= len(table.states) > 0
            for state in table.states:
                check_partial_solution(rounded, distance, state, record.partial_solution(state))
        if feasible:
            answer = next(state for state in record.tables[-1].states if state.leads_to_answer)
            assert (answer.vertex, answer.waiting) == (problem.tree.root, None)
            assert min(height for _, height in balance(answer.ends, rounded.K)) >= 0
        else:
            assert record.dead_end.causes
            assert record.dead_end.vertex not in [table.vertex for table in record.tables]


def check_partial_solution(rounded, distance, state, partial):
    tree, away = rounded.problem.tree, distance[state.vertex]
    places, used = Counter(partial.owed), Counter(partial.free)
    for (user, facility), count in partial.paired.items():
        assert distance[user][facility] <= rounded.K
        places[facility] += count
        used[user] += count
    assert places == dict.fromkeys(partial.open, rounded.problem.r)
    assert all(count <= tree.vertex(user).users for user, count in used.items())
    assert Counter(state.free) == sum((Counter({away[v]: n}) for v, n in partial.free.items()), Counter())
    owed = (Counter({rounded.K - away[facility]: n}) for facility, n in partial.owed.items())
    assert Counter(state.owed) == sum(owed, Counter())
    assert state.waiting == max((away[user] for user in partial.waiting), default=None)
    assert (state.opened, state.ignored) == (len(partial.open), sum(partial.ignored.values()))


def test_forgetting_states_changes_neither_the_answer_nor_the_count(monkeypatch):
    rounded = Rounded.at(Problem(generate("path", 150, facility_share=1), 20, outliers=8), 1200, 0.02)
    monkeypatch.setattr(tuning, "QUICK_WIDTH", 32)
    whole = decide(rounded, Budget())
    monkeypatch.setattr(tuning, "FORGET_FROM", 0)
    table = profile_table.sure_pass(schedule.make_schedule(rounded, Budget()), Budget())
    assert len(table.states) < table.tally[:, KEPT].sum()
    assert whole.open
    assert table.decision() == whole


def test_a_thinned_no_stands_if_the_part_around_its_dead_end_fails(monkeypatch):
    problem = Problem(generate("path", 400, seed=2, facility_share=0.5), 5, capacity=6)
    best = int(solve(problem.tree, 5, method="exact", capacity=6, tidy=False).cost)
    monkeypatch.setattr(tuning, "QUICK_WIDTH", 4)
    monkeypatch.setattr(tuning, "TRIAL_WIDTH", 4)
    under, at_best = (schedule.make_schedule(Rounded(problem, 1.0, K), Budget()) for K in (best - 1, best))
    table = profile_table.sure_pass(under, Budget())
    assert table.thinned
    assert not table.feasible
    assert profile_table.sure_pass(at_best, Budget()).feasible


def test_a_long_path_keeps_the_outside_of_few_nodes():
    rounded = Rounded.at(Problem(generate("path", 600), 60), 3200, 0.005)
    made = schedule.make_schedule(rounded, Budget())
    assert made.top < 100 * len(made.nodes)
    assert profile_table.sure_pass(made, Budget()).feasible


def test_a_small_trees_record_is_the_probes_own_table():
    rounded = Rounded.at(Problem(generate("random", 25), 3), 400, 0.25)
    record = TableRecord(rounded, None, Budget())
    assert record.kept == decide(rounded, Budget()).states
    assert len(record.tables) == 25


def test_a_probe_counts_the_finished_tables_of_the_vertices():
    for rounded, feasible in small_questions(40):
        sizes = [len(table.states) for table in TableRecord(rounded, None, Budget()).tables]
        decision = decide(rounded, Budget())
        assert (decision.states, decision.widest) == (sum(sizes), max(sizes, default=0))
        if feasible:
            assert recurrence.decide(rounded, Budget()).states >= decision.states


def test_a_folded_vertex_counts_as_one_state():
    tree = generate("star", 100, facility_share=1)
    decision = decide(Rounded(Problem(tree, 2), 1.0, 10**6), Budget())
    assert (decision.states, decision.widest) == (100, 1)
