import html
import re
from dataclasses import replace

import pytest

import rgather
from rgather import Tree, Vertex
from rgather.exports import result_report
from rgather.exports.files import EXPORTS
from rgather.figures.base.words import without_markup
from rgather.figures.plan.printed import printed_plan
from rgather.generate import generate
from tests.towns import made_up_town

# The pixels across an A4 page, within margins of 14 mm.
PRINTED_WIDTH = 688


def page_of(result):
    return result_report(result).partition("<script>")[0]


def tables(page):
    return [
        [
            [html.unescape(re.sub("<[^>]*>", "", cell)) for cell in re.findall("<td>(.*?)</td>", row)]
            for row in re.findall("<tr>(.*?)</tr>", body)
        ]
        for body in re.findall("<tbody>(.*?)</tbody>", page, re.DOTALL)
    ]


@pytest.fixture(scope="module")
def plan():
    return rgather.solve(replace(made_up_town(), notes=("Points moved by up to 12 m.",)), 30, outliers=2)


def test_the_report_has_the_sites_the_trips_and_the_readers_notes(plan):
    page = page_of(plan)
    sites, bands = tables(page)
    town = plan.problem.graph
    assert {row[0]: int(row[1]) for row in sites} == {
        town.vertex(site).label: load for site, load in plan.solution.loads.items()
    }
    ends = [0, *(float(row[0].split()[-2]) for row in bands)]
    assert ends[-2] < plan.cost <= ends[-1]
    so_far = 0
    for end, row in zip(ends[1:], bands, strict=True):
        so_far += int(row[1])
        assert so_far == sum(trip.users for trip in plan.assignments if trip.distance <= end)
    assert "Points moved by up to 12 m." in page
    assert not any(vertex_id in page for vertex_id in town.index)


def test_every_claim_carries_its_condition():
    tree = made_up_town().spanning_tree
    page = page_of(rgather.solve(tree, 30, method="exact", must_open=["Hall 1"]))
    condition = " on the spanning tree with these sites kept open"
    assert page.count("Proven optimal") == page.count(f"Proven optimal{condition}") == 2
    assert page.count("no plan") == page.count(f"no plan{condition}") == 1
    assert "Kept open: Hall 1." in page


def test_a_plan_with_a_gap_is_never_called_optimal(plan):
    page = page_of(replace(plan, status="feasible", lower_bound=plan.cost / 1.1))
    assert "Proven within 10% of the optimum" in page
    assert "optimal" not in page


@pytest.mark.parametrize(
    "tree", [Tree([Vertex("a", 2, True)], []), rgather.sample("valley"), generate("random", 150)]
)
def test_any_tree_has_a_report(tree):
    result = rgather.solve(tree, 2, "min-sum")
    assert sum(int(row[1].replace(",", "")) for row in tables(page_of(result))[0]) == tree.users


def test_sites_whose_names_do_not_fit_are_numbered(plan):
    assert not printed_plan(plan, plan.open).is_numbered
    town = made_up_town(size=225, sites=90)
    crowded = rgather.evaluate(town, 1, open=town.facilities, compare=False)
    picture = printed_plan(crowded, crowded.open)
    texts = {without_markup(text) for trace in picture.figure["data"] for text in trace.get("text", ())}
    assert picture.is_numbered
    assert {str(place + 1) for place in range(len(crowded.open))} <= texts


def test_every_file_that_suits_a_network_is_written(plan):
    written = {
        name for name, export in EXPORTS.items() if export.suits(plan.problem.graph) and export.content(plan)
    }
    assert EXPORTS.keys() - written == {"nexus", "itol"}


@pytest.mark.browser
def test_the_report_draws_offline_keeps_names_as_text_and_fits_the_page(browser, plan, tmp_path):
    town = plan.problem.graph
    labels = dict(zip(plan.open, ["</script><b>x", "W" * 300], strict=False))
    vertices = [replace(v, label=labels.get(v.id, v.label)) for v in town.vertices]
    result = rgather.solve(replace(town, vertices=vertices, name="</title><b>"), 30, must_open=list(labels))
    path = tmp_path / "report.html"
    path.write_text(result_report(result), encoding="utf-8")
    events = []
    with browser.new_context(offline=True, viewport={"width": PRINTED_WIDTH, "height": 900}) as context:
        page = context.new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", events.append)
        page.emulate_media(media="print")
        page.goto(path.as_uri())
        assert page.locator("header p").inner_text() == "</title><b>"
        assert "</script><b>x" in page.locator("#map").text_content()
        assert "</script><b>x" in page.locator("table").first.inner_text()
        assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH
    assert events == [path.as_uri()]


def test_trips_on_a_spanning_tree_are_not_called_the_networks_shortest():
    page = page_of(rgather.solve(replace(rgather.sample("valley"), cut_edges=1), 100))
    assert "spanning tree" in re.search("shortest way along ([^,]*),", page)[1]
