import re

import pytest

from rgather.formats.write import tree_json
from rgather.generate import generate

pytestmark = pytest.mark.browser


def view(visitor, name):
    visitor.main.get_by_text(name, exact=True).click()
    return visitor.settle()


def test_comparing_plans_methods_and_sweeps(visit):
    visitor = visit("/compare")
    assert visitor.sentence.startswith("125 of 335 users")
    left, right = (visitor.page.locator(".rg-graph").nth(side).bounding_box() for side in (0, 1))
    assert left["y"] == right["y"]
    assert left["y"] + left["height"] <= 768

    visitor.select("What if", "the goal").select("Its variant", "Total cost")
    assert visitor.figure("graph => graph.layout.title.text", 1).startswith("<b>min-sum</b>: total cost")
    visitor.select("What if", "r were")
    assert "r = 9,999 users, and the whole tree has 335" in visitor.type("Its r", 9999).main.inner_text()

    assert "promises 3 × the optimum" in view(visitor, "Sweep").select("Setting to sweep", "method").sentence
    assert visitor.select("Setting to sweep", "most sites").sentence.startswith("From most open = 1 to 3")


def test_a_long_sweep_can_be_stopped(visit):
    visitor = visit("/compare")
    visitor.type("r, the fewest", 10)
    visitor.upload("hard.json", tree_json(generate("short-spider", 2000, 110, facility_share=1)))
    visitor.sidebar.get_by_text("More options").click()
    visitor.select("Method", "Exact")
    visitor.main.get_by_text("Sweep", exact=True).click()
    visitor.pick("Setting to sweep", "left out")
    visitor.main.get_by_text(re.compile(r"Run ([2-9]|\d\d) of")).wait_for()
    visitor.page.get_by_role("button", name="Stop").click()
    visitor.main.get_by_text("asked to stop").wait_for()
    assert visitor.settle().sentence.startswith("From outliers = 0")
