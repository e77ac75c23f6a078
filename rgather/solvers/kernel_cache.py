"""The folders that hold compiled kernels, one for each package, and the helper that fills them."""

import atexit
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

SOLVERS = Path(__file__).parent
_TOP = SOLVERS.parents[1]
_KERNEL_IMPORT = re.compile(rb"^from (rgather\.[\w.]*\bkernels)\b", re.MULTILINE)
_FOLDER_NAME = re.compile(r"[0-9a-f]{16}")
# Other installations share the cache, so only a long time without use shows that a folder is needless.
_KEEP_UNUSED_SECONDS = 30 * 24 * 3600
_HELPER_SCRIPT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]);"
    "from rgather.solvers.jit import compile_into; compile_into(*sys.argv[2:])"
)


def all_packages() -> list[str]:
    """The name of every package of kernels."""
    folders = {source.parent for source in SOLVERS.glob("**/kernels/*.py")}
    return sorted(".".join(folder.relative_to(_TOP).parts) for folder in folders)


def sources(package: str) -> list[Path]:
    """The package's own files."""
    return sorted(_TOP.joinpath(*package.split(".")).glob("*.py"))


class KernelCache:
    """The folder for one package's kernels, as its sources are now, on this kind of processor."""

    def __init__(self, root: Path, package: str) -> None:
        self.package = package
        self.folder = root / _fingerprint(package)
        self._ready = self.folder / "ready"

    def is_whole(self) -> bool:
        """Whether a compile has finished here, and no file has changed since. numba trusts what it finds."""
        try:
            return self._ready.read_bytes() == self._checksum()
        except OSError:
            return False

    def fill(self, compile_all: Callable[[], object]) -> None:
        """Compile into an empty folder. Helpers take turns, so all but the first find the work done."""
        from filelock import FileLock

        self.folder.mkdir(exist_ok=True)
        with FileLock(self.folder / "lock"):
            if self.is_whole():
                return
            for subfolder in filter(Path.is_dir, self.folder.iterdir()):
                shutil.rmtree(subfolder)
            compile_all()
            self._ready.write_bytes(self._checksum())

    def discard(self) -> None:
        """Have the next helper compile afresh."""
        with suppress(OSError):
            self._ready.unlink()

    def mark_used(self) -> None:
        """Keep the folder from `remove_unused`."""
        with suppress(OSError):
            os.utime(self._ready)

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for file in sorted(self.folder.glob("*/*.nb?")):
            digest.update(file.name.encode() + file.read_bytes())
        return digest.hexdigest().encode()


def remove_unused(root: Path) -> None:
    """Remove the folders that no installation has used for a month."""
    for folder in root.iterdir():
        if _FOLDER_NAME.fullmatch(folder.name):
            with suppress(OSError):
                if time.time() - _last_use(folder) > _KEEP_UNUSED_SECONDS:
                    shutil.rmtree(folder)


def _last_use(folder: Path) -> float:
    """Earlier releases do not mark a folder as used, but they do read its `ready` file."""
    times = [folder.stat().st_mtime]
    with suppress(FileNotFoundError):
        ready = (folder / "ready").stat()
        times += [ready.st_mtime, ready.st_atime]
    return max(times)


class Helper:
    """Compiles in other processes, so that a run can go on, or be stopped, meanwhile.

    `root` is the user's cache folder, or a temporary one where that cannot be written, or else None.
    """

    def __init__(self) -> None:
        self.processes: list[subprocess.Popen[bytes]] = []
        self.root = _lasting_root() or self._temporary_root()
        self._caches: dict[str, KernelCache] = {}
        self._given: set[str] = set()

    def cache(self, package: str) -> KernelCache:
        """Where the package's code is to be found."""
        assert self.root
        if package not in self._caches:
            self._caches[package] = KernelCache(self.root, package)
        return self._caches[package]

    def start(self, packages: list[str], use_two_cores: bool) -> None:
        """Compile the packages that have not been tried yet, the largest first, unless still at work."""
        if self._is_working():
            return
        untried = [package for package in packages if package not in self._given]
        self._given.update(untried)
        if not self.root:
            return
        untried.sort(key=_source_size, reverse=True)
        self._start_process(untried)
        if use_two_cores and len(untried) > 1 and (os.cpu_count() or 1) > 1:
            # It works from the other end. Each skips what the other has done.
            self._start_process(list(reversed(untried[1:])))

    def has_tried(self, package: str) -> bool:
        """Whether nothing more is to be expected for this package."""
        return package in self._given and not self._is_working()

    def _start_process(self, packages: list[str]) -> None:
        arguments = [json.dumps(_import_path()), str(self.root), *packages]
        command = [sys.executable, "-P", "-c", _HELPER_SCRIPT, *arguments]
        quiet = subprocess.DEVNULL
        with suppress(OSError):
            process = subprocess.Popen(command, cwd=SOLVERS, stdin=quiet, stdout=quiet, stderr=quiet)
            self.processes.append(process)

    def _is_working(self) -> bool:
        return any(process.poll() is None for process in self.processes)

    def _temporary_root(self) -> Path | None:
        try:
            root = Path(tempfile.mkdtemp(prefix="rgather-"))
        except OSError:
            return None

        @atexit.register
        def clear() -> None:
            for process in self.processes:
                process.kill()
                process.wait()
            shutil.rmtree(root, ignore_errors=True)

        return root


def _source_size(package: str) -> int:
    return sum(source.stat().st_size for source in sources(package))


def _lasting_root() -> Path | None:
    import platformdirs

    try:
        root = platformdirs.user_cache_path("rgather").absolute()
        root.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=root, buffering=0) as trial:
            trial.write(b"a full disk refuses this")
    except OSError:
        return None
    return root


def _fingerprint(package: str) -> str:
    """A digest of all that the code depends on. numba by itself misses a change to a function it calls."""
    from importlib.metadata import version

    installation = (package, str(SOLVERS.resolve()), sys.version, version("numba"), _processor())
    digest = hashlib.sha256(repr(installation).encode())
    for name in ("jit_types.py", "jit_numba.py"):
        digest.update((SOLVERS / name).read_bytes())
    needed = [package]
    for dependency in needed:  # The list grows by the packages of kernels that these sources import.
        for source in sources(dependency):
            text = source.read_bytes()
            digest.update(source.name.encode() + text)
            imported = {name.decode() for name in _KERNEL_IMPORT.findall(text)}
            needed.extend(sorted(imported.difference(needed)))
    return digest.hexdigest()[:16]


def _processor() -> list[str]:
    """What numba compiles for. Machines of different kinds may share a home folder."""
    from llvmlite import binding as llvm  # type: ignore[import-untyped]

    description = [llvm.get_process_triple(), llvm.get_host_cpu_name()]
    with suppress(RuntimeError):  # LLVM cannot list the features of every processor.
        description.append(llvm.get_host_cpu_features().flatten())
    overrides = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")
    return description + [os.environ.get(name, "") for name in overrides]


def _import_path() -> list[str]:
    """The standard library, this rgather, and then our own path without the current folder."""
    library = Path(sysconfig.get_path("stdlib")).resolve()
    resolved = [Path(entry).resolve() for entry in sys.path]
    ours = [path for path in resolved if path != Path.cwd()]
    in_library = [path for path in ours if library in (path, path.parent)]
    standard = [path for path in in_library if not path.name.endswith("-packages")]
    return [str(path) for path in (*standard, _TOP, *ours)]
