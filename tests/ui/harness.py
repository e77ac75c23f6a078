"""Runs the app's pages without a browser, and looks into the visitor's state."""

from streamlit.testing.v1 import AppTest

from rgather.ui.kit.binding import Bindings
from rgather.ui.session.state import Visit
from rgather.ui.session.store import STORE_KEY

PAGES = ("home", "search", "rounding", "clusters")


def one_page():
    """A script for AppTest. A test may set "page", "given" (a tree and settings) and "choices" for it."""
    import streamlit as st

    from rgather.ui.session import state
    from rgather.ui.session.choices import choose
    from rgather.ui.shell.router import Route, serve

    if "given" in st.session_state:
        tree, settings = st.session_state.pop("given")
        state.set_graph(tree)
        state.set_settings(settings)
    for name, value in st.session_state.pop("choices", {}).items():
        choose(name, value)
    paths = ("search", "rounding", "table", "clusters", "compare", "learn", "anonymise")
    links = [Route(path, path, "") for path in paths]
    serve([Route("", "Page", f"pages.{st.session_state.get('page', 'home')}"), *links])


def new_app(**wishes):
    """An app that has yet to run, as in `new_app(page="table", given=(tree, settings))`."""
    app = AppTest.from_function(one_page, default_timeout=60)
    for name, wish in wishes.items():
        app.session_state[name] = wish
    return app


def tour(app):
    for page in PAGES:
        app.session_state["page"] = page
        assert not app.run().exception
        yield page


def part_of(app, kind):
    """The visitor's state of this class."""
    return app.session_state[STORE_KEY][kind]


def give(app, part):
    """Start a visit with this as a part of its state."""
    app.session_state[STORE_KEY] = {type(part): part}


def visit_of(app):
    return part_of(app, Visit)


def bound(app, name):
    """The widget that is now drawn under this name. Its key changes when the app changes its value."""
    return app.get_by_key(part_of(app, Bindings).keys.get(name, name))


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def words(app):
    """The page's text, as it reads on screen."""
    assert not app.exception
    texts = [*app.markdown, *app.caption, *app.warning, *app.error]
    return " ".join(text.value for text in texts).replace("\\", "").replace("\u2060", "")
