import re

from rgather.lessons.course import (
    table,
)
from tests.lessons.helpers import drawn, on_screen, scene_of, stated


def test_the_table_lesson_draws_a_pairing_before_it_is_needed_and_ends_a_yes_with_its_plan():
    scene = scene_of("table/States")
    shown = [on_screen(scene, step) for step in scene.steps]
    assert ["━ Paired" in text for text in shown] == [False] * 5 + [True, False]
    assert "3 users paired" in shown[5] and "Owed places (Q)" not in shown[0]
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
