from dataclasses import replace
from itertools import pairwise

import pytest

from rgather import InfeasibleError, solve
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import conclusion, number
from rgather.figures.plan.answer import cost_facts
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.bracket import proven_after
from rgather.figures.search.guarantee import chain, has_chain
from rgather.figures.search.no_search import scene_without_search
from rgather.generate import generate
from rgather.samples import samples
from rgather.traces.search_plans import record_search
from tests.exhaustive import every_option, optimum

THEME = Theme()


def test_each_range_holds_the_optimum_and_each_link_of_the_chain_is_true():
    chains = 0
    for seed in range(40):
        (tree, options), epsilon = every_option(seed), (1, 0.5, 0.1)[seed % 3]
        try:
            result = solve(tree, **options, epsilon=epsilon, tidy=False)
        except InfeasibleError:
            continue
        if not result.trace:
            continue
        best = float(optimum(tree, **options))
        ranges = [proven_after(result, result.start, done) for done in range(len(result.trace) + 1)]
        assert all(low - 1e-9 <= best <= high + 1e-9 for low, high in ranges)
        assert all(a <= c <= d <= b for (a, b), (c, d) in pairwise(ranges))
        assert has_chain(result, result.start)
        values = [link.value for link in chain(result, result.start)]
        assert all(a <= b + 1e-9 for a, b in pairwise([*values, (1 + epsilon) * best]))
        assert search_scene(record_search(result), THEME).json
        chains += 1
    assert chains > 5


@pytest.mark.parametrize("variant", ["min-max", "proximity-max"])
def test_tidying_is_one_more_step_after_the_papers_own_plan(variant):
    tree = generate("random", 30, 8)
    tidied, plain = solve(tree, 2, variant), solve(tree, 2, variant, tidy=False)
    assert tidied.mean_trip < plain.mean_trip
    told, untold = (
        search_scene(record_search(result), THEME) if result.trace else scene_without_search(result, THEME)
        for result in (tidied, plain)
    )
    assert [step.tables for step in told.steps[:-1]] == [step.tables for step in untold.steps]
    last = told.steps[-1]
    assert "ours, not the paper's" in last.sentence
    assert last.facts[-1].value == f"{number(plain.mean_trip)} → {number(tidied.mean_trip)}"
    assert {frame.figure for frame in last.frames[-2:]} == {"Before tidying", "After tidying"}


@pytest.mark.parametrize("options", [{}, {"method": "exact"}, {"must_open": ["mill"]}])
def test_the_search_opens_on_the_users_plan_and_its_plain_conclusion(options):
    result = solve(samples()["valley"].tree, 65, epsilon=0.5, **options)
    scene = search_scene(record_search(result), THEME)
    last = scene.steps[-1]
    assert scene.opens_last
    assert last.sentence.startswith(conclusion(result))
    assert last.facts[0] == cost_facts(result)[0]
    notes = scene.figures[last.frames[0].figure]["layout"]["annotations"]
    assert notes[-1]["x"] == result.cost


def test_a_plan_that_tidying_changes_is_labelled():
    result = solve(samples()["valley"].tree, 65, epsilon=0.5)
    assert result.tidying.before.cost > result.cost
    papers = search_scene(record_search(result), THEME).steps[-2]
    assert papers.facts[0][:2] == ("Longest trip before tidying", number(result.tidying.before.cost))
    assert "before tidying" in papers.frames[1].layout["meta"]["title"]


@pytest.fixture(scope="module")
def valley():
    sample = samples()["valley"]
    return solve(sample.tree, **sample.settings.arguments() | {"tidy": False})


def test_a_search_that_left_the_papers_path_says_so(valley):
    def told(*trace):
        scene = search_scene(record_search(replace(valley, trace=trace)), THEME)
        return " ".join([*scene.code, *(step.sentence for step in scene.steps)])

    first, second, *rest = valley.trace
    departures = {
        "still open": told(first, second),
        "off-centre": told(replace(first, b=first.b * 1.1), second, *rest),
    }
    for words, text in departures.items():
        assert words in text
        assert words not in told(*valley.trace)
    assert "εB/9" not in departures["still open"]
    assert "(low + high) / 2" not in departures["off-centre"]


def test_the_search_asks_and_answers_each_probe(valley):
    scene = search_scene(record_search(valley), THEME)
    assert len(scene.steps) == 2 * len(valley.trace) + 3 and scene.opens_last
    for index, probe in enumerate(valley.trace):
        question, answer = scene.steps[2 * index + 1 : 2 * index + 3]
        word = "YES" if probe.feasible else "NO"
        assert question.tables[0].rows[-1][-2] == "?"
        assert answer.tables[0].rows[-1][-2:] == [
            word,
            f"≤ {1.25 * probe.b:.4g}" if probe.feasible else f"> {probe.b:.4g}",
        ]
        assert answer.sentence.startswith(word)
        assert scene.code[answer.lines[0]].strip().startswith(word)
        if probe.feasible:
            assert answer.frames[1].layout["meta"]["title"].endswith(f"longest trip {probe.cost:g}")
