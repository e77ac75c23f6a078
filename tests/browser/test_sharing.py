import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from random import Random

import pytest
from playwright.sync_api import expect

from rgather import Edge, Tree, Vertex

pytestmark = pytest.mark.browser

FONT = "graph => graph._fullLayout.font.size"


def copied(visitor, button):
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"], origin=visitor.url)
    visitor.page.get_by_role("button", name="Share").click()
    visitor.page.get_by_role("button", name=button).click()
    expect(visitor.page.get_by_text("✓ Copied")).to_be_visible()
    visitor.page.keyboard.press("Escape")
    return visitor.page.evaluate("navigator.clipboard.readText()")


def test_a_link_and_a_reload_keep_everything_and_a_damaged_link_gets_a_message(visit):
    visitor = visit("/search").type("r, the fewest", 2)
    visitor.upload("mine.nwk", "(('<b>*x*':1,b:1.5)p:5,(c:2,d:2)q:5)top;")
    visitor.main.get_by_text("Radial").click()
    visitor.settle().go("Rounding").select("Probe", "2: b").select("Root", "q")
    before = visitor.page.url
    sentence, grid = visitor.press("Previous step").sentence, visitor.fact("Grid step")
    visitor.page.wait_for_function("before => location.href !== before", arg=before)
    link = copied(visitor.settle(), "Copy link")
    assert link == visitor.page.url

    visitor.go("Clusters").page.reload()
    expect(visitor.settle().player.locator(".rg-graph").first).to_contain_text("<b>*x*")
    assert visitor.figure("graph => graph.layout.yaxis.scaleanchor") == "x", "still radial"
    # Keeping the address up to date adds nothing to the history.
    visitor.page.go_back()
    expect(visitor.player).to_have_attribute("data-scene", "rounding")

    visitor.open(link.removeprefix(visitor.url)[:-9])
    expect(visitor.main.get_by_role("alert")).to_contain_text("This link is damaged or cut short")
    expect(visitor.player).to_contain_text("Harbour")
    expect(visitor.go("Search").main.get_by_role("alert")).to_have_count(0)

    visitor.open(link.removeprefix(visitor.url))
    assert (visitor.step, visitor.sentence, visitor.fact("Grid step")) == (3, sentence, grid)


def test_two_tabs_each_get_their_large_tree_back_until_it_is_forgotten(visit):
    def star(name, seed):
        # Random labels do not compress, so a small tree is too large for a link.
        vertices = [Vertex(f"v{i}", 1, True, label=Random(seed + i).randbytes(200).hex()) for i in range(40)]
        return json.dumps(Tree(vertices, [Edge("v0", v.id) for v in vertices[1:]], name=name).to_dict())

    name = "A -> B -- C :smile: <= $x$"
    first = visit("/tree").upload("first.json", star(name, 0)).type("r, the fewest", 7)
    second = visit().upload("second.json", star("Second", 50))
    first.main.get_by_label("Users", exact=True).fill("5")
    first.page.keyboard.press("Enter")
    expect(first.sidebar).to_contain_text("44 users")
    first.settle().page.reload()
    expect(first.settle().sidebar).to_contain_text("44 users")
    expect(first.sidebar.get_by_label("r, the fewest").and_(first.page.locator("input"))).to_have_value("7")
    first.type("Name", name).type("Next vertex", name)
    assert repr(name) in first.main.get_by_role("alert").inner_text().replace("\u2060", "")
    second.page.reload()
    expect(second.settle().sidebar).to_contain_text("40 users")

    second.page.get_by_role("button", name="Share").click()
    expect(second.page.get_by_role("link", name=name)).to_have_count(1)
    second.page.keyboard.press("Escape")
    address = second.page.url
    second.sidebar.get_by_text("Keep in this browser").click()
    expect(second.settle().sidebar).to_contain_text("A reload will lose")
    second.open(address.removeprefix(second.url))
    expect(second.main.get_by_role("alert")).to_contain_text("has been forgotten")

    first.select("Tree", "Valley").page.reload()
    expect(first.settle().select("Tree", "Yours").sidebar).to_contain_text("44 users")
    second.page.get_by_role("button", name="Share").click()
    second.page.get_by_role("button", name=f"Forget {name}").click()
    expect(second.page.get_by_text(": forgotten")).to_be_visible()
    expect(first.sidebar).to_contain_text("A reload will lose")
    expect(
        first.sidebar.get_by_label("Keep in this browser").and_(first.page.locator("input"))
    ).not_to_be_checked()


def test_a_sample_that_a_lesson_loads_stays_and_yours_outlives_it_and_a_reload(visit):
    visitor = visit().upload("mine.nwk", "((a:1,b:1):5,(c:2,d:2):5);")
    visitor.select("Tree", "Six users").go("Learn")
    visitor.page.get_by_role("button", name="Load “Valley").click()
    visitor.page.wait_for_url(lambda url: "/learn" not in url)
    tree = visitor.sidebar.get_by_role("combobox", name="Tree")
    expect(visitor.settle().go("Table").player).to_contain_text("Tarn")
    expect(tree).to_have_value("Valley shelters")
    visitor.page.reload()
    expect(visitor.settle().select("Tree", "Yours").sidebar).to_contain_text("7 vertices")


def test_presenting_by_address_and_by_button_and_a_frame_in_a_course_page(visit, tmp_path):
    visitor = visit("/search?present=true")
    large = visitor.figure(FONT, 1)
    expect(visitor.sidebar).to_be_hidden()
    expect(visitor.player.locator(".rg-graph").nth(1)).to_be_in_viewport(ratio=0.97)
    visitor.page.get_by_role("button", name="Settings").click()
    visitor.type("r, the fewest", 80).page.get_by_role("button", name="Exit presentation").click()
    expect(visitor.page.get_by_role("button", name="Exit presentation")).to_have_count(0)
    assert visitor.settle().figure(FONT, 1) < large / 1.3
    assert "present" not in visitor.page.url
    expect(visitor.sidebar.get_by_text("More options")).to_be_in_viewport(ratio=1)
    (tmp_path / "index.html").write_text(copied(visitor, "Copy HTML"))
    first = visitor.sentence
    visitor.page.get_by_role("button", name="Present").click()
    expect(visitor.sidebar).to_be_hidden()

    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, args=(0.05,), daemon=True).start()
        course = visitor.page.context.new_page()
        # Another host name makes it another site.
        course.goto(f"http://localhost:{site.server_port}/")
        site.shutdown()
    frame = course.frame_locator("iframe")
    expect(frame.locator(".rg-sentence")).to_have_text(first)
    expect(frame.get_by_test_id("stSidebar")).to_be_hidden()
    frame.get_by_role("button", name="First step").click()
    frame.get_by_role("button", name="Next step").click()
    expect(frame.locator(".rg-sentence")).to_contain_text("Probe 1 asks")
    course.close()
