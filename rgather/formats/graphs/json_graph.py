"""JSON, above all node-link: our tree file, and those of NetworkX, d3, vis.js, Cytoscape and Sigma."""

import json
import re
from collections.abc import Mapping
from typing import Any

from rgather.formats.base.column_names import named_as
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import run_of
from rgather.formats.base.refusals import Fault, Place, ReadError, unsupported
from rgather.formats.base.understood import Understood
from rgather.formats.graphs.nested_json import WRAPPERS, flat, is_row, read_keyed, read_nested
from rgather.formats.maps.geojson import is_geojson, read_geojson, read_points
from rgather.formats.tables.grid import Grid, filled_rows
from rgather.formats.tables.read_grid import read_grid
from rgather.formats.tables.xlsx import cell_of
from rgather.model.cells import shown
from rgather.model.node_link import checked, field

_COMMENT_LINE = re.compile(r"^[ \t]*//.*", re.MULTILINE)
# Web maps and charts keep their data in a script: var lines = {...};
_ASSIGNMENT = r"\s*+(?:(?:export|var|let|const) ){0,3}[\w.$]++ *+=\s*+"
START = re.compile(
    run_of(r"\s++", r"//[^\n]*+")
    + f"(?:{_ASSIGNMENT})?"
    + r'(?:\{\s*(?:["\'}/]|\w+\s*:|\Z)|\[\s*(?:\{|\[|[^\[\]]*+\]\s*\Z))'
)
_FILLED = re.compile(r"\S")
_DECODER = json.JSONDecoder()
_EDGE_KEYS = ("edges", "links", "adjacency")
_PLACES = ("pos", "position", "coordinates")


def read_json(text: str, options: ReadOptions, understood: Understood) -> Content:
    """GeoJSON, nested records, nodes and edges, or a bare list of records, which is read as a table."""
    data = _parse(text)
    if is_geojson(data):
        return read_geojson(data, options, understood)
    _refuse_foreign(data)
    if not _has_edges(data) and (nested := read_nested(data, understood)):
        understood.format = "Nested JSON"
        return nested
    data = _unpacked(data)
    if _is_table(data):
        return Content(FileTable.of(data))
    if isinstance(data, list) and data and all(isinstance(row, list) and row for row in data):
        rows = ([cell_of(cell) if cell is not None else "" for cell in row] for row in data)
        if grid := filled_rows(enumerate(rows, start=1)):
            return read_grid(Grid(grid), options, understood)
    if isinstance(data, dict) and (keyed := read_keyed(data, understood)):
        understood.format = "Nested JSON"
        return keyed
    return _node_link(_graph_part(data) if isinstance(data, dict) else data, understood)


def _refuse_foreign(data: object) -> None:
    if not isinstance(data, dict):
        return
    if data.get("type") == "Topology":
        raise unsupported("TopoJSON", "TopoJSON", "Export it as GeoJSON.")
    if "geometryType" in data:
        raise unsupported("Esri JSON", "Esri JSON", "Export it as GeoJSON.")
    if str(data.get("_module")).startswith(("pandapower", "pandapipes")):
        instead = (
            "Save its table of lines or pipes as CSV, with any transformers and closed switches as rows."
        )
        raise unsupported("pandapower", "a pandapower or pandapipes network", instead)


def _graph_part(data: dict[str, Any]) -> dict[str, Any]:
    """The object with the nodes and the edges, which Cytoscape and others put one level down."""
    inner = [part for key in ("elements", "graph") if isinstance(part := data.get(key), dict)]
    part = next(filter(_has_nodes, [data, *inner]), data)
    if all(field(part, key) is None for key in ("nodes", "vertices", "graph", *_EDGE_KEYS)):
        reason = (
            'A tree needs a list of "nodes" and one of "edges", or records with a "name" and "children"; '
            f"the keys here are {shown(list(part))}."
        )
        raise ReadError(reason, kind=Fault.NO_TREE)
    return {key: _flattened(value) for key, value in part.items()}


def _node_link(data: Any, understood: Understood) -> Content:
    nodes, edges, about = checked(data, understood.notes)
    for key, values in data.items():  # The lengths may be a list of their own.
        if isinstance(values, list) and len(values) == len(edges) and named_as("length", [key]):
            edges = [{key: value, **edge} for edge, value in zip(edges, values, strict=True)]
    return Content.of(edges, nodes).described(about)


def read_json_vertices(text: str) -> FileTable:
    """A list of records about vertices, or the nodes of node-link data."""
    data = _parse(text)
    if is_geojson(data):
        return read_points(data)
    rows = _flattened(field(data, "nodes") if isinstance(data, dict) else data)
    if not _is_table(rows):
        raise ReadError("A table of vertices in JSON must be a list of objects.")
    return FileTable.of(rows)


