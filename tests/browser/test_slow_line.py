"""A visitor who acts again before the server has answered."""

from contextlib import contextmanager

import pytest

pytestmark = pytest.mark.browser

# The browser's messages wait in `held`, each as a function that sends it.
HOLD = """() => {
    const {send} = WebSocket.prototype;
    window.held = [];
    window.stopHolding = () => { WebSocket.prototype.send = send };
    WebSocket.prototype.send = function (message) { held.push(send.bind(this, message.slice())) };
}"""


@contextmanager
def answered_late(visitor, after_each=lambda: None):
    """Yields `act(action)`. The server hears of the actions only afterwards, and finishes each in turn."""
    page = visitor.page

    def act(action):
        before = page.evaluate("held.length")
        action()
        page.wait_for_function("before => held.length > before", arg=before)

    page.evaluate(HOLD)
    yield act
    page.evaluate("stopHolding()")
    while page.evaluate("held.length"):
        page.evaluate("held.shift()()")
        visitor.settle()
        after_each()


def test_quick_undo_and_redo_lose_neither_a_step_nor_the_connection(visit):
    visitor = visit("/tree")
    for name in ("Start from one vertex", "Add child"):
        visitor.page.get_by_role("button", name=name).first.click()
        visitor.settle()
    visitor.type("Length to parent", 4).type("Length to parent", 7)
    keys = visitor.page.keyboard

    # Between the two answers the browser forgets the messages of the tree that Undo returns to.
    with answered_late(visitor) as act:
        act(lambda: keys.press("Control+y"))
        act(lambda: keys.press("Control+z"))
    assert "total length 4," in visitor.sidebar.inner_text()

    visitor.type("Length to parent", 9)
    seen = []
    with answered_late(visitor, lambda: seen.append(visitor.sidebar.inner_text())) as act:
        for _ in range(2):
            act(visitor.page.get_by_role("button", name="Undo").first.click)
    for length, sidebar in zip((4, 1), seen, strict=True):
        assert f"total length {length}," in sidebar


def test_a_second_click_does_not_bring_back_what_the_first_took_away(visit):
    visitor = visit()

    def shown(text):
        return visitor.page.get_by_text(text, exact=True).locator("visible=true").first

    def press_and_move_on(text, drawing):
        with answered_late(visitor) as act:
            act(shown(text).click)
            act(visitor.main.get_by_role("radio", name=drawing).click)

    visitor.click_marker("vertex", "chapel")
    shown("Keep open").click()
    assert visitor.settle().fact("Longest trip") == "9.2"
    press_and_move_on("Undo", "Radial")
    assert visitor.fact("Longest trip") == "7.8"

    shown("More options").click()
    assert "Take it back" in visitor.settle().type("Most users at a facility", 105).main.inner_text()
    press_and_move_on("Take it back", "Tree")
    assert "Take it back" not in visitor.main.inner_text()
    assert visitor.page.get_by_role("spinbutton", name="Most users at a facility").input_value() == ""


def test_an_unchanged_picture_is_not_sent_again(visit):
    visitor = visit("/search")
    visitor.page.evaluate("bytesHeard = 0")
    visitor.page.get_by_text("More options").click()
    assert 0 < visitor.settle().page.evaluate("bytesHeard") < 50_000


def test_an_entry_typed_ahead_of_the_server_arrives_whole_and_a_double_click_deletes_one_vertex(visit):
    visitor = visit("/tree")
    visitor.page.get_by_role("button", name="Start from one vertex").click()
    visitor.settle().page.get_by_role("textbox", name="Next vertex").focus()
    keys = visitor.page.keyboard

    def type_two_vertices():
        for name, users, length in (("Ford", "7", "3"), ("Mill", "4", "2,5")):
            keys.type(f"{name}\n")
            keys.press("Tab")
            keys.type(f"{users}\n{length}\n")
        keys.type("Ba")

    with answered_late(visitor) as act:
        act(type_two_vertices)
    keys.type("rn")
    keys.press("Shift+Enter")
    tree = visitor.linked_tree()
    assert [(vertex.id, vertex.users) for vertex in tree.vertices[1:]] == [
        ("Ford", 7),
        ("Mill", 4),
        ("Barn", 1),
    ]
    assert [edge.length for edge in tree.edges[:2]] == [3, 2.5]

    delete = visitor.page.get_by_role("button", name="Delete", exact=True)
    delete.hover()
    for clicks in (1, 2):
        visitor.page.mouse.down(click_count=clicks)
        visitor.page.mouse.up(click_count=clicks)
        assert list(visitor.linked_tree().index) == ["A", "Ford", "Mill"]
