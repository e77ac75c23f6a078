from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from rgather import Edge, Vertex
from rgather.generate import generate
from rgather.samples import samples
from rgather.ui.editor.tables import TablesFold
from tests.ui.harness import bound, part_of, visit_of, words


def editor():
    import streamlit as st

    from rgather.ui.editor.editing import selection
    from rgather.ui.editor.form import form_data
    from rgather.ui.editor.orders import Order, Orders, subject_of
    from rgather.ui.session.store import visitors
    from rgather.ui.shell.router import Route, serve

    orders = visitors(Orders)
    for action, text, is_behind in st.session_state.pop("orders", []):
        orders.obey(Order(orders.done + 1, action, None if is_behind else subject_of(selection()), text))
    if report := st.session_state.pop("grid", None):
        draft, table, changes = report
        draft.report(table, {"edited_rows": {}, "deleted_rows": [], "added_rows": []} | changes)
    serve([Route("", "Tree", "pages.tree")])
    st.session_state["form"] = form_data()


@pytest.fixture
def app():
    return AppTest.from_function(editor, default_timeout=60).run()


def press(app, *labels):
    for label in labels:
        next(button for button in app.button if button.label.startswith(label)).click().run()
        assert not app.exception
    return visit_of(app).graph


def order(app, *orders, behind=False):
    """Send the form's orders, each (action, text). With `behind`, all but the first came before an answer."""
    sent = []
    for place, (action, *text) in enumerate(orders):
        sent.append((action, "".join(text), behind and place > 0))
    app.session_state["orders"] = sent
    assert not app.run().exception
    return press(app)


def paste(app, text):
    app.text_area("pasted").set_value(text)
    return press(app, "Read the text")


def test_every_edit_works_through_the_panel_alone(app):
    press(app, "Start from one vertex")
    order(app, ["child"], ["child"], ["sibling"], ["name", "<b>*x*"], ["users", "4"], ["open_cost", "2.5"])
    order(app, ["capacity", "6"], ["facility", "no"])
    bound(app, "pick-edge").select("B").run()
    tree = order(app, ["length", "5"], ["split"], ["make_root"])
    assert (tree.root, tree.vertex("<b>*x*")) == ("D", Vertex("<b>*x*", 4, False, 2.5, capacity=6))
    bound(app, "pick-Vertex").select("B").run()
    assert order(app, ["delete_branch"]).edges == (Edge("A", "D", 2.5),)
    assert bound(app, "pick-Vertex").value == "D"
    assert list(order(app, ["delete"]).index) == ["A"]


@pytest.mark.parametrize(
    ("field", "text", "stored"),
    [
        ("length", "2,5", 2.5),
        ("length", " 1.250 ", 1.25),
        ("length", "1 000,5", 1000.5),
        ("users", "1,250", 1250),
    ],
)
def test_numbers_are_read_as_paste_reads_them(app, field, text, stored):
    tree = order(app, ["child", "New"], [field, text])
    assert {"length": tree.edges[-1].length, "users": tree.vertex("New").users}[field] == stored


@pytest.mark.parametrize(
    ("field", "text"),
    [("length", "abc"), ("length", "1,250"), ("users", "2,5"), ("capacity", "-1"), ("name", "Mill")],
)
def test_a_refused_entry_is_named_and_stays_as_typed(app, field, text):
    tree = order(app, ["child", "New"])
    assert order(app, [field, text]) is tree
    assert repr(text) in words(app)
    assert app.session_state["form"]["values"][field] == text
    bound(app, "pick-Vertex").select("school").run()
    assert not app.error
    assert app.session_state["form"]["values"][field] != text


def test_orders_ahead_of_the_screen_go_to_the_new_vertex_or_are_refused_with_it(app):
    typed = [["child", "Quay"], ["users", "7"], ["child", "Mill"], ["users", "9"], ["sibling", "Pier"]]
    tree = order(app, *typed, behind=True)
    assert [(vertex.id, vertex.users) for vertex in tree.vertices[-2:]] == [("Quay", 7), ("Pier", 1)]
    assert "'9'" in words(app)
    assert app.session_state["form"]["refusedName"] == "Mill"


def test_a_second_delete_ahead_of_the_screen_leaves_the_parent(app):
    before = order(app, ["child"])
    order(app, ["child"])
    assert order(app, ["delete"], ["delete"], behind=True).index == before.index


def type_in_grid(app, table, **changes):
    app.session_state["grid"] = (part_of(app, TablesFold).draft, table, changes)
    assert not app.run().exception
    return press(app)


