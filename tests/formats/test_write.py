import csv
import io
import json
from dataclasses import replace

import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rgather
from rgather import Edge, InputError, Tree, Vertex
from rgather.formats import read_bytes, write
from rgather.formats.base.understood import ReadNote
from rgather.model import edits

ODD = [
    "=1+1",
    "<b>*x*",
    "@a",
    "-1",
    "+",
    "'",
    "'a'",
    " a ",
    "a\r\nb",
    "NA",
    "007",
    "0",
    "1.0",
    "1",
    "#",
    "# x",
]
ODD += ["total", "parent", "a;b;c", "a\tb", "a|b", '"', "(a,b);", "---", "\ufeff", "null", "-", "\x00"]
ODD += ["x;=1+1", "x;'=1", 'x; "@a', "a\n-1", "a\t+1", ";'", "\x01", "_x0001_"]
texts = st.sampled_from(ODD) | st.text(min_size=1, max_size=6)
amounts = st.floats(0, 1e100) | st.sampled_from([0.0, 1.25, 1.125, 1000.0])
coordinates = st.none() | st.floats(-1e9, 1e9)

VERSION_1_CSV = """node,parent,length,users,facility,open_cost,label,x,y,tree_name,format
'=a,b,1.5,3,1,5.0,Mill,0.0,-2.0,Valley,rgather-tree 1
b,,,1,0,0.0,' b ',,,,
"""
VERSION_2_CSV = """node,parent,length,users,facility,open_cost,label,x,y,tree_name,format,capacity
a,,,3,1,0.0,,,,Valley,rgather-tree 2,4
b,a,1.5,1,0,0.0,,,,,,
"""
VERSION_2_JSON = """{
  "directed": false,
  "multigraph": false,
  "graph": {"format": "rgather-tree", "version": 2, "name": "Valley", "root": "a"},
  "nodes": [
    {"id": "a", "users": 3, "facility": true, "capacity": 4},
    {"id": "b", "users": 1, "facility": false}
  ],
  "edges": [
    {"source": "a", "target": "b", "length": 1.5}
  ]
}
"""


@st.composite
def trees(draw):
    ids = draw(st.lists(texts, min_size=1, max_size=5, unique=True))
    parts = (st.integers(0, 10**6), st.booleans(), amounts, st.none() | texts, coordinates, coordinates)
    capacities = st.none() | st.integers(0, 10**6) if draw(st.booleans()) else st.none()
    vertices = [Vertex(name, *map(draw, parts), draw(capacities)) for name in ids]
    edges = [Edge(ids[v], draw(st.sampled_from(ids[:v])), draw(amounts)) for v in range(1, len(ids))]
    return Tree(vertices, edges, draw(st.sampled_from(ids)), draw(st.just("") | texts))


def rows(text):
    return list(csv.reader(io.StringIO(text, newline="")))


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(trees())
def test_json_and_csv_read_back_equal(tree):
    for text in (write.tree_json(tree), write.tree_csv(tree)):
        again = read_bytes(text.encode(), "other").tree
        assert again == tree
        assert {note.kind for note in again.notes} <= {ReadNote.TINY_LENGTHS}
    for row in rows(write.tree_csv(tree)):
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row[:7] + row[9:])
    for delimiter in ";\t":
        for row in csv.reader(io.StringIO(write.tree_csv(tree), newline=""), delimiter=delimiter):
            assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)


def test_ids_with_other_separators_or_padding_read_back(read):
    edges = [Edge("a;b ", "parent"), Edge("a;b ", "c")]
    tree = Tree([Vertex("a;b ", 1, True), Vertex("parent"), Vertex("c")], edges)
    assert read(write.tree_csv(tree)) == tree
    assert read(write.result_graphml(rgather.solve(tree, 1))).root == "a;b "


def test_version_1_csv_keeps_reading(read):
    vertices = [Vertex("=a", 3, True, 5, "Mill", 0, -2), Vertex("b", 1, label=" b ")]
    assert read(VERSION_1_CSV) == Tree(vertices, [Edge("=a", "b", 1.5)], "b", "Valley")
    with pytest.raises(InputError, match="version 4"):
        read(VERSION_1_CSV.replace("tree 1", "tree 4"))
    assert read(VERSION_1_CSV.replace("Mill", "x;'=1")).vertices[0].label == "x;'=1"


