import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from rgather import Edge, Tree, Vertex
from rgather.figures.base.theme import Theme
from tests.browser.accessibility import serious_faults

LABELS = ["</script><img src=x>", "<b>*x*", "<!--<script>"]
PAPER = "graph => graph._fullLayout.paper_bgcolor"


@pytest.mark.browser
def test_the_commands_handout_steps_offline_in_dark_and_light_and_on_paper(browser, tmp_path):
    vertices = [Vertex(f"v{i}", 1, True, label=label) for i, label in enumerate([*LABELS, "d"])]
    tree = Tree(vertices, [Edge(f"v{i}", f"v{i + 1}", 1.3 + i) for i in range(3)], name="</title><b>*x*")
    (tmp_path / "tree.json").write_text(json.dumps(tree.to_dict()))
    command = [sys.executable, "-m", "rgather", "solve", "tree.json", "-r", "2", "--html", "out.html"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    address, events = (tmp_path / "out.html").as_uri(), []
    with browser.new_context(offline=True, color_scheme="dark", reduced_motion="reduce") as context:
        page = context.new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", events.append)
        page.on("console", lambda message: message.type == "error" and events.append(message.text))
        page.goto(address)
        search, rounding, clusters = (page.locator(f"#{name}") for name in ("search", "rounding", "clusters"))
        graph = clusters.locator(".rg-graph").first
        expect(page.locator(".rg-player[data-step]")).to_have_count(4)
        expect(page.locator("h1")).to_have_text(tree.name)
        for label in LABELS:
            expect(graph).to_contain_text(label)
        expect(page.locator("main img, main b")).to_have_count(0)
        assert graph.evaluate(PAPER) == Theme(dark=True).colour("paper")

        expect(search.locator("[aria-live]")).to_contain_text("ours, not the paper's")
        search.get_by_role("button", name="First step").click()
        search.get_by_role("button", name="Next step").click()
        expect(search.locator("[aria-live]")).to_contain_text("Probe 1 asks")
        # The arrow keys go to the player that is in view.
        page.get_by_role("link", name="Rounding").click()
        page.keyboard.press("ArrowLeft")
        expect(rounding.locator(".rg-player")).to_have_attribute("data-step", "3")
        first = rounding.locator(".rg-facts").inner_text()
        rounding.get_by_label("Probe").select_option(index=1)
        assert rounding.locator(".rg-facts").inner_text() != first
        assert serious_faults(page) == []

        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        expect(search.locator(".transcript li").last).to_be_visible()
        assert graph.evaluate(PAPER) == Theme().colour("paper")
        page.emulate_media(media="screen", color_scheme="light")
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        expect(search.locator(".rg-player")).to_have_attribute("data-step", "1")
        assert serious_faults(page, colours_only=True) == []
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert events == [address]
