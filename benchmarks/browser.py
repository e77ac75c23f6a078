"""The app in Chromium, beside a bare one-chart Streamlit page in the same run."""

import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.servers import BARE_PAGE, processor_seconds, wait_for_compiler
from benchmarks.timing import SEED, duration, heading, row
from rgather.formats.write import tree_json
from rgather.generate import generate
from tests.browser.driver import LAUNCH, Server, Visitor, chromium

ROUNDS = 5
PRESSES = 10
# From the next key press to the frame after the new figure is drawn.
_STOPWATCH = """() => {
    const graph = () => document.querySelector('.js-plotly-plot'), old = graph().data;
    const words = () => document.querySelector('.rg-player')?.textContent, said = words();
    const drawn = () => graph()?.data && (graph().data !== old || words() !== said)
        && graph().querySelector('.point') && !document.querySelector('.rg-player[aria-busy=true]');
    window.redrawn = new Promise((done, fail) => addEventListener('keydown', async ({timeStamp}) => {
        setTimeout(() => fail(new Error('The figure was not redrawn.')), 10000);
        while (!drawn()) await new Promise((wake) => setTimeout(wake, 2));
        requestAnimationFrame(() => done((performance.now() - timeStamp) / 1000));
    }, {once: true, capture: true}));
}"""


def run() -> None:
    times: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for _ in range(ROUNDS):
            for launch in (BARE_PAGE, LAUNCH):
                for what, seconds in _visit(browser, Server(Path(folder), launch)):
                    times[what, launch].append(seconds)
        heading("The app beside a bare page: medians", "", "bare page", "rgather", "ratio")
        for what in dict.fromkeys(what for what, _ in times):
            bare, ours = (statistics.median(times[what, launch]) for launch in (BARE_PAGE, LAUNCH))
            row(what, duration(bare), duration(ours), f"{ours / bare:.2f}")
        _large_tree(browser, Server(Path(folder)))


def _visit(browser: Browser, server: Server) -> Iterator[tuple[str, float]]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        began = time.perf_counter()
        with server:
            page.goto(server.url)
            page.wait_for_selector(".scatterlayer .point", state="attached")
            yield "cold start to the first picture", time.perf_counter() - began
            wait_for_compiler(server)
            page.get_by_test_id("stNumberInputField").first.focus()
            used_before = processor_seconds(server)
            for _ in range(PRESSES):
                yield "redraw after a change of r, on `/`", _press(page, "ArrowDown")
            page.wait_for_timeout(400)
            used = processor_seconds(server) - used_before
            yield "the server's processor time for a change of r", used / PRESSES
            # On the overview a new ε often changes nothing, so it is timed where it always does.
            page.goto(f"{server.url}/search" if server.launch == LAUNCH else server.url)
            page.wait_for_selector(".scatterlayer .point", state="attached")
            page.wait_for_timeout(1500)
            page.get_by_test_id("stSidebar").get_by_role("slider").focus()
            for _ in range(5):
                yield "redraw after a change of ε, on `/search`", _press(page, "ArrowLeft")


def _press(page: Page, key: str) -> float:
    page.wait_for_timeout(400)
    page.evaluate(_STOPWATCH)
    page.keyboard.press(key)
    return page.evaluate("window.redrawn")


def _large_tree(browser: Browser, server: Server) -> None:
    heading("A random tree of 20,000 vertices, r = 15, until the page is drawn", "action", "time")
    content = tree_json(generate("random", 20_000, SEED))
    with server, browser.new_context() as context:
        visitor = Visitor(context, server.url).open("/").type("r, the fewest", 15)
        actions = {"upload and solve": lambda: visitor.upload("large.json", content)}
        actions["change r"] = lambda: visitor.type("r, the fewest", 16)
        for title in ("Tree", "Search", "Rounding", "Table", "Clusters"):
            actions[f"open {title}"] = lambda title=title: visitor.go(title)
        for name, action in actions.items():
            began = time.perf_counter()
            action()
            row(name, duration(time.perf_counter() - began))
