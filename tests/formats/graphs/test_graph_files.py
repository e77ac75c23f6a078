import json

import pytest

from rgather import LimitError
from rgather.formats.base.refusals import Fault

ABC = [("a", "b", 1.5), ("b", "c", 2.0)]
NODES = [{"id": name} for name in "abc"]
XMLNS = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml"'
KEYS = '<key id="d" for="edge" attr.name="length" attr.type="string"><default>2</default></key>'
BODY = (
    '<node id="a"/><node id="b"/><node id="c"/>'
    '<edge source="a" target="b"><data key="d"> 1.5 </data></edge><edge source="b" target="c"/>'
)
GML_EDGES = "edge [ source 0 target 1 dist 1.5 ] edge [ source 1 target 2 dist 2 ]"


def links(source="source", target="target", length="length", name=str):
    return [{source: name(u), target: name(v), length: size} for u, v, size in ABC]


def graphml(body, keys=KEYS, before=""):
    return f'{before}<graphml {XMLNS}>{keys}<graph edgedefault="directed">{body}</graph></graphml>'


JSON = {
    "edges": {"nodes": NODES, "edges": links()},
    "links and dist": {"nodes": NODES, "links": [link | {"weight": 9} for link in links(length="dist")]},
    "letter case": {"Nodes": [{"ID": n} for n in "abc"], "Edges": links("Source", "Target", "Length (km)")},
    "strings": {"nodes": NODES, "edges": [link | {"length": str(link["length"])} for link in links()]},
    "d3 places": {"nodes": [{"name": n} for n in "abc"], "links": links(name="abc".index)},
    "places beside ids": {"nodes": NODES, "links": links(name="abc".index)},
    "d3 objects": {"nodes": NODES, "links": links(name=lambda name: {"id": name})},
    "vis.js": {"nodes": NODES, "edges": links("from", "to")},
    "Cytoscape": {
        "elements": {"nodes": [{"data": n} for n in NODES], "edges": [{"data": e} for e in links()]}
    },
    "under graph": {"graph": {"nodes": NODES, "edges": links()}},
    "lists": {"nodes": list("abc"), "edges": ABC},
    "nodes by id": {"graph": {"nodes": {name: {"metadata": {}} for name in "abc"}, "edges": links()}},
    "nested": {
        "name": "a",
        "children": [{"id": "b", "length": 1.5, "children": [{"name": "c", "length": 2}]}],
    },
    "nested under another key": [
        {"name": "a", "to": [{"name": "b", "km": 1.5, "to": [{"name": "c", "km": 2}]}]}
    ],
    "children by name": [
        {"id": "b", "km": 1.5, "children": ["c"]},
        {"id": "a", "children": ["b"]},
        {"id": "c", "km": 2},
    ],
    "treelib": {"a": {"children": [{"b": {"data": {"km": 1.5}, "children": [{"c": {"data": {"km": 2}}}]}}]}},
    "Auspice": {
        "meta": {},
        "tree": {
            "name": "b",
            "node_attrs": {"div": 1},
            "children": [{"name": "a", "node_attrs": {"div": 2.5}}, {"name": "c", "node_attrs": {"div": 3}}],
        },
    },
    "a named graph": {"name": "g", "vertices": NODES, "edges": [link | {"id": 1} for link in links()]},
    "left and right": {"id": "b", "left": {"id": "a", "km": 1.5}, "right": {"id": "c", "km": 2}},
    "tags": {"id": "b", "tags": [{"id": "t"}], "children": [{"id": "a", "km": 1.5}, {"id": "c", "km": 2}]},
    "records": links("u", "v"),
}
SAME = {name: json.dumps(data) for name, data in JSON.items()} | {
    "commented JSON": "// made up\n" + json.dumps(JSON["edges"]),
    "JSON Lines": "\n".join(map(json.dumps, links())),
    "DOT": '/* x */ strict digraph "G" { rankdir=LR; edge [len=2]\n'
    'a:n -> "" + "b" [len=9]; a -> b [len=1.5, minlen=3]\n'
    "subgraph cluster_0 { label=<<b>x</b>>; b -> {c} } # x\n a -> c [style=invis] }",
    "DOT with scopes": "graph { edge [len=2] { edge [len=1.5] a -- b } b -- c }",
    "GEXF": '<gexf><graph><attributes class="edge"><attribute id="0" title="km">'
    '<default>2</default></attribute></attributes><nodes><node id="a"/><node id="b"/><node id="c"/></nodes>'
    '<edges><edge source="b" target="c"/>'
    '<edge source="a" target="b" weight="7"><attvalues><attvalue for="0" value="1.5"/></attvalues></edge>'
    "</edges></graph></gexf>",
    "GraphML": graphml(BODY),
    "GraphML without a namespace": graphml(BODY).replace(XMLNS, ""),
    "GraphML with a doctype": graphml(
        BODY, before='\n<?xml version="1.0"?><!DOCTYPE graphml SYSTEM "g.dtd">'
    ),
    "GraphML both ways": graphml(BODY + '<edge source="c" target="b"/>'),
    "GraphML groups": graphml('<node id="g"><graph>' * 3000 + BODY + "</graph></node>" * 3000),
    "GML": f'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ] {GML_EDGES} ]',
    "GML by igraph": 'Creator "x [1]"\nVersion 1\n# made up\ngraph\n[\n'
    'node [ id "a" ] node [ id b ] node [ id c ]'
    '\nedge [ source "a" target b weight 1.5 ] edge [ source b target c weight 2E0 ]\n]',
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_gives_the_clean_result(edges, text):
    assert edges(text) == ABC


def test_json_positions_and_other_columns(read):
    text = json.dumps({"nodes": [{"id": 1, "pos": [2, 3], "pop": 8}, {"id": "2"}], "links": [["1", 2]]})
    vertex = read(text, users="pop").vertices[0]
    assert (vertex.x, vertex.y, vertex.users) == (2, 3, 8)


def test_gephi_leaves_out_weights_of_1(read):
    nodes = '<node id="0" label="Mill"><position x="3" y="4"/></node><node id="1"/><node id="2"/>'
    edges = '<edge source="0" target="1" weight="2.5"/><edge source="1" target="2"/>'
    tree = read(f"<gexf><graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>")
    assert (tree.total_length, tree.vertices[0].name, tree.vertices[0].y) == (3.5, "Mill", 4)


def test_a_few_bytes_cannot_stand_for_too_much(read):
    names = " ".join(map(str, range(1100)))
    default = f'<key id="k" attr.name="label"><default>{"é" * 10**6}</default></key>'
    for text, message in (
        (f"graph {{ {{{names}}} -- {{{names}}} }}", "1,000,000 rows"),
        (f'graph {{ node [label="{"x" * 10**6}"] {names} }}', "100,000,000"),
        (graphml("<node/>" * 200, default), "100,000,000"),
        ("[" + "[]," * 5_000_001, "10,000,000"),
        (f"({'a,' * 200}b){'x' * 30_000};", "30,000 characters; .* the limit is 24,752"),
    ):
        with pytest.raises(LimitError, match=message):
            read(text)


def test_yed_shapes(read):
    shape = (
        '<y:ShapeNode><y:Geometry x="5" y="6"/><y:NodeLabel>Mill<y:LabelModel/></y:NodeLabel></y:ShapeNode>'
    )
    tree = read(graphml(BODY.replace('<node id="a"/>', f'<node id="a"><data key="g">{shape}</data></node>')))
    assert (tree.vertices[0].label, tree.vertices[0].x, tree.vertices[0].y) == ("Mill", 5, 6)


def test_graphml_in_its_declared_encoding(read):
    text = graphml('<node id="Şile"/>', before='<?xml version="1.0" encoding="ISO-8859-9"?>')
    assert read(text.encode("iso-8859-9")).root == "Şile"


def test_graphml_keys_inside_the_graph_that_share_an_id(read):
    keys = '<key id="k" for="edge" attr.name="length"/><key id="k" for="node" attr.name="users"/>'
    body = '<node id="a"><data key="k">3</data></node><node id="b"/>'
    body += '<edge source="a" target="b"><data key="k">2</data></edge>'
    tree = read(f"<graphml><graph>{keys}{body}</graph></graphml>")
    assert (tree.users, tree.total_length) == (3, 2)


def test_records_may_differ_in_letter_case(read):
    assert read('{"nodes": [{"id": 1, "Users": 2}, {"id": 2, "users": 3}], "edges": [[1, 2]]}').users == 5


@pytest.mark.parametrize(("start", "node"), [("<graphml><graph>", "<node/>"), ("graph [", "node [ ] ")])
def test_too_many_nodes_are_refused_before_parsing(read, start, node):
    with pytest.raises(LimitError, match="200,001 vertices"):
        read(start + node * 200_001)


def test_gml_with_missing_and_repeated_labels(read):
    nodes = 'node [ id 0 label "K&#246;ln &amp; R&D" Longitude 7 Latitude 51 ]'
    nodes += ' node [ id 1 ] node [ id 2 label "x" ]'
    tree = read(f"graph [ {'deep [ ' * 5000}{'] ' * 5000}{nodes} {GML_EDGES} ]")
    assert [v.name for v in tree.vertices] == ["Köln & R&D", "1", "x"]
    assert tree.vertex("0").x == 7
    twins = " ".join(f'node [ id {n} label "None" ]' for n in range(3))
    assert read(f"graph [ {twins} {GML_EDGES} ]").facilities == ("0", "1", "2")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"nodes": [\n{"id": 1},]}', (Fault.DAMAGED, None, 2)),
        ('{"nodes": ' + "[" * 100_000, (Fault.DAMAGED, None, None)),
        ('{"nodes": [{"id": ' + "9" * 5000 + "}]}", (Fault.DAMAGED, None, None)),
        ('{"name": "a"}', (Fault.NO_TREE, None, None)),
        ('{"nodes": [{"id": "\\ud800"}], "edges": []}', (Fault.DAMAGED, None, None)),
        ('{"graph": {"format": "rgather-tree", "version": 4}}', (Fault.DAMAGED, None, None)),
        (graphml('<node id="&x;"/>', before='<!DOCTYPE g [<!ENTITY x "y">]>'), (Fault.DAMAGED, None, None)),
        (graphml(BODY)[:-5], (Fault.DAMAGED, None, None)),
        (graphml(BODY + '<edge source="c" target="z"/>'), (Fault.UNKNOWN_VERTEX, None, None)),
        (graphml(BODY + '<node id="a"/>'), (Fault.REPEATED_VERTEX, None, None)),
        (graphml(BODY + '<node id="z"/>'), (Fault.PIECES, "largest_piece", None)),
        ("<phyloxml/>", (Fault.NO_TREE, None, None)),
        ("graph [\nnode [ id 0 ]\nnode [ id ] ]", (Fault.DAMAGED, None, 3)),
        ("graph [ node [ id 0 ]", (Fault.DAMAGED, None, None)),
        ("graph {\n a -- ; }", (Fault.DAMAGED, None, 2)),
        ("graph {" + "{" * 5000, (Fault.DAMAGED, None, 1)),
        ("graph { a -- b } graph { c }", (Fault.DAMAGED, None, 1)),
        ("graph { a -- b [label=4]; b -- c [label=7] }", (Fault.QUESTION, "length", None)),
        ('[{"id": "a", "children": ["c"]}, {"id": "b", "children": ["c"]}]', (Fault.CYCLE, None, None)),
        ('[{"id": "a", "children": ["b"]}, {"id": "b", "children": ["a"]}]', (Fault.CYCLE, None, None)),
        ('[{"id": "a", "children": []}, {"id": "b"}]', (Fault.PIECES, "largest_piece", None)),
        ('graph [ node [ label "a" ] ]', (Fault.MISSING_VALUE, None, 1)),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(parts, text, expected):
    assert parts(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("graph { subgraph s { edge [len=4]; a -- b } subgraph s { b -- c } c -- d }", [4, 4, 1]),
        ("graph { subgraph s { a -- b [len=2] } edge [len=3]; subgraph s { b -- c } }", [2, 3]),
        ("graph { subgraph s { b; c } a -- subgraph s {} [len=2] }", [2, 2]),
        ('graph { edge [len=5]; a -- b [len=""]; b -- c }', [1, 5]),
        ("strict graph { a -- b [len=1]; b -- a [len=6] }", [6]),
        (
            '<gexf><graph><nodes><node id="a"/><node id="b" pid="a"><attvalues>'
            '<attvalue for="km" value="4"/></attvalues></node></nodes></graph></gexf>',
            [4],
        ),
        (
            '{"tree": {"name": "r", "node_attrs": {"num_date": {"value": 2001}}, '
            '"children": [{"name": "a", "node_attrs": {"num_date": {"value": 2003.5}}}]}}',
            [2.5],
        ),
    ],
)
def test_lengths_are_as_the_format_specifies(read, text, expected):
    assert [edge.length for edge in read(text).edges] == expected


def test_in_a_strict_digraph_each_direction_is_an_edge(refusal):
    assert refusal("strict digraph { a -> b [len=1]; b -> a [len=6] }").kind is Fault.CYCLE
