import json
from itertools import combinations

import pytest
from playwright.sync_api import expect

from rgather import Tree
from rgather.figures.base.theme import Theme
from rgather.generate import generate
from rgather.samples import samples
from tests.browser.driver import Server

pytestmark = pytest.mark.browser

RANGE = "graph => graph._fullLayout.xaxis.range"
PAPER = "graph => graph._fullLayout.paper_bgcolor"
LABEL_BOXES = """graph => [...graph.querySelectorAll('.textpoint text')]
    .filter(text => /[a-z]/.test(text.textContent)).map(text => text.getBoundingClientRect().toJSON())"""


def overlap(a, b, slack=3):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > slack and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > slack


def play_and_pause(visitor):
    """Both presses come at one instant, so that the step does not depend on the clock."""
    button = visitor.player.get_by_role("button", name="Play")
    button.evaluate("button => { button.focus(); button.click(); button.click() }")
    return visitor.settle()


def test_the_first_screen_in_dark_and_light_and_its_figure_files(visit):
    visitor = visit(color_scheme="dark")
    assert visitor.figure(PAPER) == Theme(dark=True).colour("paper")
    visitor.page.emulate_media(color_scheme="light")
    expect(visitor.player).to_have_attribute("data-theme", "light")
    assert visitor.settle().figure(PAPER) == Theme().colour("paper")
    expect(visitor.main.get_by_role("link", name="3 · Clusters")).to_be_in_viewport(ratio=1)
    expect(visitor.page.get_by_role("button", name="Deploy")).to_have_count(0)
    boxes = visitor.figure(LABEL_BOXES)
    assert len(boxes) == len(samples()["valley"].tree.vertices)
    assert not any(overlap(*pair) for pair in combinations(boxes, 2))
    assert b"Harbour" in visitor.download("Save as SVG")
    assert visitor.download("Save as PNG").startswith(b"\x89PNG")


def test_stepping_keeps_the_zoom_the_figure_and_the_step(visit):
    visitor = visit("/search")
    assert "ours, not the paper's" in visitor.sentence
    assert play_and_pause(visitor).step == 0
    visitor.page.keyboard.press("End")
    assert visitor.settle().step > 3
    visitor.page.keyboard.press("Home")
    assert visitor.settle().step == 0
    whole = visitor.figure(RANGE, 1)
    zoomed = visitor.press("Zoom in").figure(RANGE, 1)
    assert zoomed != whole
    visitor.figure("graph => { graph.querySelector('.main-svg').dataset.same = 'yes' }", 1)
    visitor.press("Next step").page.keyboard.press("ArrowRight")
    assert visitor.settle().step == 2
    assert visitor.sentence.startswith("YES")
    expect(visitor.player.locator(".rg-code [aria-current]")).to_contain_text("YES")
    assert visitor.figure(RANGE, 1) == zoomed
    assert visitor.figure("graph => graph.querySelector('.main-svg').dataset.same", 1) == "yes"
    assert visitor.go("Rounding").select("Root", "Mill").press("First step").sentence.count("Mill") == 1
    assert visitor.go("Search").step == 2
    assert play_and_pause(visitor).step == 3


def test_a_click_singles_out_a_cluster_and_the_files_download(visit):
    visitor = visit("/clusters")
    assert visitor.click_marker("vertex", "orchard").sentence.startswith("School serves")
    assert "3 clusters" in visitor.click_marker("vertex", "orchard").sentence
    visitor.page.get_by_role("button", name="Download").click()
    assert b"orchard,school" in visitor.download("Assignment as CSV")
    assert b'id="rounding"' in visitor.download("Hand-out")
    assert json.loads(visitor.download("Result as JSON"))["cost"] == float(visitor.fact("Longest trip"))
    assert Tree.from_dict(json.loads(visitor.download("Tree as JSON"))) == samples()["valley"].tree


def test_an_upload_is_solved_a_bad_one_is_refused_and_nobody_else_sees_either(visit):
    visitor = visit().type("r, the fewest", 2)
    visitor.upload("*mine* :smile: www.a.example.txt", "(('<b>*x*':1,b:1):5,(c:2,d:2):5);")
    assert visitor.fact("Longest trip") == "2"
    expect(visitor.player.locator(".rg-graph")).to_contain_text("<b>*x*")
    expect(visitor.main.get_by_text("*mine*")).to_contain_text("smile")
    expect(visitor.main.locator("a[href*=example]")).to_have_count(0)
    visitor.upload("broken.nwk", "((a:1,b:1);")
    expect(visitor.sidebar).to_contain_text("The current tree stays.")
    assert visitor.fact("Longest trip") == "2"
    # A bare address starts another session, while the server still holds this one.
    expect(visitor.open("/").player).to_contain_text("Harbour")


def test_a_long_run_outlives_a_change_of_page_and_stops_with_its_best_plan(visit):
    visitor = visit().type("r, the fewest", 15).select("Minimise", "min-sum")
    visitor.upload("hard.json", json.dumps(generate("random", 500, facility_share=0.5).to_dict()))
    visitor.sidebar.get_by_text("More options").click()
    visitor.settle().pick("Method", "Integer program")
    expect(visitor.main.get_by_role("progressbar")).to_be_visible(timeout=30_000)
    visitor.page.get_by_role("link", name="Clusters", exact=True).click()
    expect(visitor.main).to_contain_text("Who goes where")
    visitor.main.get_by_role("button", name="Stop").click()
    expect(visitor.settle().main).to_contain_text("it was asked to stop")
    expect(visitor.player).to_contain_text("Proven lower bound")


def test_a_deep_link_works_on_a_cold_server_on_a_phone_and_with_plotlys_own_script(visit, profile, tmp_path):
    with Server(tmp_path) as cold:
        bundled = f"{cold.url}/**/PlotlyChart.*.js"
        profile.route(bundled, lambda route: route.abort())
        visitor = visit("/rounding", cold.url, width=390)
        profile.unroute(bundled)
        assert visitor.page.locator("script[src$='plotly.min.js']").count() == 1
        assert visitor.main.evaluate("main => main.scrollWidth") <= 390
        expect(visitor.page.get_by_role("button", name="Share")).to_be_in_viewport(ratio=1)
        assert "true tree" in visitor.press("First step").sentence
        visitor.close()
