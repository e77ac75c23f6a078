"""From a file, a DataFrame or a NetworkX graph to a tree or a network."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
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
from rgather.formats.building.build import Readers, build
from rgather.formats.graphs import json_graph
from rgather.formats.graphs.networkx_graph import is_networkx, read_networkx
from rgather.formats.known_formats import read_content
from rgather.formats.maps import gis_files
from rgather.formats.maps.wkt import read_line_table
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
    *("vertex_sheet", "vertex_id", "subtotals", "layer", "site_sheet", "snap"),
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
    vertices: File | DataFrame | Sequence[File | DataFrame] | None = None,
    length: str | None = None,
    users: str | None = None,
    facilities: str | None = None,
    spanning_tree: bool = False,
    capacity: str | None = None,
    largest_piece: bool = False,
    negative_to_zero: bool = False,
    sites: File | DataFrame | None = None,
    **more: Any,
) -> Tree | Network:
    """Read a tree from a file, a pandas DataFrame or a NetworkX graph. A file's content decides its format.

    docs/formats.md lists the formats, and docs/reading-options.md all the options.

    Args:
        path: The file with the tree, a DataFrame of its edges, parents or levels, or a graph.
        vertices: A second file or DataFrame, with a table about the vertices or of points. Or a list.
        length: The column with the lengths, or "none" to make each 1.
        users: The column with the users, or "leaves", "all", or "rows" for one per row of `vertices`.
        facilities: The column that marks the candidate facilities, or "all", "internal" or "leaves".
        spanning_tree: Keep a minimum spanning tree of a graph with cycles. Distances then change.
        capacity: The column with the most users that each site may serve, or "none".
        largest_piece: Keep only the largest piece of a network that is not connected.
        negative_to_zero: Set negative lengths to 0.
        sites: A file or DataFrame with a row for each candidate site.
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
    reading = read_file(path, options, vertices, sites=sites)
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
        if error.kind is Fault.CYCLE:
            error.add_note(
                "Pass network=True here, or read the graph by rgather.read_tree(graph, ...) first."
            )
        elif error.option:
            error.add_note("Reading options go to rgather.read_tree(graph, ...) or read_network(graph, ...).")
        raise


def read_file(
    path: File | DataFrame | nx.Graph,
    options: ReadOptions = _DEFAULTS,
    vertices: File | DataFrame | Sequence[File | DataFrame] | None = None,
    *,
    sites: File | DataFrame | None = None,
) -> Reading:
    """`read_tree`, with what was understood and with the rows of the households.

    Example:
        >>> import pandas as pd
        >>> from rgather.formats import read_file
        >>> roads = pd.DataFrame({"from": ["Mill"], "to": ["Farm"], "km": [1.5]})
        >>> read_file(roads, vertices=pd.DataFrame({"at": ["Farm"], "users": [4]})).households.users
        [4]
    """
    given = path if is_networkx(path) else _load(path)
    name = Path(path).name if isinstance(path, str | PathLike) else ""
    tables = [_load(table) for table in _as_list(vertices)]
    return _read(given, name, options, tables, None if sites is None else _load(sites))


def read_bytes(
    data: bytes,
    name: str,
    options: ReadOptions = _DEFAULTS,
    vertex_data: bytes | Sequence[bytes] | None = None,
    *,
    site_data: bytes | None = None,
) -> Reading:
    """Read a file's content, with that of any tables of vertices, and of the table of sites.

    `name` is for messages, and names the tree. A shapefile comes as a zip archive of its parts.

    Raises `LimitError`, or a `ReadError` whose `understood` holds what was made of the file up to there.

    Example:
        >>> from rgather.formats import read_bytes
        >>> read_bytes(b"Mill\\n  Ford: 1.5\\n    Farm: 2", "valley.txt").tree
        <Tree 'valley': 3 vertices, 2 users>
    """
    return _read(data, name, options, _as_list(vertex_data), site_data)


def _as_list(tables: Any) -> list[Any]:
    if tables is None:
        return []
    return list(tables) if isinstance(tables, list | tuple) else [tables]


def _load(path: File | DataFrame) -> bytes | DataFrame:
    if is_frame(path):
        return path
    if not isinstance(path, str | PathLike):
        raise InputError(f"Expected the path of a file or a DataFrame, not a {type(path).__name__}.")
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        return gis_files.zipped_shapefile(Path(path)) if data.startswith(gis_files.SHAPEFILE_START) else data
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None


def _read(
    given: bytes | DataFrame | nx.Graph,
    name: str,
    options: ReadOptions,
    tables: Sequence[bytes | DataFrame],
    sites: bytes | DataFrame | None,
) -> Reading:
    understood = Understood()
    name = name.encode(errors="replace").decode()
    readers = Readers(
        vertices=[partial(_vertex_table, table, options, understood) for table in tables],
        sites=None if sites is None else partial(_site_table, sites, options, understood),
    )
    with _about_file("The DataFrame" if is_frame(given) else name, understood):
        content = _content(given, options, understood, paired=bool(tables) or sites is not None)
        if content.is_line_table:
            content = read_line_table(content.edges, options, understood)
        reading = build(content, readers, PurePath(name.removesuffix(".gz")).stem, options, understood)
        _check_all_used(options, understood)
    return reading


def _content(
    given: bytes | DataFrame | nx.Graph, options: ReadOptions, understood: Understood, paired: bool
) -> Content:
    if isinstance(given, _BYTES):
        file = InputFile(unpacked(bytes(given)), options.encoding, understood, paired)
        return read_content(file, options, understood)
    if is_frame(given):
        return read_edge_frame(given, options, understood)
    return read_networkx(given, understood)


def _vertex_table(
    given: bytes | DataFrame, options: ReadOptions, understood: Understood, known: Collection[str]
) -> FileTable | None:
    with _about_second_table("vertices"):
        return _second_table(given, options, understood, known)


def _site_table(
    given: bytes | DataFrame, options: ReadOptions, understood: Understood, known: Collection[str]
) -> FileTable | None:
    """It is read as a table of vertices is, but with `site_sheet` in the place of `vertex_sheet`."""
    own = Understood(notes=understood.notes)
    try:
        with _about_second_table("sites"):
            return _second_table(given, replace(options, vertex_sheet=options.site_sheet), own, known)
    except ReadError as error:
        if error.option == "vertex_sheet":
            error.option = "site_sheet"
        raise
    finally:
        if sheet := own.choices.get("vertex_sheet"):
            understood.chose("site_sheet", sheet.value, sheet.candidates)


def _second_table(
    given: bytes | DataFrame, options: ReadOptions, understood: Understood, known: Collection[str]
) -> FileTable | None:
    """A table in any format. The `known` names of vertices show where its rows begin."""
    if not isinstance(given, _BYTES):
        return read_vertex_frame(given, options)
    data = unpacked(bytes(given))
    if gis_files.is_geopackage(data) or gis_files.is_shapefile(data):
        return gis_files.read_gis_points(data, options, understood)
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
def _about_second_table(what: str) -> Iterator[None]:
    """Say in any refusal that the fault is in the second file."""
    try:
        yield
    except LimitError as error:
        raise LimitError(f"The table of {what}: {error}") from None
    except InputError as error:
        refusal = _as_refusal(error)
        refusal.reason = f"The table of {what}: {refusal.reason}"
        raise refusal from None


def _as_refusal(error: InputError) -> ReadError:
    """The model checks a tree without knowing of files, so its errors have only their words."""
    return error if isinstance(error, ReadError) else ReadError(str(error))
