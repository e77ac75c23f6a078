import re
from dataclasses import replace

import pytest

from rgather import Edge, InfeasibleError, Tree, Vertex, solve
from rgather.generate import generate
from rgather.lessons import greedy, spiders, variants
from rgather.lessons.course import COURSE
from rgather.lessons.game import attempt, game_scene
from rgather.lessons.model import SYMBOLS, Case, Unsuited
from rgather.samples import samples
from tests.exhaustive import optimum

PARTS = {f"{lesson.key}/{part.name}": part for lesson in COURSE for part in lesson.parts if part.scene}
SYMBOL = re.compile(r"(?<![\w'-])(OPT|[rkbtKPQ])(?![\w'-])|([εδ])")


def sample_case(key, **more):
    return Case(samples()[key].tree, samples()[key].settings.r, **more)


def facts(scene):
    return {fact.label: fact.value for fact in scene.steps[0].facts}


@pytest.mark.parametrize("name", PARTS)
def test_a_part_explains_every_symbol_that_it_shows_and_has_a_table(name):
    part = PARTS[name]
    scene = part.scene(sample_case(part.sample or "valley", dial=part.dial.start if part.dial else 0))
    words = [part.text, part.point, *scene.code, *(SYMBOLS[s.rstrip("=")] for s in part.symbols.split())]
    for step in scene.steps:
        words += [step.sentence, *(f"{fact.label} {fact.note}" for fact in step.facts)]
    shown = {"".join(found) for found in SYMBOL.findall(" ".join(words))}
    assert shown <= set(part.symbols.replace("=", "").split())
    assert any(step.tables for step in scene.steps)


@pytest.mark.parametrize(
    ("tree", "r"),
    [
        (Tree([Vertex("a", 2, True)], []), 2),
        (Tree([Vertex("a", 1, label="<b>*x*"), Vertex("b", 1, True)], [Edge("a", "b", 1e-7)]), 1),
        (generate("random", 70, decimals=5), 3),
    ],
    ids=["one vertex", "markup", "large"],
)
def test_every_part_shows_the_visitors_tree_or_says_why_not(tree, r):
    for part in (part for part in PARTS.values() if part.sample):
        try:
            scene = part.scene(Case(tree, r, own=True, dial=part.dial.start if part.dial else 0))
        except Unsuited:
            assert solve(tree, r).cost == 0
            continue
        labels = [text for f in scene.figures.values() for t in f["data"] for text in t.get("text", ())]
        assert scene.json and not any("<b>*x*" in str(text) for text in labels)


def test_too_few_users_is_the_solvers_own_error():
    with pytest.raises(InfeasibleError, match="has 6"):
        greedy.turns_scene(replace(sample_case("six_users"), r=7))


def test_the_trap_takes_the_real_solver_close_to_3_and_then_lets_go():
    ratios = [facts(greedy.trap_scene(sample_case("valley", dial=gap)))["Ratio"] for gap in (5, 9.9, 10.5)]
    assert ratios == ["2.5 ×", "2.99 ×", "1 ×"]
    assert optimum(greedy.trap(9.9), 2) == 10


def test_the_hard_spiders_table_grows_with_each_leg_and_the_lines_does_not():
    rows = spiders.growth_scene(sample_case("spider", dial=8)).steps[0].tables[0].rows
    spider, line = ([int(row[column]) for row in rows] for column in (1, 2))
    assert spider == sorted(set(spider))
    assert spider[-1] > 10 * max(line)


def test_the_game_tells_too_many_a_detour_and_the_optimum_apart():
    case = sample_case("valley")
    goal = case.solve()

    def played(*opened):
        plan = attempt(case.problem, opened)
        return game_scene(goal, opened, plan, plan and plan.cost, case.theme).steps[0]

    assert "400 users" in played("school", "mill", "barn", "lodge").sentence
    assert "is short of users" in played("mill", "barn", "lodge").sentence
    assert played(*goal.open).facts[1].note == "✓ Optimal"


@pytest.mark.parametrize("k", [2, 5, 6, 12])
def test_published_labels_hold_k_people_and_are_true_of_them(k):
    tree = samples()["anonymity"].tree
    jobs = {vertex.name: vertex.users for vertex in tree.vertices if vertex.users}
    published = {label: int(people) for label, people in variants.published(solve(tree, k)).rows}
    assert sum(published.values()) == tree.users
    assert all(k <= people <= jobs.get(label, tree.users) for label, people in published.items())
