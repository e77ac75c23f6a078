"""Present on a projector of 1280 x 720."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

PROJECTOR = {"width": 1280, "height": 720}
HIDDEN_PIXELS = "node => node.scrollHeight - node.clientHeight"


def assert_fits(visitor):
    assert visitor.main.evaluate(HIDDEN_PIXELS) == 0, visitor.page.title()
    expect(visitor.player.locator(".rg-graph").first).to_be_in_viewport(ratio=0.99)
    assert visitor.figure("graph => graph.clientHeight") > 60


def test_no_page_scrolls(visit):
    visitor = visit("/?present=true", **PROJECTOR)
    assert_fits(visitor)
    for title in ("Tree", "Search", "Rounding", "Table", "Clusters", "Compare"):
        assert_fits(visitor.go(title))


def test_the_keys_step_and_go_on_after_a_click_on_a_tab_with_the_takeaway_and_next_in_view(visit):
    visitor = visit("/learn?present=true", **PROJECTOR).select("Lesson", "2")
    tabs = visitor.main.get_by_role("radio")
    tabs.nth(1).click()
    visitor.settle()
    tabs.first.click()
    steps = int(visitor.settle().player.get_by_role("slider").get_attribute("max")) + 1
    assert steps > 1
    for step in range(steps):
        assert visitor.step == step
        assert_fits(visitor)
        for key in ("point", "go-next"):
            expect(visitor.main.locator(f".st-key-{key}")).to_be_in_viewport(ratio=0.99)
        visitor.page.keyboard.press("PageDown" if step else "ArrowRight")
        visitor.settle()
    expect(tabs.nth(1)).to_be_checked()
    visitor.page.keyboard.press("ArrowLeft")
    expect(tabs.first).to_be_checked()