def test_only_capacities_call_for_version_2(read):
    tree = Tree([Vertex("a", 3, True, capacity=4), Vertex("b", 1)], [Edge("a", "b", 1.5)], name="Valley")
    assert read(VERSION_2_CSV) == read(VERSION_2_JSON) == tree
    assert (write.tree_csv(tree).replace("\r", ""), write.tree_json(tree)) == (VERSION_2_CSV, VERSION_2_JSON)
    plain = read(VERSION_2_JSON, capacity="none")
    assert write.tree_json(plain) == VERSION_2_JSON.replace(', "capacity": 4', "").replace('": 2', '": 1')
    assert write.tree_csv(plain).splitlines()[:2] == [
        VERSION_1_CSV.splitlines()[0],
        "a,,,3,1,0.0,,,,Valley,rgather-tree 1",
    ]


def test_a_spanning_tree_stays_known_as_one(read):
    tree = read("a b 1\nb c 2\nc a 3\n", spanning_tree=True)
    assert (
        tree.cut_edges == read(write.tree_json(tree)).cut_edges == edits.make_root(tree, "c").cut_edges == 1
    )
    assert read(write.result_graphml(rgather.solve(tree, 1))).cut_edges == 1
    saved = read(write.tree_csv(tree))
    assert (saved, saved.cut_edges, saved.notes) == (tree, 1, ())
    assert tree == read("a b 1\nb c 2\n")


def test_an_apostrophe_in_another_csv_is_part_of_the_id(read):
    assert read("u,v\n's-Hertogenbosch,Breda\n").root == "'s-Hertogenbosch"


@pytest.fixture(scope="module")
def result():
    vertices = [Vertex("=1+1", 2, True, label="<b>*x*\x01"), Vertex("b", 1, x=1, y=2.5), Vertex("far", 1)]
    tree = Tree(vertices, [Edge("=1+1", "b", 1.5), Edge("b", "far", 90)], name="A & B")
    return rgather.solve(tree, 3, outliers=1, method="exact")


def test_result_json(result):
    assert json.loads(write.result_json(result)) == result.to_dict()


def test_result_csv(result):
    header, *body = rows(write.result_csv(result))
    assert header == ["vertex", "facility", "users", "distance", "vertex_name", "facility_name"]
    name = "<b>*x*\x01"
    assert sorted(body) == [
        ["'=1+1", "'=1+1", "2", "0.0", name, name],
        ["b", "'=1+1", "1", "1.5", "b", name],
        ["far", "", "1", "", "far", ""],
    ]
    assert rows(write.sites_csv(result))[1:] == [["'=1+1", name, "3", "", "0.5", "1.5"]]


def test_a_workbook_keeps_text_and_numbers_apart(result):
    book = openpyxl.load_workbook(io.BytesIO(write.result_xlsx(result)))
    assert [cell.value for cell in book["Sites"][2]] == ["=1+1", "<b>*x*\ufffd", 3, None, 0.5, 1.5]
    assert (book["Sites"]["A2"].data_type, book["Assignment"].max_row) == ("s", 4)


def test_a_long_label_is_kept_whole_and_repeated_short(read):
    tree = Tree([Vertex("a", 1, True, label="x" * 10**6), Vertex("b", 1)], [Edge("a", "b")])
    assert read(write.tree_json(tree)) == tree
    assert len(write.result_csv(rgather.solve(tree, 2))) < 2000


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(trees())
def test_graphml_reads_back_whatever_the_ids(tree):
    vertices = [replace(v, users=1, facility=True, open_cost=0, capacity=9) for v in tree.vertices]
    tree = Tree(vertices, [replace(edge, length=1) for edge in tree.edges], tree.root)
    again = read_bytes(write.result_graphml(rgather.solve(tree, 1, "min-sum", capacity=7)).encode(), "").tree
    unlabelled = [
        replace(each, vertices=[replace(v, label=None) for v in each.vertices]) for each in (tree, again)
    ]
    assert unlabelled[0] == unlabelled[1]


def test_result_graphml(result, read):
    text = write.result_graphml(result)
    graph = nx.parse_graphml(text)
    assert graph.graph["cost"] == 1.5
    assert graph.nodes["=1+1"].items() >= {"open": True, "load": 3, "label": "<b>*x*\ufffd"}.items()
    assert (graph.nodes["b"]["cluster"], graph.nodes["far"]["ignored"]) == ("=1+1", 1)
    assert read(text).vertices[1:] == result.problem.tree.vertices[1:]


def test_csv_text_saved_on_windows_has_single_line_ends(read, tmp_path):
    tree = Tree([Vertex("a", 1, True), Vertex("b\rc", 2)], [Edge("a", "b\rc", 1)])
    text = write.tree_csv(tree)
    path = tmp_path / "tree.csv"
    path.write_text(text, newline="\r\n")
    assert path.read_bytes() == write.csv_bytes(text)
    assert (path.read_bytes().count(b"\r\n"), b"\r\r" in path.read_bytes()) == (3, False)
    assert read(path.read_bytes()) == tree