def test_cells_that_are_held_back_outlive_the_panel_and_undo(app):
    press(app, "Start from one vertex")
    order(app, ["child"], ["child"])
    part_of(app, TablesFold).is_open = True
    cells = {0: {"users": "-1"}, 1: {"users": "30"}, 2: {"users": "40"}}
    assert type_in_grid(app.run(), "vertices", edited_rows=cells).users == 3
    for change in (["name", "Mill"], ["length", "5"], ["undo"]):
        order(app, change)
        assert [row["users"] for row in part_of(app, TablesFold).draft.given["vertices"]] == [
            "-1",
            "30",
            "40",
        ]
        assert "Not applied yet" in words(app)
    tree = type_in_grid(app, "vertices", edited_rows={0: {"users": "2"}})
    assert [(vertex.id, vertex.users) for vertex in tree.vertices] == [("A", 2), ("B", 30), ("Mill", 40)]
    assert not app.warning


def test_a_grids_numbers_are_read_as_paste_reads_them_or_their_cell_is_named(app):
    press(app, "Start from one vertex")
    order(app, ["child"])
    part_of(app, TablesFold).is_open = True
    assert type_in_grid(app.run(), "edges", edited_rows={0: {"length": "4,5"}}).total_length == 4.5
    assert type_in_grid(app, "edges", edited_rows={0: {"length": "abc"}}).total_length == 4.5
    assert "'A' – 'B' has 'abc'" in words(app)
    press(app, "Discard")
    assert not app.warning


def test_a_pin_follows_its_vertex_through_a_change_of_name_and_back(app):
    press(app, "Start from one vertex")
    order(app, ["child"])
    visit = visit_of(app)
    visit.settings = replace(visit.settings, must_close=("B",))
    order(app, ["name", "Mill"])
    assert visit.settings.must_close == ("Mill",)
    press(app, "Undo")
    assert visit.settings.must_close == ("B",)


def test_a_refused_paste_keeps_the_tree_and_the_text(app):
    valley = press(app)
    assert paste(app, "((a:1,b:1);") is valley
    assert "(" in app.main.error[0].value
    assert app.text_area("pasted").value == "((a:1,b:1);"
    assert paste(app, "a b 1\nb c -2") is valley
    assert any("negative" in button.label.lower() for button in app.button)


def test_the_outline_that_paste_shows_as_its_example_is_read_without_a_question(app):
    tree = paste(app, app.text_area("pasted").placeholder)
    assert (tree.root, len(tree.vertices), tree.total_length) == ("Mill", 5, 7.5)


def test_undo_and_redo_cross_edits_pastes_generated_trees_and_samples(app):
    def now():
        return press(app), bound(app, "r").value

    moments = [now()]
    for change in (
        lambda: order(app, ["child"]),
        lambda: paste(app, "((a:1,b:1):2,(c:1,d:1):2);"),
        lambda: press(app, "Make the tree"),
        lambda: next(box for box in app.sidebar.selectbox if box.label == "Tree").select("spider").run(),
    ):
        change()
        moments.append(now())
    assert [len(tree.vertices) for tree, _ in moments[2:4]] == [7, 15]
    assert moments[4] == (samples()["spider"].tree, samples()["spider"].settings.r)
    for label, expected in (("Undo", moments[-2::-1]), ("Redo", moments[1:])):
        assert [press(app, label) and now() for _ in expected] == expected


def test_undoing_an_edit_keeps_a_later_r(app):
    order(app, ["child"])
    bound(app, "r").set_value(7).run()
    assert press(app, "Undo") is samples()["valley"].tree
    assert bound(app, "r").value == 7


def test_a_tree_too_large_for_lists_is_edited_by_typed_ids(app):
    visit_of(app).graph = generate("star", 3001, user_share=0)
    app.run().text_input("type-Edge above").set_value("v9").run()
    assert len(order(app, ["split"]).vertices) == 3002


def test_a_road_closes_a_loop_and_can_be_changed_and_removed(app):
    tree = paste(app, "from,to,length\na,b,1\nb,c,2\nc,d,4")
    bound(app, "clearable-Add a road from here to").select("c").run()
    ring = order(app, ["length", "2.5"])
    assert (ring.kind, ring.edges[-1]) == ("network", Edge("a", "c", 2.5))
    assert order(app, ["split", "m"]).edges[-2:] == (Edge("a", "m", 1.25), Edge("m", "c", 1.25))
    assert order(app, ["delete"]) == ring

    bound(app, "pick-road").select("2").run()
    assert order(app, ["remove_edge"]).loops == 1
    assert "the only way from 'c' to 'd'" in words(app)
    bound(app, "pick-road").select("3").run()
    cut = order(app, ["remove_edge"], ["remove_edge"], behind=True)
    assert (cut.kind, set(cut.edges)) == ("tree", set(tree.edges))
    assert press(app, "Undo") == ring
