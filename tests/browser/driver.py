"""Starts the app and drives it as a visitor would."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

from rgather.formats.link import open_link

PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)

LAUNCH = (
    "import sys; from rgather.ui.server.launch import launch; sys.exit(launch('127.0.0.1', int(sys.argv[1])))"
)
# A page looks idle from a click until the server's first word, which on a busy machine can be long.
# The wait has an end, because Streamlit answers nothing for a dialog that has closed.
_WATCH_LINE = """{
    const {send} = WebSocket.prototype;
    window.bytesHeard = 0;
    const hear = ({data}) => {
        window.lastHeard = performance.now();
        window.bytesHeard += data.byteLength;
    };
    WebSocket.prototype.send = function (message) {
        window.lastHeard = performance.now() + 15_000;
        this.addEventListener('message', hear);
        send.call(this, message);
    };
}"""
_IDLE = """() => {
    const app = document.querySelector('[data-testid=stApp]')?.dataset ?? {};
    if (app.testConnectionState === 'DISCONNECTED_FOREVER') throw new Error('The page has lost its server.');
    return app.testScriptState === 'notRunning'
        && performance.now() - window.lastHeard > 50
        && document.querySelector('.rg-player[data-step]')
        && !document.querySelector('.rg-player[aria-busy=true], [data-stale=true]');
}"""


@contextmanager
def chromium():
    """The Chromium on PATH, or else Playwright's own."""
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    with sync_playwright() as playwright:
        # Headless, the graphics card would be emulated, which costs more than drawing without one.
        flags = ["--disable-gpu", "--disable-software-rasterizer"]
        browser = playwright.chromium.launch(executable_path=next(filter(None, found), None), args=flags)
        yield browser
        browser.close()


class Server:
    """The app on a free loopback port, started from `folder` in the way that `rgather app` starts it."""

    def __init__(self, folder, launch=LAUNCH):
        self.launch = launch
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url, self.folder, self.log = f"http://127.0.0.1:{self.port}", folder, folder / "server.log"

    def __enter__(self):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-c", self.launch, str(self.port)],
                cwd=self.folder,
                env={**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"},
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", self.port), 1).close()
                return self
            except OSError:
                time.sleep(0.05)
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def __exit__(self, *_):
        with suppress(psutil.NoSuchProcess):
            # The server's children are the kernel compiler and the integer program's workers.
            for child in psutil.Process(self.process.pid).children(recursive=True):
                child.kill()
        self.process.kill()
        self.process.wait()


class Visitor:
    """One browser tab. `faults` collects script errors and requests to any other host."""

    def __init__(self, context, url, width=1366, height=768, color_scheme="light", tab=None):
        self.url, self.faults = url, []
        self.page = tab or context.new_page()
        if not tab:
            self.page.add_init_script(_WATCH_LINE)
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme=color_scheme, reduced_motion="no-preference")
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("pageerror", self._note_error)
        self.page.on("request", self._check_host)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.player = self.page.locator(".rg-player").first

    def _note_error(self, error):
        self.faults.append(str(error))

    def _check_host(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(f"request to {request.url}")

    def close(self):
        self.page.close()

    def leave(self):
        """End the visit, and return the tab for another."""
        self.page.unroute_all()
        self.page.goto(self.url + "/_stcore/health")
        self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.page.remove_listener("pageerror", self._note_error)
        self.page.remove_listener("request", self._check_host)
        return self.page

    def open(self, path):
        self.page.goto(self.url + path)
        return self.settle()

    def settle(self):
        """Wait until the server has answered, the script has run and every player has drawn."""
        for _ in range(2):
            self.page.wait_for_timeout(120)
            self.page.wait_for_function(_IDLE)
        errors = self.page.get_by_test_id("stException")
        assert errors.all_inner_texts() == []
        return self

    def go(self, title):
        """Change page by the menu, keeping the session."""
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()
        self.page.wait_for_function("title => document.title.startsWith(title)", arg=title)
        return self.settle()

    def select(self, label, option):
        return self.pick(label, option).settle()

    def pick(self, label, option):
        """Choose from a list, without waiting for the run that follows."""
        box = self.page.get_by_role("combobox", name=label).first
        choice = self.page.get_by_role("option", name=option).first
        # A list closes when the page scrolls under it, as it does while a folded panel opens.
        for _ in range(8):
            box.click()
            box.fill(option)
            with suppress(PlaywrightTimeout):
                choice.click(timeout=5_000)
                return self
        raise AssertionError(f"{label} never offered {option}")

    def type(self, label, value):
        field = self.page.get_by_label(label).and_(self.page.locator("input")).first
        field.fill(str(value))
        field.press("Enter")
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def upload(self, name, content, label=None):
        """Give a file to the uploader with this label, or else to the sidebar's."""
        place = self.page.get_by_test_id("stFileUploader").filter(has_text=label) if label else self.sidebar
        data = content if isinstance(content, bytes) else content.encode()
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            place.locator("input[type=file]").first.set_input_files(file)
        # The browser asks for the rerun a moment after the file has arrived.
        self.page.wait_for_timeout(300)
        return self.settle()

    def download(self, name):
        """Press a button and return the bytes of the file that it saves."""
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return started.value.path().read_bytes()

    def figure(self, script, place=0, argument=None):
        """Evaluate `(graph, argument) => ...` on one of the page's Plotly figures."""
        return self.page.locator(".rg-graph").nth(place).evaluate(script, argument)

    def click_marker(self, kind, name, place=0):
        """Click, with the mouse, the point whose customdata is [kind, name]."""
        x, y = self.figure(
            """(graph, wanted) => {
                const box = graph.getBoundingClientRect(), {xaxis, yaxis} = graph._fullLayout;
                for (const trace of graph.data) {
                    const i = trace.customdata?.findIndex(data => data.join() === wanted.join()) ?? -1;
                    if (i >= 0) return [box.x + xaxis._offset + xaxis.l2p(trace.x[i]),
                                        box.y + yaxis._offset + yaxis.l2p(trace.y[i])];
                }
            }""",
            place,
            [kind, name],
        )
        self.page.mouse.move(x - 1, y)
        self.page.wait_for_timeout(100)
        self.page.mouse.click(x, y)
        return self.settle()

    def linked_tree(self):
        """The tree in the address bar, once the page has settled."""
        return open_link(self.settle().page.url.partition("s=")[2])[0]

    def fact(self, label):
        """The headline number with this label."""
        return self.page.locator(".rg-facts > div", has_text=label).locator(".rg-value").first.inner_text()

    @property
    def step(self):
        return int(self.player.get_attribute("data-step"))

    @property
    def sentence(self):
        return self.player.locator(".rg-sentence").inner_text()
