"""What the walks say of users and facilities, checked against the tree."""

from collections import Counter

import pytest

from rgather import InfeasibleError, solve
from rgather.figures.base.theme import Theme
from rgather.figures.table.board import in_steps
from rgather.figures.table.sentences import reason_sentence, unmarked_notes
from rgather.figures.table.told_state import told_state
from rgather.figures.table.tree_picture import SETTLED
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.plain_table import plain_tables, record_join
from tests.exhaustive import all_distances, small_tree
from tests.figures.table.walks import drawn, step_at, texts, walk

LIGHTHOUSE = samples()["outlier"].tree


def records(**options):
    """The tables of the first probes, on two samples and on small random trees."""
    cases = [(LIGHTHOUSE, 4), (samples()["valley"].tree, 100), *((small_tree(seed), 2) for seed in range(25))]
    for tree, r in cases:
        try:
            result = solve(tree, r, tidy=False, **options)
        except InfeasibleError:
            continue
        for probe in result.trace[:3]:
            yield TableRecord(Rounded.of(result.problem, probe), None, Budget())


def drops(record):
    examples = [drop for table in record.tables for drop in table.examples]
    return examples + list(record.dead_end.examples if record.dead_end else ())


def paired_by(partial, side):
    totals = Counter()
    for pair, users in partial.paired.items():
        totals[pair[side]] += users
    return totals


@pytest.mark.parametrize("options", [{"outliers": 1}, {"outliers": 3}, {"outliers": 2, "capacity": 4}])
def test_no_user_of_a_state_is_more_than_one_of_free_paired_and_left_out(options):
    with_left_out = 0
    for record in records(**options):
        tree = record.rounded.problem.tree
        kept = [state for table in record.tables for state in table.states]
        for recorded in kept + [drop.state for drop in drops(record)]:
            state, partial = told_state(record, recorded)
            roles = Counter(partial.free) + Counter(partial.ignored) + paired_by(partial, side=0)
            assert all(users <= tree.vertex(home).users for home, users in roles.items())
            assert sum(state.free.values()) == sum(partial.free.values())
            if "capacity" not in options and recorded in kept:
                assert sum(partial.ignored.values()) == state.ignored
            with_left_out += bool(partial.ignored)
    assert with_left_out > 10


def test_left_out_users_whom_the_tree_does_not_mark_are_paired_and_the_page_says_so():
    explained = 0
    for seed in range(25):
        try:
            result = solve(small_tree(seed), 2, tidy=False, outliers=3, capacity=2)
        except InfeasibleError:
            continue
        for place, probe in enumerate(result.trace[:3]):
            record = TableRecord(Rounded.of(result.problem, probe), None, Budget())
            for state in (state for table in record.tables for state in table.states):
                told = told_state(record, state)
                if sum(told.partial.ignored.values()) == state.ignored:
                    assert unmarked_notes(told) == []
                    continue
                missing = Counter(record.partial_solution(state).ignored) - Counter(told.partial.ignored)
                assert missing.total() == told.unmarked
                assert missing <= paired_by(told.partial, side=0)
                (note,) = unmarked_notes(told)
                options = step_at(walk(result, place).scene, state.vertex).menu.options
                assert any(note in option.notes for option in options)
                explained += 1
    assert explained


def test_a_join_never_counts_a_left_out_user_as_free():
    result = solve(LIGHTHOUSE, 4, outliers=1)
    rounded = Rounded.of(result.problem, result.trace[0])
    tables = plain_tables(rounded, Budget(), prune=True)
    tree = rounded.tree
    for v in range(len(tree)):
        for row in record_join(rounded, tables, v, prune=True).stages[-1]:
            free = sum(group.number for group in row.state.free)
            assert free + row.state.ignored <= tree.users[tree.subtree(v)].sum()


@pytest.mark.parametrize("variant", ["min-max", "min-sum"])
def test_those_whom_the_plan_leaves_out_are_named_so_and_never_drawn_as_settled(variant):
    result = solve(LIGHTHOUSE, 4, variant, outliers=1)
    [(home, _)] = result.ignored
    yes = [probe.feasible for probe in result.trace].index(True) if result.trace else 0
    scene = walk(result, yes).scene
    for vertex in (home, LIGHTHOUSE.root):
        step = step_at(scene, vertex)
        traces = drawn(scene, step, step.menu.options[step.menu.chosen])
        name = LIGHTHOUSE.vertex(home).name
        assert [text for text in texts(traces) if name in text] == [name]
        assert "<b>1 left out</b>" in texts(traces)
        targets = next(trace for trace in traces if "customdata" in trace)
        place = targets["customdata"].index(["vertex", home])
        users = next(trace for trace in traces if isinstance(trace.get("marker", {}).get("color"), list))
        colours = dict(zip(zip(users["x"], users["y"], strict=True), users["marker"]["color"], strict=True))
        assert (
            colours[targets["x"][place], targets["y"][place]]
            == Theme().colour("muted")
            != Theme().colour(SETTLED)
        )


def test_too_few_users_names_every_facility_whose_places_it_counts():
    sizes = set()
    for record in records():
        rounded = record.rounded
        steps = all_distances(in_steps(rounded))
        for drop in drops(record):
            reason = drop.reason
            if reason.cause != "unfilled" or reason.within < 0:
                continue
            partial = record.partial_solution(drop.state)
            here = steps[drop.state.vertex]
            short = {site: rounded.problem.r - paired_by(partial, side=1)[site] for site in partial.open}
            counted = {site for site in short if short[site] and rounded.K - here[site] <= reason.within}
            assert sum(short[site] for site in counted) == reason.needed > reason.available
            sentence = reason_sentence(drop, rounded.tree.ids, lambda site: f"«{site}»")
            assert {site for site in partial.open if f"«{site}»" in sentence} == counted
            sizes.add(len(counted))
    assert {1, 2} <= sizes
