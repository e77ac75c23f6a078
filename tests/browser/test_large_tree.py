import json
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.figures.phylogeny import phylogeny

NAMES = "graph => [...graph.querySelectorAll('.textpoint text')].map(text => text.textContent)"
ROWS_NAMED = f"""rows => ({NAMES})(document.querySelector('.rg-graph'))
    .filter(name => /^Species \\d+$/.test(name)).length >= rows"""


@pytest.mark.browser
def test_an_outline_names_the_rows_that_are_scrolled_to_and_is_saved_as_shown(visit):
    visitor = visit("/clusters").select("Minimise", "min-sum")
    visitor.upload("dated.json", json.dumps(phylogeny(1300).to_dict()))
    page, figure = visitor.page, visitor.player.locator(".rg-plot").first
    expect(figure).to_contain_text("of 2,599 vertices are drawn")
    visitor.press("Name every row").press("Full window")
    assert figure.bounding_box()["width"] == 1366
    figure.locator(".rg-scroller").evaluate("scroller => scroller.scrollTo(0, 9000)")
    expect(figure).to_contain_text("Rows 601 to")
    last = int(re.search(r"Rows 601 to (\d+) of 1,300", figure.inner_text())[1])
    page.wait_for_function(ROWS_NAMED, arg=last - 600)

    svg = ElementTree.fromstring(visitor.settle().download("Save as SVG"))
    assert {*visitor.figure(NAMES), "Open facility"} <= {*svg.itertext()}
    assert re.search(r"Source Sans.*url\(data:", svg.find("{*}style").text)
    page.keyboard.press("Escape")
    expect(figure.get_by_role("button", name="Full window")).to_be_visible()

    visitor.main.get_by_text("Radial").click()
    expect(figure.locator(".bartext").first).to_have_attribute("transform", re.compile("rotate"))
