import json
import re

import pytest
from playwright.sync_api import expect

from rgather import Tree
from rgather.formats import read_bytes

pytestmark = pytest.mark.browser

# Six seconds for each would still be two minutes.
MOST_ACTIONS = 20
COUNT_ACTIONS = """() => {
    window.actions = 0;
    addEventListener('pointerdown', () => window.actions++, true);
    addEventListener('keydown', event => { if (event.key === 'Enter') window.actions++ }, true);
}"""


def click(visitor, name):
    visitor.page.get_by_role("button", name=name).first.click()
    return visitor.settle()


def type_in_last_column(visitor, grid, text):
    """Edit the last cell of a grid's first row, by keyboard."""
    keyboard = visitor.page.keyboard
    grid.click(position={"x": 70, "y": 52})
    visitor.page.wait_for_timeout(200)
    for key in ("End", "Enter"):
        keyboard.press(key, delay=100)
    visitor.page.locator(".gdg-input").fill(text)
    keyboard.press("Enter", delay=100)


def test_a_newcomer_builds_eight_vertices_in_a_few_actions_and_edits_them_as_tables(visit):
    visitor = visit("/tree")
    visitor.page.evaluate(COUNT_ACTIONS)
    assert "Clusters appear once" in click(visitor, "Start from one vertex").sentence
    assert click(visitor, "Add child").sentence.startswith("2 users in 1 cluster")
    for name in ("Add child", "Add sibling"):
        click(visitor, name)
    visitor.click_marker("vertex", "A")
    for name in ("Add child", "Add child", "Add sibling"):
        click(visitor, name)
    # No Enter after the users: the click on the picture has to send them, and to the right vertex.
    visitor.type("Name", "Mill").page.get_by_label("Users", exact=True).fill("3")
    visitor.click_marker("edge", "E").type("Length", 6)
    click(visitor, "Split")
    assert 12 <= visitor.page.evaluate("window.actions") <= MOST_ACTIONS
    assert "The longest trip is 1," in visitor.sentence
    expect(visitor.player.locator(".rg-graph")).to_be_in_viewport(ratio=1)

    click(visitor, "Download")
    tree = Tree.from_dict(json.loads(visitor.download("Tree as JSON")))
    assert read_bytes(visitor.download("Tree as CSV"), "tree.csv").tree == tree
    assert (tree.vertex("Mill").users, tree.users) == (3, 9)
    assert {f"{edge.source}-{edge.target} {edge.length:g}" for edge in tree.edges} == (
        {"A-B 1", "B-C 1", "B-D 1", "A-G 3", "G-E 3", "E-F 1", "E-Mill 1"}
    )
    visitor.page.keyboard.press("Escape")

    visitor.main.get_by_text("Edit as tables").click()
    edges = visitor.main.get_by_test_id("stDataFrame").nth(1)
    type_in_last_column(visitor, edges, "-4")
    expect(visitor.main).to_contain_text("must not be negative")
    expect(visitor.go("Overview").go("Tree").sidebar).to_contain_text("total length 11,")
    expect(edges.get_by_role("gridcell", name="-4", include_hidden=True)).to_have_count(1)
    type_in_last_column(visitor, edges, "4")
    expect(visitor.sidebar).to_contain_text("total length 14,")
    expect(click(visitor, "Undo").sidebar).to_contain_text("total length 11,")


def test_ten_named_vertices_from_the_keyboard_with_undo_and_redo(visit):
    visitor = click(visit("/tree"), "Start from one vertex")
    page, keys = visitor.page, visitor.page.keyboard
    name, following = (page.get_by_role("textbox", name=text, exact=True) for text in ("Name", "Next vertex"))
    page.evaluate(COUNT_ACTIONS)
    click(visitor, "Add child")
    expect(name).to_be_focused()
    keys.type("Mill\n")
    expect(following).to_be_focused()
    # Without a pause, so that the names come faster than the reruns.
    for text in ("Ford", " Farm", "Barn", "Yard", " Well", "Inn", " Pier", "Quay"):
        keys.type(text)
        keys.press("Shift+Enter" if text[0] == " " else "Enter")
    expect(name).to_have_value("Quay")
    assert page.evaluate("window.actions") == 10
    assert {f"{edge.source}-{edge.target}" for edge in visitor.linked_tree().edges} == {
        *("A-Mill", "A-Ford", "Ford-Farm", "Ford-Barn", "Ford-Yard"),
        *("Yard-Well", "Yard-Inn", "Inn-Pier", "Inn-Quay"),
    }

    keys.type("Mill\n")
    expect(visitor.main).to_contain_text("already called")
    expect(following).to_have_value("Mill")
    following.fill("")
    keys.press("Tab")
    keys.type("4\n")
    expect(page.get_by_label("Length to parent")).to_be_focused()
    keys.type("7\n")
    expect(following).to_be_focused()
    expect(visitor.sidebar).to_contain_text("total length 15, 13 users")
    for _ in range(3):
        keys.press("Control+z")
    expect(visitor.sidebar).to_contain_text("9 vertices")
    for redo in ("Control+Shift+Z", "Control+y"):
        keys.press(redo)
    expect(visitor.sidebar).to_contain_text("total length 9, 13 users")
    visitor.settle()
    keys.type("x")
    keys.press("Control+z")
    expect(following).to_have_value("")
    assert visitor.linked_tree().users == 13


def test_an_upload_asks_offers_a_spanning_tree_joins_a_second_table_and_keeps_its_choices(visit):
    visitor = visit("/clusters")
    dialog = visitor.page.get_by_role("dialog")
    visitor.upload("roads.csv", "from;to;length_m;length_ft\na;b;1,5;5\nb;c;2;7\nc;a;9;30\nc;d;1;3\n")
    expect(dialog).to_contain_text("needs an answer")
    expect(visitor.player).to_contain_text("Harbour")
    visitor.select("Length", "length_m")
    expect(dialog).to_contain_text(re.compile("distances", re.IGNORECASE))
    click(visitor, "Use a minimum spanning tree")
    expect(dialog).to_contain_text("4 vertices, total length 4.5, 2 users")
    expect(dialog).to_contain_text("r is now 2")
    homes = {"name": "homes.csv", "mimeType": "text/csv", "buffer": b"node,population\na,5\nb,1\nd,4\n"}
    dialog.locator("input[type=file]").first.set_input_files(homes)
    expect(dialog).to_contain_text("joined on 'node'")
    click(visitor.select("Users", "population"), "Done")
    assert visitor.sentence.startswith("10 users")

    visitor.go("Overview").upload("broken.nwk", "((a:1,b:1);")
    expect(dialog).to_contain_text("is refused")
    click(visitor, "Keep the current tree")
    click(visitor, "How it was read")
    expect(dialog).to_contain_text("homes.csv")
    expect(dialog.get_by_role("combobox", name="Users")).to_have_value("population")
