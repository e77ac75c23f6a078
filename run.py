"""Set up a virtual environment in .venv if need be, then start the app, the tests or the benchmark.

python3 run.py app [--port N] [--host H]
python3 run.py test [pytest's options]
python3 run.py benchmark [section ...]
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / "python"


def call(*command: object) -> None:
    if status := subprocess.call([str(word) for word in command], cwd=ROOT):
        sys.exit(status)


def install(target: str) -> None:
    """Install the project, unless this was done since its dependencies last changed."""
    stamp = ENVIRONMENT / "installed.txt"
    wanted = "".join((ROOT / name).read_text("utf-8") for name in ("requirements.txt", "pyproject.toml"))
    done = stamp.read_text("utf-8") if stamp.exists() else ""
    if done in (wanted + target, wanted + ".[dev]"):
        return
    print("Setting up .venv; this takes a minute or two, once.", flush=True)
    if not stamp.exists():
        # A copy of the Python that uv or mise installs on a Mac cannot find its own library.
        venv.create(ENVIRONMENT, symlinks=os.name != "nt", with_pip=True)
    quiet = ("--quiet", "--disable-pip-version-check")
    call(PYTHON, "-m", "pip", "install", *quiet, "--prefer-binary", "--editable", target)
    stamp.write_text(wanted + target, "utf-8")


def install_browser() -> None:
    """Use a Chromium that is there, else Debian's if we may install it, else Playwright's own."""
    if any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    if shutil.which("apt-get") and os.geteuid() == 0:
        for command in (["update"], ["install", "--yes", "chromium"]):
            subprocess.call(["apt-get", "-qq", *command], stdout=subprocess.DEVNULL)
    if not shutil.which("chromium"):
        call(PYTHON, "-m", "playwright", "install", "chromium")


def main(task: str = "", *options: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script runs before pip can say so)
        sys.exit("rgather needs Python 3.11 or later.")
    if task not in ("app", "test", "benchmark"):
        sys.exit(__doc__)
    install("." if task == "app" else ".[dev]")
    if task == "app":
        call(PYTHON, "-m", "rgather", "app", *options)
        return
    install_browser()
    if task == "benchmark":
        call(PYTHON, "-m", "benchmarks", *options)
        return
    call(TOOLS / "ruff", "check", ".")
    call(TOOLS / "ruff", "format", "--check", ".")
    call(TOOLS / "oxlint", "--deny-warnings", "rgather")
    call(TOOLS / "mypy")
    call(TOOLS / "lint-imports")
    call(PYTHON, "-m", "pytest", "--numprocesses=2", "--dist=loadfile", *options)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
