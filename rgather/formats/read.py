"""From a file to a tree."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

from rgather.errors import InputError, LimitError
from rgather.formats import xlsx
from rgather.formats.delimited import read_vertices
from rgather.formats.detect import JSON, read_text
from rgather.formats.interpret import interpret
from rgather.formats.json_graph import read_json_vertices
from rgather.formats.reading import ReadError, Reading, ReadOptions, Understood
from rgather.formats.table import Table
from rgather.formats.text import MAX_BYTES, decode, unpacked
from rgather.model.tree import Tree

File = str | PathLike[str]
_DEFAULTS = ReadOptions()


def read_tree(
    path: File,
    *,
    vertices: File | None = None,
    length: str | None = None,
    users: str | None = None,
    facilities: str | None = None,
    spanning_tree: bool = False,
    **more: Any,
) -> Tree:
    """Read a tree from JSON, CSV, TSV, xlsx, GraphML, GML, Newick or NEXUS. The content decides which.

    Args:
        path: The file with the tree.
        vertices: A second file, with a table about the vertices.
        length: The column with the lengths, or "none" to make each 1.
        users: The column with the users, or "leaves", "all", or "rows" for one per row of `vertices`.
        facilities: The column that marks the candidate facilities, or "all", "internal" or "leaves".
        spanning_tree: Keep a minimum spanning tree of a graph with cycles. Distances then change.
        more: Any other field of `rgather.formats.ReadOptions`, such as `source`, `sheet` or `encoding`.

    Returns:
        The tree. Its `notes` list every default taken.

    Raises:
        InputError: The file cannot be read, is ambiguous, or holds no tree.
        LimitError: The file or the tree is too large.
    """
    known = [field.name for field in fields(ReadOptions)]
    if unknown := sorted(set(more) - set(known)):
        raise InputError(f"There is no option {unknown[0]!r}. Choose from {', '.join(known)}.")
    options = ReadOptions(length, users, facilities, spanning_tree, **more)
    data = _load(path)
    return read_bytes(data, Path(path).name, options, None if vertices is None else _load(vertices)).tree


def read_bytes(
    data: bytes, name: str, options: ReadOptions = _DEFAULTS, vertex_data: bytes | None = None
) -> Reading:
    """Read a file's content, with that of a table of vertices. `name` is for messages and names the tree.

    Raises `LimitError`, or a `ReadError` whose `understood` holds what was made of the file up to there.
    """
    understood = Understood()
    name = name.encode(errors="replace").decode()
    with _naming(name, understood):
        data = unpacked(data)
        sheets: dict[str, Any] = {}
        if xlsx.is_workbook(data):
            understood.format = "Excel workbook"
            sheets = dict(xlsx.read_sheets(data))
            sheet, network = xlsx.read_edge_sheet(sheets, options, understood)
            del sheets[sheet]
        else:
            text = decode(data, options.encoding, understood, paired=vertex_data is not None)
            network = read_text(text, options, understood)

        def second_table(known: Collection[str]) -> Table | None:
            if vertex_data is not None:
                with _naming("The table of vertices", understood):
                    return _vertex_file(unpacked(vertex_data), known, options, understood)
            return (
                xlsx.read_vertex_sheet(sheets, known, options, understood, needed=False) if sheets else None
            )

        tree = interpret(network, second_table, PurePath(name.removesuffix(".gz")).stem, options, understood)
        _check_all_used(options, understood)
    return Reading(tree, understood)


def _vertex_file(
    data: bytes, known: Collection[str], options: ReadOptions, understood: Understood
) -> Table | None:
    if xlsx.is_workbook(data):
        return xlsx.read_vertex_sheet(xlsx.read_sheets(data), known, options, understood, needed=True)
    text = decode(data, options.encoding, understood, paired=True)
    return read_json_vertices(text) if JSON.match(text) else read_vertices(text, known, understood.notes)


def _check_all_used(options: ReadOptions, understood: Understood) -> None:
    """Refuse an option that had nothing to act on, so that none is ignored."""
    for option in ("source", "target", "header", "sheet", "vertex_sheet", "vertex_id", "tree"):
        if getattr(options, option) and option not in understood.choices:
            raise InputError(f"The option {option} does not apply to this {understood.format} file.")


def _load(path: File) -> bytes:
    if not isinstance(path, str | PathLike):
        raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None


@contextmanager
def _naming(name: str, understood: Understood) -> Iterator[None]:
    """Put the file's name before any refusal, and attach what was understood."""
    try:
        yield
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from None
    except InputError as error:
        refusal = error if isinstance(error, ReadError) else ReadError(str(error))
        refusal.args, refusal.understood = (f"{name}: {error}",), understood
        raise refusal from None
