"""Tours of all the routes in app.py, so that a new page is covered as soon as it has one."""

import runpy
from unittest.mock import patch

import pytest
from playwright.sync_api import expect

from rgather.app_folder import APP_FOLDER
from tests.browser.accessibility import serious_faults
from tests.browser.driver import Server

pytestmark = pytest.mark.browser

WITHOUT_SEARCH = {"min-sum": "flows", "proximity-max": "regions", "proximity-sum": "regions"}


@pytest.fixture(scope="module")
def titles():
    with patch("rgather.ui.shell.router.serve") as serve:
        runpy.run_path(str(APP_FOLDER / "app.py"))
    return [route.title for route in serve.call_args.args[0]]


def test_every_variant_on_every_page(visit, titles):
    visitor = visit()
    for variant, scene in WITHOUT_SEARCH.items():
        visitor.select("Minimise", variant)
        scenes = {"Search": scene, "Rounding": scene, "Clusters": "clusters", "Overview": "overview"}
        for title in [*titles[1:], titles[0]]:
            expect(visitor.go(title).page.get_by_role("button", name="Share")).to_be_visible()
            if title in scenes:
                expect(visitor.player).to_have_attribute("data-scene", scenes[title])
                expect(visitor.player).to_contain_text("Proven optimal")


def test_no_page_has_a_serious_accessibility_fault_in_light_or_dark(visit, titles):
    visitor, faults = visit(), {}

    def check(name):
        # A colour caught halfway through its transition would be reported.
        visitor.page.add_style_tag(content="* { transition: none !important; animation: none !important }")
        # Each check starts in the colours that the last one ended in.
        faults[name] = serious_faults(visitor.page)
        other = "light" if visitor.player.get_attribute("data-theme") == "dark" else "dark"
        visitor.page.emulate_media(color_scheme=other)
        expect(visitor.player).to_have_attribute("data-theme", other)
        faults[name] += serious_faults(visitor.settle().page, colours_only=True)

    for title in titles:
        visitor.go(title)
        check(title)
    visitor.open("/search?s=damaged&present=true").page.get_by_role("button", name="Share").click()
    expect(visitor.page.get_by_role("button", name="Copy link")).to_be_visible()
    check("presenting, with a warning and the Share panel")
    report = "\n".join(f"{name}: {fault}" for name, found in faults.items() for fault in found)
    assert not report, report


def test_a_deep_link_works_as_a_cold_servers_first_request(visit, tmp_path):
    with Server(tmp_path) as cold:
        visitor = visit("/rounding", url=cold.url)
        assert cold.log.read_text().count(cold.url) == 1
        expect(visitor.player).to_have_attribute("data-scene", "rounding")
        expect(visitor.go("Clusters").player).to_have_attribute("data-scene", "clusters")
