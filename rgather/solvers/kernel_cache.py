"""The folder that holds the compiled kernels, and the helper process that fills it."""

import atexit
import hashlib
import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

SOLVERS = Path(__file__).parent
KERNEL_FILES = "**/kernels/[!_]*.py"
_HELPER = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]);"
    "from rgather.solvers.jit import compile_into; compile_into(sys.argv[2])"
)


class KernelCache:
    """A folder for exactly these sources. Where the user's cache cannot be written, a temporary one."""

    def __init__(self, folder: Path | None = None) -> None:
        self.helper: subprocess.Popen[bytes] | None = None
        self.folder = folder or _lasting_folder() or self._temporary_folder()

    def is_whole(self) -> bool:
        """Whether a compile has finished here, and no file has changed since. numba trusts what it finds."""
        try:
            return bool(self.folder and (self.folder / "ready").read_bytes() == _checksum(self.folder))
        except OSError:
            return False

    def is_filling(self) -> bool:
        """Start the helper, once, and say whether it is still at work."""
        if self.helper is None and self.folder:
            quiet = subprocess.DEVNULL
            with suppress(OSError):
                command = [sys.executable, "-P", "-c", _HELPER, json.dumps(_import_path()), str(self.folder)]
                self.helper = subprocess.Popen(command, cwd=SOLVERS, stdin=quiet, stdout=quiet, stderr=quiet)
        return self.helper is not None and self.helper.poll() is None

    def fill(self, compile_all: Callable[[], object]) -> None:
        """The helper's whole job. Helpers take turns, so all but the first find the work done."""
        from filelock import FileLock

        assert self.folder
        with FileLock(self.folder / "lock"):
            if not self.is_whole():
                for inner in filter(Path.is_dir, self.folder.iterdir()):
                    shutil.rmtree(inner)
                compile_all()
                (self.folder / "ready").write_bytes(_checksum(self.folder))

    def _temporary_folder(self) -> Path | None:
        try:
            folder = Path(tempfile.mkdtemp(prefix="rgather-"))
        except OSError:
            return None

        @atexit.register
        def clear() -> None:
            if self.helper:
                self.helper.kill()
                self.helper.wait()
            shutil.rmtree(folder, ignore_errors=True)

        return folder


def _lasting_folder() -> Path | None:
    """Named after the sources, because numba by itself misses a change to a function that is called."""
    from importlib.metadata import version

    import platformdirs

    sources = [SOLVERS / "jit.py", *sorted(SOLVERS.glob(KERNEL_FILES))]
    stamps = [(str(source), source.stat().st_mtime_ns, source.stat().st_size) for source in sources]
    digest = hashlib.sha256(repr((stamps, sys.version, version("numba"))).encode()).hexdigest()
    try:
        folder = platformdirs.user_cache_path("rgather") / digest[:16]
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"a full disk refuses this")
    except OSError:
        return None
    return folder


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for file in sorted(folder.glob("*/*.nb?")):
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest().encode()


def _import_path() -> list[str]:
    """The standard library, this rgather, and then our own path without the current folder."""
    here = Path.cwd()
    library = Path(sysconfig.get_path("stdlib")).resolve()
    paths = [path for entry in sys.path if (path := Path(entry).resolve()) != here]
    standard = [p for p in paths if library in (p, p.parent) and not p.name.endswith("-packages")]
    return [str(path) for path in (*standard, SOLVERS.parents[1], *paths)]
