import json
import re
from dataclasses import replace
from functools import cache

import pytest

from rgather import Edge, InfeasibleError, Tree, Vertex, solve
from rgather.figures.base.notation import SYMBOLS
from rgather.generate import generate
from rgather.lessons import greedy, variants
from rgather.lessons.course import COURSE
from rgather.lessons.game import attempt, game_scene
from rgather.lessons.model import Case, Unsuited
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from tests.exhaustive import optimum

PARTS = {
    f"{lesson.key}/{part.name}": part for lesson in COURSE for part in lesson.parts if callable(part.scene)
}
SYMBOL = re.compile(r"(?<![\w'-])(OPT|[rkbtKPQ])(?![\w'-])|([εδ])")
NUMBER = re.compile(r"(?<![\w/.])\d+(?:,\d{3})*(?:\.\d+)?(?![\w/])")
# What a sentence counts, and how to count the same in the step's last table.
COUNTED = {
    r"(\d+) (?:clusters?|subsets|limits)\b": lambda rows: sum(r[0] != "Left out" for r in rows),
    r"(?:table has|keeps|leaves) (\d+)(?: of \d+)? states?": lambda rows: sum("✕" not in r[-1] for r in rows),
    r"(\d+) states? pass": lambda rows: sum("✓" in r[-1] for r in rows),
    r"(\d+) states? (?:is|are) kept": len,
    r"(\d+) answers remain": lambda rows: sum(r[1] == "allowed" for r in rows),
    r"(\d+) groups?": len,
}
# Settings, and the count of moved users, which the comparison's own tests check.
GIVEN = re.compile(r"1 \+|\b[rk]\s=\s\d+|\d+ of \d+ users end up elsewhere")


def sample_case(key, **more):
    return Case(samples()[key].tree, samples()[key].settings.r, **more)


@cache
def scene_of(name):
    part = PARTS[name]
    return part.scene(sample_case(part.sample or "valley", dial=part.dial.start if part.dial else 0))


def numbers(text):
    return {found.replace(",", "") for found in NUMBER.findall(text)}


def on_screen(scene, step):
    """All that a step prints beside its sentence, without tooltips and coordinates."""
    texts = [text for fact in step.facts for text in fact[:3]]
    texts += [cell for table in step.tables for row in table.rows for cell in row]
    for option in step.menu.options if step.menu else ():
        texts += [option.title, option.text, *option.notes]
    for frame in step.frames:
        figure = scene.figures[frame.figure]
        layout = figure["layout"]
        texts += [note["text"] for note in layout.get("annotations", ())]
        texts += [layout["meta"]["description"], json.dumps(frame.layout.get("meta"), ensure_ascii=False)]
        for trace in (*figure["data"], *frame.traces.values()):
            texts += trace.get("text", ())
    return " ".join(texts)


def facts(scene):
    return {fact.label: fact.value for fact in scene.steps[0].facts}


@pytest.mark.parametrize("name", PARTS)
def test_a_part_explains_every_symbol_that_it_shows_and_has_a_table(name):
    part = PARTS[name]
    scene = scene_of(name)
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


def test_best_or_rests_lit_trip_is_the_need_and_its_three_hops_reach_an_open_facility():
    *turns, plan, hops = scene_of("greedy/Step by step").steps
    rooted = rooted_form(samples()["valley"].tree)
    place = {vertex.name: v for v, vertex in enumerate(rooted.vertices)}
    for step in turns:
        ends = [place[name] for name in step.facts[0].note.removeprefix("In yellow: ").split(" to ")]
        assert float(rooted.real(rooted.distance(*ends))) == pytest.approx(float(step.facts[0].value))
    lengths = [float(length) for *_, length in hops.tables[0].rows]
    assert len(lengths) == 3 and max(lengths) <= float(turns[0].facts[0].value)
    assert sum(lengths) == pytest.approx(float(plan.facts[0].value))


