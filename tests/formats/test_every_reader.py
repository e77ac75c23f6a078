"""Seeded properties of every reader: a tree comes back, and damage only ever raises InputError."""

import io
import json
import random
import zipfile
from dataclasses import replace

import networkx as nx
import pytest

from rgather import InputError
from rgather.formats import write
from rgather.generate import SHAPES, generate

SPLINTERS = [
    b"",
    *(bytes([byte]) for byte in b"()[]{}<>,;:'\"#&=-.0 \t\n\x00\xff"),
    b"1e999",
    b"null",
    b"[]",
    b"{}",
]


def newick(tree):
    text = {vertex.id: [] for vertex in tree.vertices}

    def clade(name):
        return f"({','.join(text[name])}){name}" if text[name] else name

    for edge in reversed(tree.edges):
        text[edge.source].append(f"{clade(edge.target)}:{edge.length}")
    return clade(tree.root) + ";"


def edge_rows(tree):
    return [("from", "to", "length"), *((e.source, e.target, e.length) for e in tree.edges)]


def vertex_rows(tree):
    return [
        ("id", "users", "facility", "capacity"),
        *((v.id, v.users, v.facility, v.capacity or "") for v in tree.vertices),
    ]


def joined(rows, delimiter):
    return "\n".join(delimiter.join(map(str, row)) for row in rows)


def paths(tree):
    """Each vertex's path from the root, in the order of an outline, with the length above it."""
    found, waiting = [], [((tree.root,), None)]
    while waiting:
        found.append(waiting.pop())
        path = found[-1][0]
        waiting += [((*path, e.target), e.length) for e in tree.edges if e.source == path[-1]]
    return found


def outline(indent, bullet=""):
    return lambda tree: "\n".join(
        f"{indent * (len(path) - 1)}{bullet}{path[-1]}{'' if length is None else f': {length}'}"
        for path, length in paths(tree)
    )


def nested(tree):
    records = {node["id"]: node for node in tree.to_dict()["nodes"]}
    for edge in tree.edges:
        records[edge.target]["length"] = edge.length
        records[edge.source].setdefault("children", []).append(records[edge.target])
    return json.dumps(records[tree.root])


def dot(tree):
    nodes = [
        f'"{v.id}" [users={v.users} facility={v.facility} capacity="{v.capacity}"]' for v in tree.vertices
    ]
    edges = [f'"{e.source}" -- "{e.target}" [len={e.length}];' for e in tree.edges]
    return "\n".join(["graph {", *nodes, *edges, "}"])


def levels(tree):
    depth = max(len(path) for path, _ in paths(tree))
    rows = [(*path, *[""] * (depth - len(path)), length or 0) for path, length in paths(tree)]
    return joined([(*(f"Level {level}" for level in range(depth)), "length"), *rows], ",")


def geojson(tree):
    places = {v.id: [1000.5 * n, n * n] for n, v in enumerate(tree.vertices)}
    lines = [({"length": e.length}, "LineString", [places[e.source], places[e.target]]) for e in tree.edges]
    points = [(node | {"name": node["id"]}, "Point", places[node["id"]]) for node in tree.to_dict()["nodes"]]
    features = [
        {"type": "Feature", "properties": about, "geometry": {"type": kind, "coordinates": coordinates}}
        for about, kind, coordinates in lines + points
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


# Those in the first group hold the users and facilities themselves. The others get a table of vertices.
WHOLE = {
    "json": write.tree_json,
    "parents": write.tree_csv,
    "graphml": lambda tree: "\n".join(nx.generate_graphml(tree.to_networkx())),
    "gexf": lambda tree: "\n".join(nx.generate_gexf(tree.to_networkx())),
    "dot": dot,
    "nested": nested,
    "geojson": geojson,
    "gml": lambda tree: "\n".join(nx.generate_gml(tree.to_networkx())),
}
BARE = {
    "newick": newick,
    "nexus": lambda tree: f"#NEXUS\nbegin trees;\ntranslate 1 one, 2 two;\ntree t = {newick(tree)}\nend;",
    "semicolons": lambda tree: joined(edge_rows(tree), ";").replace(".", ","),
    "tabs": lambda tree: joined(edge_rows(tree), "\t"),
    "spaces": lambda tree: joined(edge_rows(tree)[1:], " "),
    "indents": outline("\t"),
    "bullets": outline("  ", "* "),
    "levels": levels,
    "braces": lambda tree: "\n".join(nx.generate_edgelist(tree.to_networkx())),
}


@pytest.fixture(params=[*WHOLE, *BARE, "xlsx"])
def files(request, workbook):
    def files(tree):
        if request.param == "xlsx":
            return [workbook(Edges=edge_rows(tree), Nodes=vertex_rows(tree))]
        if request.param in WHOLE:
            return [WHOLE[request.param](tree).encode()]
        return [BARE[request.param](tree).encode(), joined(vertex_rows(tree), ",").encode()]

    return files


def content(tree):
    vertices = {(v.name, v.users, v.facility, v.capacity) for v in tree.vertices}
    ends = [frozenset(tree.vertex(end).name for end in (e.source, e.target)) for e in tree.edges]
    return vertices, set(zip(ends, (e.length for e in tree.edges), strict=True))


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        return damaged_inside(data, rng)
    for _ in range(rng.randint(1, 4)):
        start, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        patch = rng.choice([rng.choice(SPLINTERS), data[other : other + rng.randint(1, 20)]])
        data = data[:start] + patch + data[start + rng.choice([0, 0, 1, 1, 3, 12, len(data)]) :]
    return data


def damaged_inside(data, rng):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        victim = rng.choice([name for name in source.namelist() if name.startswith("xl/work")])
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), rng) if name == victim else source.read(name))
    return file.getvalue()


def test_round_trip(files, read):
    for seed, shape in enumerate(SHAPES):
        tree = generate(shape, 2 + 4 * seed, seed, decimals=seed % 4, most_users=5000)
        limits = [
            replace(v, capacity=v.users + 1 if v.facility and seed % 2 else None) for v in tree.vertices
        ]
        tree = replace(tree, vertices=limits)
        assert content(read(*files(tree))) == content(tree)


def test_damage_only_raises_input_errors(files, read):
    rng = random.Random(0)
    clean = files(generate("random", 5, decimals=1))
    refused = 0
    for _ in range(30 if clean[0].startswith(b"PK") else 120):
        victim = rng.randrange(len(clean))
        try:
            read(*(damaged(data, rng) if place == victim else data for place, data in enumerate(clean)))
        except InputError:
            refused += 1
    assert refused > 10
