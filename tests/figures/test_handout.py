import json
import re

import pytest

from rgather import Tree, Vertex, solve
from rgather.figures.base.theme import Theme
from rgather.handout import handout_html
from rgather.samples import samples

TREE = samples()["six_users"].tree


def scenes(html):
    return [
        json.loads(text)["name"] for text in re.findall(r'<script type="application/json">([^<]*)<', html)
    ]


def test_the_ptas_has_a_rounding_for_each_probe_and_states_its_options():
    result = solve(TREE, 2, outliers=1, max_open=2)
    html = handout_html(result)
    assert scenes(html) == ["tree", "search", *["rounding"] * len(result.trace), "clusters"]
    assert "Up to 1 user may be left out. At most 2 facilities may open." in html
    pinned = handout_html(solve(TREE, 2, must_open=["b"], capacity=4))
    assert "B must open. No facility may serve more than 4 users." in pinned


@pytest.mark.parametrize(
    ("tree", "options", "second"),
    [
        (TREE, {"method": "exact"}, "search"),
        (TREE, {"method": "three-approx"}, "search"),
        (TREE, {"variant": "min-sum"}, "flows"),
        (TREE, {"variant": "proximity-max"}, "regions"),
        (TREE, {"variant": "proximity-sum"}, "regions"),
        (Tree([Vertex("a", 2, True)], []), {}, "overview"),
    ],
)
def test_a_run_without_rounding_says_so_and_shows_what_it_has(tree, options, second):
    html = handout_html(solve(tree, 2, **options))
    assert scenes(html) == ["tree", second, "clusters"]
    assert "There is no rounding here" in html


@pytest.mark.browser
def test_the_figures_are_ready_for_paper_before_any_promise_is_kept(browser):
    """Firefox copies the page straight after it has sent the event."""
    with browser.new_context(offline=True, color_scheme="dark") as context:
        page = context.new_page()
        page.set_content(handout_html(solve(TREE, 2)))
        page.wait_for_selector("#clusters .rg-player[data-step]")
        looks = page.evaluate("""() => {
            dispatchEvent(new Event('beforeprint'));
            return [...document.querySelectorAll('.rg-graph')].map(({_fullLayout, clientWidth}) =>
                [_fullLayout.paper_bgcolor, _fullLayout.width - clientWidth]);
        }""")
    assert {tuple(look) for look in looks} == {(Theme().colour("paper"), 0)}
