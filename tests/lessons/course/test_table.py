import re

import pytest

from rgather import solve
from rgather.lessons.course import (
    table,
)
from rgather.lessons.course.table import pairing
from rgather.lessons.model import Case
from rgather.samples import samples
from tests.exhaustive import all_distances, optimum, small_tree
from tests.lessons.helpers import drawn, sample_case, scene_of, stated


def states_shown(step):
    """Each strip's name, whether it has hollow users, and its reach, from the step's own table."""
    return [(name, bool(waiting), int(reach or -1)) for name, _, waiting, _, reach, _ in step.tables[0].rows]


def test_dominance_says_of_the_reach_only_what_its_picture_shows():
    claims = set()
    cases = [(samples()["six_users"].tree, 3), *((small_tree(seed), 2) for seed in range(60))]
    for tree, r in cases:
        if tree.users < r or not optimum(tree, r):
            continue
        step = table.dominance_scene(Case(tree, r, own=True)).steps[0]
        if len(step.frames) < 3:
            continue
        (_, worse_waits, worse_reach), (_, better_waits, better_reach) = states_shown(step)
        assert ("reaches as far" in step.sentence) == (better_reach >= max(0, worse_reach))
        assert ("is shorter" in step.sentence) == (better_reach < worse_reach)
        assert worse_waits or (better_reach >= worse_reach and not better_waits)
        claims.add(better_reach < worse_reach)
    assert claims == {True, False}


def test_both_pairings_of_the_swap_keep_every_trip_within_the_limit():
    distance = all_distances(pairing.EXAMPLE)
    notes = [row[-1] for row in scene_of("table/Pairing").steps[-1].tables[0].rows]
    plans = [set(re.findall(r"(\w+) to (\w+)", note)) for note in notes]
    assert plans == [{("Ada", "Hall"), ("Ben", "Mill")}, {("Ben", "Hall"), ("Ada", "Mill")}]
    assert all(distance[home][site] <= pairing.K for plan in plans for home, site in plan)
    # Ben's users fit Hall's places through Top, and no farther up.
    assert distance["Ben"]["Top"] + distance["Top"]["Hall"] == pairing.K
    [_, (_, free_at_top, _, owed_at_top, *_)] = scene_of("table/Pairing").steps[1].tables[0].rows
    assert (free_at_top, owed_at_top) == (f"2 of Ada at {distance['Ada']['Top']}", "")


@pytest.mark.parametrize("epsilon", [0.1, 1.0])
def test_the_states_are_counted_for_the_real_k_and_fall_behind_the_sets_of_facilities(epsilon):
    scene = table.counting_scene(sample_case("valley", dial=epsilon))
    K = solve(samples()["valley"].tree, 100, epsilon=epsilon).trace[0].K
    assert [fact.value for fact in scene.steps[0].facts[:2]] == [str(K), str(2 * K + 2)]
    sets, states = scene.figures["growth"]["data"]
    assert [int(digits) + 1 for digits in states["y"]] == [
        len(str((n + 1) ** (2 * K + 2))) for n in states["x"]
    ]
    assert sets["y"][0] < states["y"][0] and sets["y"][-1] > states["y"][-1]


def test_a_yes_ends_with_its_plan():
    yes = scene_of("table/A YES")
    assert "Open: Mill" in yes.figures[yes.steps[-1].frames[0].figure]["layout"]["meta"]["description"]


def test_the_tables_states_can_be_read_off_the_picture():
    def below(question, top):
        """Each vertex's users and its steps from `top`, by the figure's own table."""
        found = {}
        for name, users, _, above, length, _ in question.scene.steps[0].tables[0].rows:
            if name == top or above in found:
                found[name] = int(users), 0 if name == top else found[above][1] + int(length)
        return found

    for _, question, _ in drawn(table.free_users, 12):
        rows = below(question, re.search(r"subtree of (\w+)", question.prompt)[1]).values()
        P = {steps: sum(n for n, other in rows if other == steps) for users, steps in rows if users}
        assert question.right == [", ".join(f"{P[steps]} at {steps}" for steps in sorted(P))]
    for _, question, _ in drawn(table.owed_reach, 12):
        top, facility = re.search(r"state at (\w+) has opened (\w+)", question.prompt).groups()
        assert question.right == [str(stated(question, "K") - below(question, top)[facility][1])]
