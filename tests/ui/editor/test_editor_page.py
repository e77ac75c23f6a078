from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from rgather import Edge, Vertex
from rgather.generate import generate
from rgather.samples import samples
from tests.ui.harness import bound, visit_of


def editor():
    from rgather.ui.shell.router import Route, serve

    serve([Route("", "Tree", "pages.tree")])


@pytest.fixture
def app():
    return AppTest.from_function(editor, default_timeout=60).run()


def press(app, *labels):
    for label in labels:
        next(button for button in app.button if button.label.startswith(label)).click().run()
        assert not app.exception
    return visit_of(app).tree


def paste(app, text):
    app.text_area("pasted").set_value(text)
    return press(app, "Read the text")


def test_every_edit_works_through_the_panel_alone(app):
    press(app, "Start from one vertex", "Add child", "Add child", "Add sibling")
    bound(app, "edit-name").set_value("<b>*x*").run()
    bound(app, "edit-users").set_value(4).run()
    bound(app, "edit-open_cost").set_value(2.5).run()
    bound(app, "edit-capacity").set_value(6).run()
    bound(app, "edit-facility").uncheck().run()
    bound(app, "pick-edge").select("B").run()
    bound(app, "edit-length").set_value(5.0).run()
    tree = press(app, "Split", "Make root")
    assert (tree.root, tree.vertex("<b>*x*")) == ("D", Vertex("<b>*x*", 4, False, 2.5, capacity=6))
    bound(app, "pick-Vertex").select("B").run()
    assert press(app, "Delete branch").edges == (Edge("A", "D", 2.5),)
    assert bound(app, "pick-Vertex").value == "D"
    assert list(press(app, "Delete").index) == ["A"]


def test_a_pin_follows_its_vertex_through_a_change_of_name_and_back(app):
    press(app, "Start from one vertex", "Add child")
    visit = visit_of(app)
    visit.settings = replace(visit.settings, must_close=("B",))
    bound(app, "edit-name").set_value("Mill").run()
    assert visit.settings.must_close == ("Mill",)
    press(app, "Undo")
    assert visit.settings.must_close == ("B",)


def test_a_refused_edit_keeps_the_tree_and_what_was_typed(app):
    valley = press(app)
    bound(app, "edit-name").set_value("Mill").run()
    assert "already called" in app.run().error[0].value
    assert bound(app, "edit-name").value == "Mill"
    bound(app, "pick-Vertex").select("school").run()
    assert (len(app.error), bound(app, "edit-name").value) == (0, "School")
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
        lambda: press(app, "Add child"),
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
    press(app, "Add child")
    bound(app, "r").set_value(7).run()
    assert press(app, "Undo") is samples()["valley"].tree
    assert bound(app, "r").value == 7


def test_a_tree_too_large_for_lists_is_edited_by_typed_ids(app):
    visit_of(app).tree = generate("star", 3001, user_share=0)
    app.run().text_input("type-Edge above").set_value("v9").run()
    assert len(press(app, "Split").vertices) == 3002
