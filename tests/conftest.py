"""One server and one browser for all browser tests. Each test gets a visitor of its own."""

import pytest

from tests.browser.driver import Server, Visitor, chromium


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def profile(browser):
    """Tabs share the browser's cache, which makes them quick to load. Each is still a session of its own."""
    with browser.new_context() as context:
        yield context


@pytest.fixture(scope="session")
def spare_tabs():
    """A tab that has shown the app has its scripts compiled, and loads it again in half the time."""
    return []


@pytest.fixture
def visit(profile, server, spare_tabs):
    """`visit("/search", color_scheme="dark")` opens a page and waits for it. Script errors fail the test."""
    visitors = []

    def open_page(path="/", url=server.url, **screen):
        visitors.append(Visitor(profile, url, tab=spare_tabs.pop() if spare_tabs else None, **screen))
        return visitors[-1].open(path)

    yield open_page
    for visitor in visitors:
        if spare_tabs or visitor.page.is_closed() or visitor.url != server.url:
            visitor.close()
        else:
            spare_tabs.append(visitor.leave())
    assert [fault for visitor in visitors for fault in visitor.faults] == []
