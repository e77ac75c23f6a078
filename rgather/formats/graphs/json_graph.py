"""JSON, above all node-link: our tree file, and those of NetworkX, d3, vis.js, Cytoscape and Sigma."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rgather.errors import InputError
from rgather.formats.base.column_names import tiers
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import Understood
from rgather.formats.graphs.geojson import is_geojson, read_geojson, read_points
from rgather.formats.graphs.nested_json import WRAPPERS, flat, is_row, read_keyed, read_nested
from rgather.formats.tables.grid import Grid, filled_rows
from rgather.formats.tables.read_grid import read_grid
from rgather.formats.tables.xlsx import cell_of
from rgather.model.cells import shown
from rgather.model.node_link import FORMAT, field, records

_COMMENT_LINE = re.compile(r"^[ \t]*//.*", re.MULTILINE)
# Web maps and charts keep their data in a script: var lines = {...};
_ASSIGNMENT = r"\s*+(?:(?:export|var|let|const) )*+[\w.$]++ *+=\s*+"
START = re.compile(
    rf"(?:\s|//[^\n]*+)*+(?:{_ASSIGNMENT})?"
    r'(?:\{\s*(?:["\'}/]|\w+\s*:|\Z)|\[\s*(?:\{|\[|[^\[\]]*+\]\s*\Z))'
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
    if isinstance(data, dict) and (data.get("type") == "Topology" or "geometryType" in data):
        raise InputError("This is TopoJSON or Esri JSON, which rgather does not read. Export it as GeoJSON.")
    if not _has_edges(data) and (nested := read_nested(data, understood)):
        understood.format = "Nested JSON"
        return nested
    data = _rows_or_data(data)
    if _is_table(data):
        return Content(FileTable.of(data))
    if isinstance(data, list) and data and all(isinstance(row, list) and row for row in data):
        rows = ([cell_of(cell) if cell is not None else "" for cell in row] for row in data)
        if grid := filled_rows(enumerate(rows, start=1)):
            return read_grid(Grid(grid), options, understood)
    if isinstance(data, dict) and (keyed := read_keyed(data, understood)):
        understood.format = "Nested JSON"
        return keyed
    if isinstance(data, dict):
        inner = (data.get(key) for key in ("elements", "graph"))
        content = next((part for part in inner if isinstance(part, dict) and _has_lists(part)), data)
        data = {key: _flattened(value) for key, value in (data if _has_lists(data) else content).items()}
        if not any(field(data, key) is not None for key in ("nodes", "vertices", "graph", *_EDGE_KEYS)):
            raise InputError(
                'A tree needs a list of "nodes" and one of "edges", or records with a "name" and "children"; '
                f"the keys here are {shown(list(data))}."
            )
    nodes, edges, root, name, cut_edges = records(data, understood.notes)
    for key, values in data.items():  # The lengths may be a list of their own.
        if isinstance(values, list) and len(values) == len(edges) and tiers("length", [key]):
            edges = [{key: value, **edge} for edge, value in zip(edges, values, strict=True)]
    own = isinstance(about := data.get("graph"), dict) and about.get("format") == FORMAT
    return replace(Content.of(edges, nodes, root, name), cut_edges=cut_edges, own_file=own)


def read_json_vertices(text: str) -> FileTable:
    """A list of records about vertices, or the nodes of node-link data."""
    data = _parse(text)
    if is_geojson(data):
        return read_points(data)
    rows = _flattened(field(data, "nodes") if isinstance(data, dict) else data)
    if not _is_table(rows):
        raise InputError("A table of vertices in JSON must be a list of objects.")
    return FileTable.of(rows)


def _parse(text: str) -> Any:
    """One value, or the list of several objects that follow one another, as in JSON Lines."""
    check_values(sum(map(text.count, ",[{")))
    text = _COMMENT_LINE.sub("", text) if "//" in text else text
    if script := re.match(_ASSIGNMENT, text):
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
        raise InputError(
            f"The JSON is damaged at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except RecursionError:
        raise InputError(
            'The JSON is nested too deeply. Give so deep a tree as flat lists of "nodes" and "edges".'
        ) from None
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None


def _rows_or_data(data: Any) -> Any:
    """The rows of a table that is wrapped in an object or given by columns, and else the data itself."""
    if isinstance(data, list):
        data = _flattened(data)
        if not _is_table(data) or not any("source" in row for row in data):
            return data
        nodes = [row for row in data if "id" in row and "source" not in row and "target" not in row]
        edges = [row for row in data if "source" in row or "target" in row]
        # Cytoscape lists nodes and edges together.
        return {"nodes": nodes, "edges": edges} if nodes and len(nodes) + len(edges) == len(data) else data
    if not isinstance(data, dict):
        return data
    # The forms that follow are those in which pandas writes a DataFrame.
    parts = {key: value for key, value in data.items() if isinstance(value, list | dict) and key != "schema"}
    columns, index, cells = (parts.get(key) for key in ("columns", "index", "data"))
    if isinstance(columns, list) and isinstance(cells, list) and all(isinstance(row, list) for row in cells):
        if tiers("parent", list(map(str, columns))) and index and len(index) == len(cells):
            return [["index", *columns], *([name, *row] for name, row in zip(index, cells, strict=True))]
        return [columns, *cells]
    if len(parts) == len(data) and is_row(data):
        rows: dict[object, dict[str, Any]] = {}
        for key, column in parts.items():
            for place, value in column.items() if isinstance(column, dict) else enumerate(column):
                rows.setdefault(place, {})[key] = value
        return list(rows.values())
    if (
        _is_table(list(data.values()))
        and 2 * sum(map(is_row, data.values())) >= len(data) > 1
        and not any(key in data for key in ("nodes", "graph"))
    ):
        return [{"id": name, **row} for name, row in data.items()]
    if len(parts) == 1 and "root" not in data:
        [(key, inner)] = parts.items()
        first = inner[0] if isinstance(inner, list) and inner else None
        if (isinstance(first, dict) and is_row(flat(first))) or (
            key in _EDGE_KEYS[:2] and isinstance(first, list)
        ):
            return _rows_or_data(inner)
    return data


def _is_table(data: object) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(row, dict) for row in data)


def _has_lists(data: Mapping[str, Any]) -> bool:
    return isinstance(field(data, "nodes"), list | dict)


def _has_edges(data: object) -> bool:
    if not isinstance(data, dict):
        return False
    parts = [data, *(part for key in ("elements", "graph") if isinstance(part := data.get(key), dict))]
    lists = (
        field(part, key)
        for part in parts
        for key in _EDGE_KEYS
        if (field(part, "nodes") or field(part, "vertices"))
    )
    return any(isinstance(value, list | dict) for value in lists)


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
