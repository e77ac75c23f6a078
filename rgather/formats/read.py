"""From a file, a DataFrame or a NetworkX graph to a tree or a network."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, Literal, overload

from rgather.errors import InputError, LimitError
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.decoding import MAX_BYTES, InputFile, decode, unpacked
from rgather.formats.base.options import OPTIONS, ReadOptions
from rgather.formats.base.refusals import CycleError, Fault, ReadError, TooLargeError
from rgather.formats.base.understood import Reading, Understood
from rgather.formats.building.build import build
from rgather.formats.graphs import json_graph
from rgather.formats.graphs.networkx_graph import is_networkx, read_networkx
from rgather.formats.known_formats import read_content
from rgather.formats.tables import xlsx
from rgather.formats.tables.delimited import read_vertices
from rgather.formats.tables.frames import is_frame, read_edge_frame, read_vertex_frame
from rgather.model.network import Network
from rgather.model.tree import Tree

if TYPE_CHECKING:
    import networkx as nx
    from pandas import DataFrame

File = str | PathLike[str]

_BYTES = bytes | bytearray
_DEFAULTS = ReadOptions()
# The options that some files give nothing to act on.
_FOR_SOME_FILES = (
    *("format", "sheet", "tree", "header", "levels", "blank_levels", "source", "target"),
    *("vertex_sheet", "vertex_id", "subtotals"),
)


@overload
def read_tree(
    path: File | DataFrame | nx.Graph, *, network: Literal[False] = False, **options: Any
) -> Tree: ...
@overload
def read_tree(path: File | DataFrame | nx.Graph, *, network: bool, **options: Any) -> Tree | Network: ...
def read_tree(
    path: File | DataFrame | nx.Graph,
    *,
    vertices: File | DataFrame | None = None,
    length: str | None = None,
    users: str | None = None,
    facilities: str | None = None,
    spanning_tree: bool = False,
    capacity: str | None = None,
    largest_piece: bool = False,
    negative_to_zero: bool = False,
    **more: Any,
) -> Tree | Network:
    """Read a tree from a file, a pandas DataFrame or a NetworkX graph. A file's content decides its format.

    docs/formats.md lists the formats, and docs/reading-options.md all the options.

    Args:
        path: The file with the tree, a DataFrame of its edges, parents or levels, or a graph.
        vertices: A second file or DataFrame, with a table about the vertices.
        length: The column with the lengths, or "none" to make each 1.
        users: The column with the users, or "leaves", "all", or "rows" for one per row of `vertices`.
        facilities: The column that marks the candidate facilities, or "all", "internal" or "leaves".
        spanning_tree: Keep a minimum spanning tree of a graph with cycles. Distances then change.
        capacity: The column with the most users that each site may serve, or "none".
        largest_piece: Keep only the largest piece of a network that is not connected.
        negative_to_zero: Set negative lengths to 0.
        more: Any other field of `rgather.formats.ReadOptions`, such as `source`, `sheet` or `format`.

    Returns:
        The tree. Its `notes` list every default taken.

    Raises:
        InputError: The file cannot be read, is ambiguous, or holds no tree.
        LimitError: The file or the tree is too large.

    Example:
        >>> import pandas as pd
        >>> import rgather
        >>> roads = pd.DataFrame({"from": ["Mill", "Ford"], "to": ["Ford", "Farm"], "km": [1.5, 2.0]})
        >>> towns = pd.DataFrame({"town": ["Mill", "Farm"], "people": [30, 12]})
        >>> tree = rgather.read_tree(roads, vertices=towns, users="people")
        >>> tree.users, tree.total_length
        (42, 3.5)
    """
    if unknown := sorted(set(more) - set(OPTIONS)):
        raise InputError(f"There is no option {unknown[0]!r}. Choose from {', '.join(OPTIONS)}.")
    options = ReadOptions(
        length=length,
        users=users,
        facilities=facilities,
        spanning_tree=spanning_tree,
        capacity=capacity,
        largest_piece=largest_piece,
        negative_to_zero=negative_to_zero,
        **more,
    )
    reading = read_file(path, options, vertices)
    if reading.network and not options.network:
        repairs = {"network": "keeps its cycles, as read_network does", "spanning_tree": "drops them"}
        raise CycleError("This is not a tree: it was saved as a network.", kind=Fault.CYCLE, repairs=repairs)
    return reading.graph


def read_network(source: File | DataFrame | nx.Graph, **options: Any) -> Tree | Network:
    """Read a connected graph and keep its cycles, so that each trip is a shortest path.

    It takes what `read_tree` takes. Edges are two-way, and of parallel ones the shortest is kept. A graph
    without a cycle comes back as a `Tree`.

    Example:
        >>> import pandas as pd
        >>> from rgather.formats import read_network
        >>> ring = pd.DataFrame({"from": ["a", "b", "c"], "to": ["b", "c", "a"], "km": [1, 2, 2.5]})
        >>> read_network(ring, users="all").loops
        1
    """
    options.pop("network", None)
    return read_tree(source, network=True, **options)


def read_graph(graph: nx.Graph, network: bool = False) -> Tree | Network:
    """A NetworkX graph that was handed straight to a solver, which takes no reading options itself."""
    try:
        return read_tree(graph, network=network)
    except ReadError as error:
        if error.option and error.kind is not Fault.CYCLE:
            error.add_note("Reading options go to rgather.read_tree(graph, ...) or read_network(graph, ...).")
        raise


def read_file(
    path: File | DataFrame | nx.Graph, options: ReadOptions, vertices: File | DataFrame | None
) -> Reading:
    """`read_tree`, with what was understood."""
    given = path if is_networkx(path) else _load(path)
    name = Path(path).name if isinstance(path, str | PathLike) else ""
    return _read(given, name, options, None if vertices is None else _load(vertices))


def read_bytes(
    data: bytes, name: str, options: ReadOptions = _DEFAULTS, vertex_data: bytes | None = None
) -> Reading:
    """Read a file's content, with that of a table of vertices. `name` is for messages and names the tree.

    Raises `LimitError`, or a `ReadError` whose `understood` holds what was made of the file up to there.

    Example:
        >>> from rgather.formats import read_bytes
        >>> read_bytes(b"Mill\\n  Ford: 1.5\\n    Farm: 2", "valley.txt").tree
        <Tree 'valley': 3 vertices, 2 users>
    """
    return _read(data, name, options, vertex_data)


def _load(path: File | DataFrame) -> bytes | DataFrame:
    if is_frame(path):
        return path
    if not isinstance(path, str | PathLike):
        raise InputError(f"Expected the path of a file or a DataFrame, not a {type(path).__name__}.")
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None


def _read(
    given: bytes | DataFrame | nx.Graph, name: str, options: ReadOptions, second: bytes | DataFrame | None
) -> Reading:
    understood = Understood()
    name = name.encode(errors="replace").decode()
    with _about_file("The DataFrame" if is_frame(given) else name, understood):
        content = _content(given, options, understood, paired=second is not None)
        find_vertices = content.find_vertices
        if second is not None:
            find_vertices = partial(_second_table, second, options, understood)
        graph = build(content, find_vertices, PurePath(name.removesuffix(".gz")).stem, options, understood)
        _check_all_used(options, understood)
    return Reading(graph.spanning_tree, understood, graph if isinstance(graph, Network) else None)


def _content(
    given: bytes | DataFrame | nx.Graph, options: ReadOptions, understood: Understood, paired: bool
) -> Content:
    if isinstance(given, _BYTES):
        file = InputFile(unpacked(bytes(given)), options.encoding, understood, paired)
        return read_content(file, options, understood)
    if is_frame(given):
        return read_edge_frame(given, options, understood)
    return read_networkx(given, understood)


def _second_table(
    given: bytes | DataFrame, options: ReadOptions, understood: Understood, known: Collection[str]
) -> FileTable | None:
    """The table of vertices. The `known` names of vertices show where its rows begin."""
    with _about_second_table():
        if not isinstance(given, _BYTES):
            return read_vertex_frame(given, options)
        data = unpacked(bytes(given))
        if xlsx.is_workbook(data):
            return xlsx.read_vertex_sheet(xlsx.read_sheets(data), known, options, understood, needed=True)
        text = decode(data, options.encoding, understood, paired=True)
        if json_graph.START.match(text):
            return json_graph.read_json_vertices(text)
        return read_vertices(text, known, understood)


def _check_all_used(options: ReadOptions, understood: Understood) -> None:
    """Refuse an option that had nothing to act on, so that none is ignored."""
    for option in _FOR_SOME_FILES:
        if getattr(options, option) and option not in understood.choices:
            reason = (
                f"The choice of {option.replace('_', ' ')} does not apply to this {understood.format} file."
            )
            raise ReadError(reason, option, kind=Fault.UNUSED_OPTION)


@contextmanager
def _about_file(name: str, understood: Understood) -> Iterator[None]:
    """Give any refusal the file's name, and what was understood."""
    try:
        yield
    except LimitError as error:
        raise TooLargeError(str(error), name) from None
    except InputError as error:
        refusal = _as_refusal(error)
        refusal.file = name
        refusal.understood = understood
        raise refusal from None


@contextmanager
def _about_second_table() -> Iterator[None]:
    """Say in any refusal that the fault is in the second file."""
    try:
        yield
    except LimitError as error:
        raise LimitError(f"The table of vertices: {error}") from None
    except InputError as error:
        refusal = _as_refusal(error)
        refusal.reason = f"The table of vertices: {refusal.reason}"
        raise refusal from None


def _as_refusal(error: InputError) -> ReadError:
    """The model checks a tree without knowing of files, so its errors have only their words."""
    return error if isinstance(error, ReadError) else ReadError(str(error))