def _parse(text: str) -> Any:
    """One value, or the list of several objects that follow one another, as in JSON Lines."""
    check_values(sum(map(text.count, ",[{")))
    if "//" in text:
        text = _COMMENT_LINE.sub("", text)
    if script := re.match(_ASSIGNMENT, text):
        # Blanks take its place, so that a fault keeps its line and column.
        text = re.sub(".", " ", script[0]) + text[script.end() :].rstrip().removesuffix(";")
    values: list[Any] = []
    try:
        following = _FILLED.search(text)
        while following or not values:
            value, end = _DECODER.raw_decode(text, following.start() if following else 0)
            if values and not (isinstance(value, dict) and isinstance(values[0], dict)):
                raise json.JSONDecodeError("Extra data", text, end)
            values.append(value)
            following = _FILLED.search(text, end)
        return values if len(values) > 1 else values[0]
    except json.JSONDecodeError as error:
        raise ReadError(
            f"The JSON is damaged at line {error.lineno}, column {error.colno}: {error.msg}.",
            place=Place("line", error.lineno),
        ) from None
    except RecursionError:
        raise ReadError(
            'The JSON is nested too deeply. Give so deep a tree as flat lists of "nodes" and "edges".'
        ) from None
    except ValueError:
        raise ReadError("The JSON holds a number with too many digits.") from None


def _unpacked(data: Any) -> Any:
    """The rows of a table that is wrapped in an object or given by columns, and else the data itself."""
    if isinstance(data, list):
        return _sorted_elements(_flattened(data))
    if not isinstance(data, dict):
        return data
    parts = {key: value for key, value in data.items() if isinstance(value, list | dict) and key != "schema"}
    rows = _pandas_rows(data, parts)
    if rows is not None:
        return rows
    if len(parts) == 1 and "root" not in data:
        [(key, inner)] = parts.items()
        first = inner[0] if isinstance(inner, list) and inner else None
        holds_records = isinstance(first, dict) and is_row(flat(first))
        holds_pairs = isinstance(first, list) and key in ("edges", "links")
        if holds_records or holds_pairs:
            return _unpacked(inner)
    return data


def _sorted_elements(records: Any) -> Any:
    """Cytoscape lists nodes and edges together. Any other list stays as it is."""
    if not _is_table(records) or not any("source" in record for record in records):
        return records
    edges = [record for record in records if "source" in record or "target" in record]
    nodes = [
        record for record in records if "id" in record and "source" not in record and "target" not in record
    ]
    if nodes and len(nodes) + len(edges) == len(records):
        return {"nodes": nodes, "edges": edges}
    return records


def _pandas_rows(data: dict[str, Any], parts: dict[str, Any]) -> list[Any] | None:
    """The rows, if the object is a DataFrame's `to_json`. Its `parts` are its lists and objects."""
    columns = parts.get("columns")
    index = parts.get("index")
    cells = parts.get("data")
    is_split = (
        isinstance(columns, list) and isinstance(cells, list) and all(isinstance(row, list) for row in cells)
    )
    if is_split and columns is not None and cells is not None:
        if named_as("parent", list(map(str, columns))) and index and len(index) == len(cells):
            return [["index", *columns], *([name, *row] for name, row in zip(index, cells, strict=True))]
        return [columns, *cells]
    if len(parts) == len(data) and is_row(data):  # By columns.
        rows: dict[object, dict[str, Any]] = {}
        for name, column in parts.items():
            by_row = column if isinstance(column, dict) else dict(enumerate(column))
            for row, value in by_row.items():
                rows.setdefault(row, {})[name] = value
        return list(rows.values())
    records = list(data.values())
    is_by_index = len(data) > 1 and _is_table(records) and 2 * sum(map(is_row, records)) >= len(data)
    if is_by_index and "nodes" not in data and "graph" not in data:
        return [{"id": name, **row} for name, row in data.items()]
    return None


def _is_table(data: object) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(row, dict) for row in data)


def _has_nodes(data: Mapping[str, Any]) -> bool:
    return isinstance(field(data, "nodes"), list | dict)


def _has_edges(data: object) -> bool:
    if not isinstance(data, dict):
        return False
    parts = [data, *(part for key in ("elements", "graph") if isinstance(part := data.get(key), dict))]
    with_nodes = [part for part in parts if field(part, "nodes") or field(part, "vertices")]
    return any(isinstance(field(part, key), list | dict) for part in with_nodes for key in _EDGE_KEYS)


def _flattened(value: Any) -> Any:
    """A list of records with their wrapped attributes and positions brought to the top."""
    if isinstance(value, dict) and value and all(isinstance(row, dict) for row in value.values()):
        return {key: _flat(row) for key, row in value.items()}
    if not isinstance(value, list):
        return value
    nested = frozenset((*WRAPPERS, *_PLACES))
    return [_flat(row) if isinstance(row, dict) and not nested.isdisjoint(row) else row for row in value]


def _flat(record: Mapping[str, Any]) -> Mapping[str, Any]:
    record = flat(record)
    for key in _PLACES:
        value = record.get(key)
        if isinstance(value, list) and len(value) in (2, 3):
            value = {"x": value[0], "y": value[1]}
        if isinstance(value, dict):
            record = value | {name: kept for name, kept in record.items() if name != key}
    return record
