"""Writes the command's files, so that no input and no older output is ever lost."""

import os
import secrets
import shutil
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import click

from rgather.errors import InputError

OUTPUT_PATH = click.Path(dir_okay=False, writable=True, readable=False, path_type=Path)


def check_outputs(outputs: Sequence[Path], inputs: Sequence[str | None]) -> None:
    """Refuse before a long run what would fail, or destroy a file, after it."""
    taken = [Path(name) for name in inputs if name]
    for path in outputs:
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
        if any(_is_same_file(path, other) for other in taken):
            raise InputError(f"Cannot write {path}: this run already reads or writes that file.")
        taken.append(path)


def save(path: Path, content: bytes) -> None:
    """Write a file whole, or leave the old one as it was and say why."""
    try:
        if _is_stream(path):
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file, through a link or on a disk that ignores letter case."""
    if one.exists() and other.exists():
        return one.samefile(other)
    if one.exists() or other.exists():
        return False
    # Neither is there to be compared yet, so take the names as the least strict disk would.
    return _folded(one) == _folded(other)


def _folded(path: Path) -> str:
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, such as /dev/stdout, which can be written but not replaced."""
    if path.absolute().parent in (Path("/dev"), Path("/dev/fd")):
        return True
    return path.exists() and not path.is_file()


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".rgather-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
