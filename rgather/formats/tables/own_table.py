"""The CSV that `tree_csv` writes: a parent table, with a signature and the graph's name in its first row.

A network's has one more row for each edge that closes a cycle, with only that edge's cells.
"""

from dataclasses import replace

from rgather.formats.base.apostrophes import unguard
from rgather.formats.base.content import Content, FileTable, Record
from rgather.model.node_link import FORMAT, SHAPE, check_version, read_about

NAME_COLUMN = "tree_name"
# The signature in this column says that the text is guarded.
FORMAT_COLUMN = "format"
# This column is there if some text is also guarded inside.
INSIDE_COLUMN = "guarded_inside"
_ABOUT_THE_GRAPH = (NAME_COLUMN, FORMAT_COLUMN, INSIDE_COLUMN, "cut_edges", "unit", "crs")
_ABOUT_AN_EDGE = ("parent", "length", SHAPE)


def is_own_table(text: str) -> bool:
    """Whether the text begins with the header that `tree_csv` writes."""
    return f",{NAME_COLUMN},{FORMAT_COLUMN}" in text[:200].partition("\n")[0]


def restored(table: FileTable) -> Content:
    """Undo what `tree_csv` did to keep the text safe in a spreadsheet, if the table is one that it wrote."""
    signatures = (place for place, row in enumerate(table.rows) if _is_signed(row))
    signed = next(signatures, None)
    if signed is None:
        return Content(table)
    version = table.rows[signed][FORMAT_COLUMN].removeprefix(FORMAT)
    check_version(version)
    inside = INSIDE_COLUMN in table.columns
    rows = [{name: unguard(cell, inside) for name, cell in row.items()} for row in table.rows]
    columns = tuple(name for name in table.columns if name not in _ABOUT_THE_GRAPH)
    table = replace(table, columns=columns, rows=rows)
    name = rows[signed].get(NAME_COLUMN, "")
    about = read_about({**rows[signed], "format": FORMAT, "version": version, "name": name, "root": ""})
    if not about.is_network:
        return Content(table).described(about)
    root = next((row.get("node", "") for row in rows if "parent" not in row), "")
    return _network(table).described(about._replace(root=root))


def _is_signed(row: Record) -> bool:
    return bool(row.get(FORMAT_COLUMN, "").startswith(f"{FORMAT} "))


def _network(table: FileTable) -> Content:
    edges = []
    vertices = []
    for row in table.rows:
        node = row.get("node", "")
        bends = [bend.split() for bend in row[SHAPE].split(",")] if SHAPE in row else None
        edges.append(
            {"source": row.get("parent", ""), "target": node, "length": row.get("length"), SHAPE: bends}
        )
        about = {name: row[name] for name in table.columns if name in row and name not in _ABOUT_AN_EDGE}
        about.pop("node", None)
        if about:
            vertices.append(about | {"id": node})
    return replace(Content.of(edges, vertices), parental=True).numbered(table.numbers)
