"""The player by itself, in a plain page."""

import json
from importlib.resources import files

import pytest

from rgather import sample, solve
from rgather.figures.base.scene import player_css, player_js
from rgather.figures.base.theme import Theme
from rgather.figures.plan.answer import clusters_scene
from rgather.figures.plan.compare import methods_scene, side_by_side_scene
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.rounding import rounding_scene
from rgather.traces.search_plans import record_search
from tests.figures.phylogeny import phylogeny

pytestmark = pytest.mark.browser

CLIPPED_NUMBERS = """() => [...document.querySelectorAll('.rg-graph text')].filter(text => {
    const box = text.getBoundingClientRect(), graph = text.closest('.rg-graph').getBoundingClientRect();
    const sticksOut = box.left < graph.left - 1 || box.right > graph.right + 1;
    return /\\d/.test(text.textContent) && box.width && sticksOut;
}).map(text => text.textContent)"""
OVERLAPPING_NAMES = """() => {
    const names = [...document.querySelectorAll('.textpoint text')]
        .map(t => [t.textContent, t.getBoundingClientRect()]);
    const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    return names.flatMap(([one, a], i) => names.slice(0, i)
        .filter(([, b]) => shared(a, b, 'left', 'right') > 2)
        .filter(([, b]) => shared(a, b, 'top', 'bottom') > 2)
        .map(([other]) => [one, other]));
}"""


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_context(offline=True, reduced_motion="reduce") as context:
        page = context.new_page()
        page.set_content('<body style="margin: 0 16px"><main></main><button role="tab">Tab</button><input>')
        page.add_style_tag(content=player_css())
        page.add_script_tag(
            content=files("plotly").joinpath("package_data", "plotly.min.js").read_text("utf-8")
        )
        page.add_script_tag(
            content=player_js() + "window.player = new Player(document.querySelector('main'), Plotly)"
        )
        yield page


@pytest.fixture(scope="module")
def plan():
    return solve(sample("valley"), 65, epsilon=0.5, capacity=1200)


def show(page, scene, step=None, width=1280, height=None):
    page.set_viewport_size({"width": width, "height": 720})
    page.evaluate(
        """async ([scene, step, height]) => {
            player.fit(height);
            await player.load(JSON.parse(scene), step, false);
            await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
            await Promise.all(player.plots.map(plot => plot.queue));
        }""",
        [scene.json, step, height],
    )


def test_no_number_is_clipped_on_a_phone(page, plan):
    theme = Theme()
    search = search_scene(record_search(plan), theme)
    others = [solve(sample("valley"), 65, method=method) for method in ("three-approx", "ptas", "exact")]
    shown = [
        (search, len(search.steps) - 3),
        (search, None),
        (rounding_scene(plan, 0, theme), None),
        (clusters_scene(plan, theme), None),
        (methods_scene(*others, theme), None),
        (side_by_side_scene(plan, others[0], ("A very long name for the first plan", "b"), theme), None),
    ]
    for scene, step in shown:
        show(page, scene, step, width=390)
        assert page.evaluate(CLIPPED_NUMBERS) == [], scene.name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_player_fills_the_height_that_it_is_given(page, plan):
    theme = Theme(size=1.35)
    for scene in (
        search_scene(record_search(plan), theme),
        rounding_scene(plan, 0, theme),
        clusters_scene(plan, theme),
    ):
        show(page, scene, height=540)
        for part in (".rg-player", ".rg-side"):
            assert page.locator(part).evaluate("node => node.scrollHeight <= node.clientHeight"), (
                scene.name,
                part,
            )
        assert page.locator(".rg-player").bounding_box()["height"] == 540
        assert sum(graph.bounding_box()["height"] for graph in page.locator(".rg-main .rg-graph").all()) > 350


def test_keys_step_from_anywhere_but_a_field_and_then_leave(page, plan):
    scene = rounding_scene(plan, 0, Theme())
    last = len(scene.steps) - 1
    show(page, scene, last - 1)
    page.evaluate("() => { window.left = []; player.onLeave = way => left.push(way); }")

    def press(key):
        page.keyboard.press(key)
        return json.loads(page.evaluate("JSON.stringify([player.step, left])"))

    page.locator("body > input").focus()
    assert press("ArrowRight") == [last - 1, []]
    page.get_by_role("tab").focus()
    assert press("ArrowRight") == [last, []]
    assert press("PageDown") == [last, [1]]
    show(page, clusters_scene(plan, Theme()))
    assert press("PageUp") == [0, [1, -1]]


def test_two_large_plans_have_no_names_over_each_other(page):
    tree = phylogeny(150)
    show(page, side_by_side_scene(solve(tree, 6), solve(tree, 9, "min-sum"), ("a", "b"), Theme()))
    assert page.locator(".textpoint text").count() > 10
    assert page.evaluate(OVERLAPPING_NAMES) == []
