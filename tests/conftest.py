"""One server and one browser for all browser tests. Each test gets a visitor of its own."""

import shutil

import pytest

from tests.browser.driver import Server, Visitor


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    with sync_playwright() as playwright:
        # With none on PATH, Playwright uses its own.
        chromium = playwright.chromium.launch(executable_path=next(filter(None, found), None))
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def profile(browser):
    """Tabs share the browser's cache, which makes them quick to load. Each is still a session of its own."""
    with browser.new_context() as context:
        yield context


@pytest.fixture
def visit(profile, server):
    """`visit("/search", color_scheme="dark")` opens a page and waits for it. Script errors fail the test."""
    visitors = []

    def open_page(path="/", url=server.url, **screen):
        visitors.append(Visitor(profile, url, **screen))
        return visitors[-1].open(path)

    yield open_page
    for visitor in visitors:
        visitor.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
