"""The servers that the app is measured against, and a server's processor time."""

import io
import subprocess
import tarfile
from pathlib import Path

import psutil

from tests.browser.driver import Server

# The first release, whose pages were plainer.
FIRST_RELEASE = "e71308a"
_ROOT = Path(__file__).parent.parent
# With Streamlit's defaults, a collection after each run would take most of the bare page's time.
_FLAGS = [
    "--server.address=127.0.0.1",
    "--browser.gatherUsageStats=false",
    "--runner.postScriptGC=false",
    "--runner.magicEnabled=false",
    "--server.fileWatcherType=none",
]


def _launch(script: Path) -> str:
    """A program for `Server` that serves this script, with the packages beside it."""
    return (
        f"import sys; sys.path.insert(0, {str(script.parent)!r}); from streamlit.web.cli import main;"
        f"main(['run', {str(script)!r}, *{_FLAGS!r}, '--server.port=' + sys.argv[1]])"
    )


BARE_PAGE = _launch(_ROOT / "benchmarks" / "bare_page.py")


def first_release(folder: Path) -> Server | None:
    """A server for the first release, unpacked into this folder. None if git does not have it."""
    try:
        archive = subprocess.run(
            ["git", "archive", FIRST_RELEASE], cwd=_ROOT, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)
    return Server(folder, _launch(folder / "app.py"))


def processor_seconds(server: Server) -> float:
    """What the server's own process has used so far."""
    times = psutil.Process(server.process.pid).cpu_times()
    return float(times.user + times.system)


def wait_for_compiler(server: Server) -> None:
    """Return once the server has loaded its kernels and fallen idle, so that neither is measured."""
    process = psutil.Process(server.process.pid)
    quiet_looks = 0
    while quiet_looks < 3:
        is_busy = process.cpu_percent(1.0) > 5
        is_compiling = any(child.status() != psutil.STATUS_ZOMBIE for child in process.children())
        quiet_looks = 0 if is_busy or is_compiling else quiet_looks + 1
