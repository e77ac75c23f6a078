import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

LEGEND = "graph => graph.data.filter(trace => trace.showlegend).map(trace => trace.name)"


def test_a_planners_four_questions(visit):
    visitor = visit()

    def press(text):
        visitor.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        return visitor.settle()

    # This site must stay.
    visitor.click_marker("vertex", "chapel")
    expect(press("Keep open").main).to_contain_text("Chapel is kept open and serves 100 users")
    assert "Must open" in visitor.figure(LEGEND)
    assert float(visitor.fact("Longest trip")) > 7.8
    assert press("Undo").fact("Longest trip") == "7.8"

    # What if this one closes? By keyboard.
    press("Keep this plan").select("Find a vertex", "Barn")
    visitor.main.get_by_role("radio", name="Close").press("Space")
    expect(visitor.settle().main).to_contain_text("Barn closed: longest trip 7.8 to 10.3, ")
    expect(visitor.go("Compare").main).to_contain_text("New since the plan was kept: Barn closed.")
    assert "users end up elsewhere" in visitor.sentence
    press("Barn closed").go("Clusters")

    # No site takes more than N.
    press("More options").type("Most users at a facility", 105)
    expect(visitor.main).to_contain_text("the capacities leave room for 315")
    press("Take it back").type("Most users at a facility", 115)
    assert max(visitor.figure("graph => graph.data[0].x", 1)) == 115
    press("at most 115 users each")

    # How large can r be if nobody travels over D?
    press("How large can r be?").type("If nobody travels over", 8)
    expect(visitor.sidebar).to_contain_text("r = 111 is the largest")
    expect(visitor.sidebar.get_by_role("spinbutton", name="r, the fewest")).to_have_value("111")
    assert float(visitor.fact("Longest trip")) <= 8
