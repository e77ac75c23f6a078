"""Thirty visitors on one server that this script starts on loopback, while a thirty-first runs a hard input.

The thirty speak Streamlit's protocol directly, since thirty browsers would measure this computer instead.
Every loop is bounded, and the script fails if anyone sees an error, a wrong cost or another's tree.
"""

import random
import re
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.servers import FIRST_RELEASE, first_release, processor_seconds, wait_for_compiler
from benchmarks.timing import SHAPES, duration, heading, row
from rgather import solve
from rgather.figures.base.words import number
from rgather.formats.link import View, pack_tree, write_link
from rgather.formats.write import tree_json
from rgather.generate import generate
from rgather.model.settings import Settings
from tests.browser.driver import Server, Visitor, chromium

STUDENTS = 30
CHANGES = 10
PAUSE_SECONDS = (1.0, 3.0)
PATIENCE_SECONDS = 30


class Student:
    """A visitor with a tree of 40 vertices, each labelled with the visitor's seat."""

    def __init__(self, seat: int, socket: ClientConnection, checks_costs: bool) -> None:
        self.checks_costs = checks_costs
        self.seat = seat
        self.socket = socket
        self.random = random.Random(seat)
        tree = generate(SHAPES[seat % len(SHAPES)], 40, seat, user_share=1, most_users=5)
        self.tree = replace(tree, vertices=[replace(v, label=f"seat{seat}x{v.id}") for v in tree.vertices])
        # The first release opens only links that spell these settings out.
        self.link = write_link(pack_tree(self.tree), View(Settings(r=1, method="ptas", time_limit=30)))
        # More values than a session remembers, so that every change is solved afresh.
        self.costs = {r: number(solve(self.tree, r).cost) for r in range(1, CHANGES + 2)}
        self.r = 1
        # The id of the field for r, once a page has shown it.
        self.control = ""

    def work(self) -> list[float]:
        """Change r again and again, with pauses, and return how long each answer took."""
        waits = []
        for _ in range(CHANGES):
            time.sleep(self.random.uniform(*PAUSE_SECONDS))
            self.r = self.r % len(self.costs) + 1
            waits.append(self.rerun())
        return waits

    def rerun(self) -> float:
        """Ask for the page with the present r, and check what comes back."""
        request = BackMsg()
        began = time.perf_counter()
        page = b""
        request.rerun_script.query_string = f"s={self.link}"
        if self.control:
            request.rerun_script.widget_states.widgets.add(id=self.control, double_value=self.r)
        self.socket.send(request.SerializeToString())
        while time.perf_counter() - began < PATIENCE_SECONDS:
            data = self.socket.recv(PATIENCE_SECONDS, decode=False)
            message = ForwardMsg.FromString(data)
            page = page + data
            element = message.delta.new_element
            if element.WhichOneof("type") in ("exception", "alert"):
                raise SystemExit(f"Seat {self.seat} saw a message: {element}")
            if element.number_input.label.startswith("r,"):
                self.control = element.number_input.id
            if message.WhichOneof("type") == "script_finished":
                self._check(page.decode(errors="ignore").replace("\\", ""))
                return time.perf_counter() - began
        raise SystemExit(f"Seat {self.seat} had no answer in {PATIENCE_SECONDS} s.")

    def _check(self, page: str) -> None:
        if (seats := set(re.findall(r"seat(\d+)x", page))) != {str(self.seat)}:
            raise SystemExit(f"Seat {self.seat} saw the trees of seats {seats}.")
        if self.checks_costs and f'"Longest trip","{self.costs[self.r]}"' not in page:
            raise SystemExit(f"Seat {self.seat} did not see its own cost for r = {self.r}.")


def run() -> None:
    title = f"{STUDENTS} visitors, each changing r {CHANGES} times a round: the server's time to answer"
    columns = ("median", "95th percentile", "slowest", "processor time a change", "server's memory after")
    heading(title, "round", *columns)
    first_median = _first_releases_round()
    with ExitStack() as stack:
        server = stack.enter_context(Server(Path(stack.enter_context(tempfile.TemporaryDirectory()))))
        process = psutil.Process(server.process.pid)
        students = _seat_students(server, stack, checks_costs=True)
        median = _round("no hard run", students, server)

        hard = Visitor(stack.enter_context(chromium()).new_context(), server.url).open("/")
        hard.sidebar.get_by_text("More options").click()
        hard.type("r, the fewest", 10).type("Time limit", 600).select("Method", "Exact")
        hard.upload("hard.json", tree_json(generate("short-spider", 2000, 110, facility_share=1)))
        _start_hard_run(hard, 200)
        _round("beside a hard run", students, server)
        if not hard.main.get_by_role("button", name="Stop").is_visible():
            raise SystemExit("The hard run ended early, so this round shows nothing.")
        _set_outliers(hard, 0)
        after_change = _time_to_idle(process)
        _start_hard_run(hard, 201)
        hard.close()
        after_close = _time_to_idle(process)
        for name in ("afterwards", "and again"):
            _round(name, students, server)
        if "Traceback" in server.log.read_text():
            raise SystemExit(server.log.read_text())
    print(f"\nThe server fell idle {duration(after_change)} after the hard run's setting changed,", end=" ")
    print(f"and {duration(after_close)} after its tab closed.")
    if first_median:
        print(f"With no hard run, the median wait is {median / first_median:.2f} times {FIRST_RELEASE}'s.")


def _first_releases_round() -> float | None:
    with ExitStack() as stack:
        server = first_release(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        if server is None:
            return None
        stack.enter_context(server)
        # Its approximate plans may have other costs than today's.
        students = _seat_students(server, stack, checks_costs=False)
        return _round(f"{FIRST_RELEASE}, no hard run", students, server)


def _seat_students(server: Server, stack: ExitStack, checks_costs: bool) -> list[Student]:
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    students = []
    for seat in range(STUDENTS):
        socket = stack.enter_context(connect(address, proxy=None, max_size=None))
        students.append(Student(seat, socket, checks_costs))
        students[-1].rerun()
    wait_for_compiler(server)
    return students


def _round(name: str, students: list[Student], server: Server) -> float:
    """Print a row, and return the median wait."""
    used_before = processor_seconds(server)
    with ThreadPoolExecutor(len(students)) as pool:
        waits = [wait for waits in pool.map(Student.work, students) for wait in waits]
    used = processor_seconds(server) - used_before
    median = statistics.median(waits)
    times = (median, statistics.quantiles(waits, n=20)[-1], max(waits), used / len(waits))
    memory = psutil.Process(server.process.pid).memory_info().rss
    row(name, *map(duration, times), f"{memory / 1e6:.0f} MB")
    return median


def _set_outliers(visitor: Visitor, outliers: int) -> None:
    field = visitor.sidebar.get_by_role("spinbutton", name="Outliers")
    field.fill(str(outliers))
    field.press("Enter")


def _start_hard_run(visitor: Visitor, outliers: int) -> None:
    _set_outliers(visitor, outliers)
    visitor.main.get_by_role("button", name="Stop").wait_for()


def _time_to_idle(process: psutil.Process) -> float:
    began = time.perf_counter()
    while process.cpu_percent(0.25) > 10:
        if time.perf_counter() - began > PATIENCE_SECONDS:
            raise SystemExit("Abandoned work did not stop.")
    return time.perf_counter() - began