def test_the_table_lesson_draws_a_pairing_before_it_is_needed_and_ends_a_yes_with_its_plan():
    scene = scene_of("table/States")
    shown = [on_screen(scene, step) for step in scene.steps]
    assert ["━ Paired" in text for text in shown] == [False] * 5 + [True, False]
    assert "3 users paired" in shown[5] and "Owed places (Q)" not in shown[0]
    yes = scene_of("table/A YES")
    assert "Open: Mill" in yes.figures[yes.steps[-1].frames[0].figure]["layout"]["meta"]["description"]


def test_the_game_tells_too_many_a_detour_and_the_optimum_apart():
    case = sample_case("valley")
    goal = case.solve()

    def played(*opened):
        plan = attempt(case.problem, opened)
        return game_scene(goal, opened, plan, plan and plan.cost, case.theme).steps[0]

    assert "400 users" in played("school", "mill", "barn", "lodge").sentence
    assert "is short of users" in played("mill", "barn", "lodge").sentence
    assert played(*goal.open).facts[1].note == "✓ Optimal"


def test_anonymitys_sentence_is_its_table_and_a_larger_k_publishes_no_more_labels():
    jobs = {vertex.name: vertex.users for vertex in samples()["anonymity"].tree.vertices}
    labels = []
    for step in variants.anonymity_scene(sample_case("anonymity")).steps:
        k, groups, smallest = map(int, re.findall(r"\d+", step.sentence)[:3])
        rows = step.tables[0].rows
        sizes = [int(people) for _, people, _ in rows]
        assert (groups, smallest, sum(jobs.values())) == (len(rows), min(sizes), sum(sizes))
        assert all(k <= int(people) <= (jobs[label] or sum(sizes)) for _, people, label in rows)
        labels.append(len({label for *_, label in rows}))
        assert labels[-1] == groups or f"share {labels[-1]} label" in step.sentence
    assert len(labels) > 3 and labels == sorted(labels, reverse=True)


@pytest.mark.parametrize("name", PARTS)
def test_a_steps_sentence_agrees_with_its_table_and_figure(name):
    scene, dial = scene_of(name), PARTS[name].dial
    factors = {f"{1 + share * dial.start:g}" for share in (0.5, 1)} if dial else set()
    for step in scene.steps:
        shown, sentence = on_screen(scene, step), step.sentence
        for pattern, counted in COUNTED.items():
            for found in re.findall(pattern, sentence):
                assert int(found) == counted(step.tables[-1].rows), sentence
            sentence = re.sub(pattern, "", sentence)
        # A correction's sentence states its example's own numbers.
        if not name.startswith("paper/"):
            assert numbers(GIVEN.sub("", sentence)) <= numbers(shown) | factors, step.sentence


def test_a_term_is_taught_in_bold_before_or_where_it_is_first_used():
    terms = ["optimum", "Best-or-Rest", "NP-hard", "the paper", "probe", "oracle", "grid", "state", "table"]
    untaught = {*terms, "joined", "dominate", "pruning", "spider", "reduction", "outliers", "proximity"}
    for lesson in COURSE:
        for part in lesson.parts:
            text = f"{part.text} {part.point}"
            untaught -= {term for term in untaught if re.search(rf"\*\*{term}s?\*\*", text)}
            if callable(part.scene):
                scene = scene_of(f"{lesson.key}/{part.name}")
                text += " ".join([*scene.code, *(step.sentence for step in scene.steps)])
            assert not [term for term in untaught if re.search(rf"\b{term}", text)], part.name
    assert not untaught


def test_released_links_find_their_parts_under_the_same_keys():
    keys = {
        (lesson.key, part.name): part.key or str(place)
        for lesson in COURSE
        for place, part in enumerate(lesson.parts)
    }
    assert len({(lesson, key) for (lesson, _), key in keys.items()}) == len(keys)
    released = {"oracle": ["The promise", "The search"], "rounding": ["The wrong way", "Snap to the grid"]}
    for lesson, names in (released | {"table": ["A YES", "A NO"]}).items():
        assert [keys[lesson, name] for name in names] == ["0", "1"]
    assert ("spiders", "A hard spider") in keys
