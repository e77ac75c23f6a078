"""Files that could pass for another tree than they mean: each is read rightly, asked about or refused."""

import random

import pytest

from rgather import InputError
from rgather.formats import AmbiguousError

FORK = "1 2 5\n2 3 6\n2 4 7\n"
PLAIN_FORK = "1 2\n2 3\n2 4\n"
RIVERS = "REACH,NEXT_DOWN,LENGTH_KM\n11,0,4\n12,11,3\n13,11,2\n21,0,1\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# x\n1 1 0 0 0 2 -1\n2 3 3 4 0 1 1\n", "SWC"),
        ("n,type,x,y,z,radius,parent\n1,1,0,0,0,2,-1\n2,3,3,4,0,1,1\n", "SWC"),
        ("c x\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("33D32945 STP File\nSECTION Graph\nE 1 2 1\n", "SteinLib"),
        ("mpc.branch = [\n\t1\t2\t0.1;\n];", "MATPOWER"),
        ("LINESTRING (0 0, 1 1)\nLINESTRING (1 1, 2 2)\n", "WKT"),
        ("id;geom\n1;MULTILINESTRING((0 0,1 1))\n", "WKT"),
        ("0 1 0\n1 0 1\n0 1 0\n", "matrix"),
        ("a,b,c\n0,2,5\n2,0,3\n5,3,0\n", "matrix"),
        (",a,b\na,,2\nb,2,\n", "matrix"),
        ("4\na\nb 1\nc 2 3\nd 4 5 6\n", "matrix"),
        ("3\nant 0.0 0.2 0.5\nbee 0.2 0.0 0.3\ncod 0.5 0.3 0.0\n", "matrix"),
        ("0 1 0.5 2\n2 3 0.9 3\n", "linkage"),
        (",left,right,height,size\n0,0.0,1.0,0.5,2\n1,2.0,3.0,0.9,3\n", "linkage"),
        ("1,2,0.5\n3,4,0.7\n5,6,2\n", "linkage"),
        ("-1 -2 0.5\n-3 1 0.9\n", "linkage"),
        ("1 Mill\n2 Farm\n#\n1 2\n", "Trivial Graph"),
        ("a: b c\nb: d\n", "adjacency list"),
        ("a -> b, c\nb -> d\n", "adjacency list"),
        ("1 -> 2 -> 3\n2 -> 4 -> 5\n", "list of paths"),
        ("All\nAll > Toys\nAll > Toys > Kites\n", "list of paths"),
        ("graph TD\n  a --> b\n", "Mermaid"),
        ("name: a\nchildren:\n  - name: b\n", "YAML"),
        ("a\nb 1\nc 3 2\n", "matrix"),
        ("4\n1 2 2\n", "array of parents"),
        ("parent,child1,child2\na,b,c\n", "adjacency list"),
        ("node,children\na,b\nb,c;d\n", "adjacency list"),
        ("source,target\na,\"['b', 'c']\"\n", "adjacency list"),
        ("*Vertices 2\n1 a\n", "Pajek"),
    ],
)
def test_other_formats_are_named(read, text, name):
    with pytest.raises(InputError, match=f"This is .*{name}.*, which rgather does not read. [A-Z]"):
        read(text)


@pytest.mark.parametrize(
    "top",
    [
        "4\n",
        "4 3\n",
        "4 3 2\n",
        "4 3 9\n",
        "3 4\n",
        "4 4 3\n",
        "4 2\n",
        "# x\n4 3 1 1\n",
        "nodes 4\nedges 3\n",
    ],
)
def test_a_count_is_no_edge(read, top):
    assert read(top + FORK, spanning_tree=True).total_length == 18
    assert len(read(top + FORK).vertices) == 4


@pytest.mark.parametrize(
    ("text", "without", "with_it"),
    [("4 20\n" + PLAIN_FORK, 4, 5), ("3 2\n0 1\n1 2\n", 3, 4), ("0,1,2\n1,2,5.5\n2,3,6.5\n", 3, 4)],
)
def test_asks_about_a_first_row_that_may_be_an_edge(read, text, without, with_it):
    with pytest.raises(AmbiguousError) as caught:
        read(text)
    assert caught.value.option == "header"
    assert [len(read(text, header=answer).vertices) for answer in ("yes", "no")] == [without, with_it]


def test_ordinary_numbered_edges_are_never_lost_and_seldom_asked_about(read):
    asked = 0
    for seed in range(150):
        rng = random.Random(seed)
        first, size, gap = rng.randint(0, 1), rng.randint(3, 30), rng.choice(" ,\t")
        rows = [[v + first, rng.randrange(v) + first, rng.randint(1, 9)] for v in range(1, size)]
        rows = rng.choice([rows, rows[::-1], rng.sample(rows, len(rows))])
        columns = rng.choice([(0, 1), (1, 0), (0, 1, 2), (1, 0, 2)])
        try:
            tree = read("\n".join(gap.join(str(row[column]) for column in columns) for row in rows))
        except AmbiguousError:
            asked += 1
            continue
        assert tree.total_length == sum(row[2] if len(columns) > 2 else 1 for row in rows)
    assert asked < 8


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("| from | to | length |\n|:-|---|--:|\n| a | b | 1 |\n| a | c | 1 |\n", {}),
        ("id,parent\na,#\nb,a\nc,a\n", {}),
        ("---\ntitle: Plan\ntags:\n  - x\n---\n# a\n## b\n\n---\n## c\n", {}),
        ("u,v,label\na,b,working\na,c,retired\n", {}),
        ("u,v\na_x000D_,b\na,c_x000D_\n", {}),
        ("u,v,etat\na,b,en service\nb,c,hors service\na,c,en service\n", {}),
        ("id,parent_id\na,0\nb,a\nc,a\n", {}),
        ("# town hub population\nb a 300\nc a 200\n", {}),
        ("u,v,time_stamp\na,b,1682010961\na,c,1682020961\n", {}),
        ("manager,employee\na,b\na,c\n", {}),
        ("•\ta\n\to\tb\n\to\tc\n", {}),
        ("u,v,is_deleted\na,b,0\nb,c,1\na,c,0\n", {}),
        ("id,parent,km,in_service\na,,,\nb,a,1,1\nc,a,1,1\nd,c,5,0\n", {"leave_out": "in_service=0"}),
    ],
)
def test_what_is_no_part_of_the_tree_stays_out(edges, text, options):
    assert edges(text, **options) == [("a", "b", 1), ("a", "c", 1)]


def test_an_edge_from_u_to_v_is_no_header(read):
    assert len(read("s,t\nt,u\nu,v\ns,x\n").edges) == 4


def test_zero_is_a_vertex_among_its_neighbours(read):
    tree = read("from,to,length\n1,0,2\n2,0,3\n")
    assert tree.total_length == 5
    assert "'0' in 'to' was read as a vertex, joined to '1', '2'." in " ".join(tree.notes)


@pytest.mark.parametrize(
    "text",
    [
        "a b 1682010961\na c 1682020961\n",
        "a,b,1682010961123\na,c,1682020961123\n",
        "a,b,20210301\na,c,20210302\n",
        "a,b,2021-03-01\na,c,2021-03-02\n",
        "a b 1994\na c 2003\nc d 2011\n",
        "Source,Target,Label,Weight\na,b,4,1.0\na,c,2.5,1.0\n",
        "from,to,Strecke,Querschnitt\na,b,4,150\na,c,2.5,95\n",
        "graph { a -- b [xlabel=4]; a -- c [xlabel=2.5] }",
    ],
)
def test_asks_whether_numbers_are_lengths(read, text):
    with pytest.raises(AmbiguousError) as caught:
        read(text)
    assert caught.value.option == "length"
    assert {edge.length for edge in read(text, length="none").edges} == {1}


@pytest.mark.parametrize(
    "text",
    [
        "1->2: 5\n2->3: 6\n2->4: 7\n",
        "1 -> 2, 5;\n2 -> 3, 6;\n2 -> 4, 7;\n",
        "1-2 5\n2-3 6\n2-4 7\n",
        "1 2 5km\n2 3 6km\n2 4 7km\n",
        "1 1 2 5\n2 2 3 6\n3 2 4 7\n",
        "// roads\nnode1 node2 km\n1 - 2 5\n2 - 3 6\n2 - 4 7\n",
        ",V1,V2,V3\n1,1,2,5\n2,2,3,6\n3,2,4,7\n",
        "node,parent,Abstand\n1,,\n2,1,5\n3,2,6\n4,2,7\n",
        "[[1, 2, 5], [2, 3, 6], [2, 4, 7]]",
        '{"n": 4, "edges": [[1, 2, 5], [2, 3, 6], [2, 4, 7]]}',
        '{"from": [1, 2, 2], "to": [2, 3, 4], "km": [5, 6, 7]}',
        '{"nodes": [1, 2, 3, 4], "edges": [[1, 2], [2, 3], [2, 4]], "weights": [5, 6, 7]}',
        '{"id": 2, "children": [{"id": 1, "edge": {"km": 5}}, {"km": 6, "node": {"id": 3}}, '
        '{"id": 4, "km": 7}]}',
        '[{"u": 1, "v": 2, "data": {"km": 5}}, {"u": 2, "v": 3, "km": 6}, {"u": 2, "v": 4, "km": 7}]',
    ],
)
def test_one_tree_in_many_spellings(edges, text):
    assert edges(text) == [("1", "2", 5), ("2", "3", 6), ("2", "4", 7)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Old Mill - New Farm 2\n", ("New Farm", "Old Mill", 2)),
        ("Room 1 -> Room 2\n", ("Room 1", "Room 2", 1)),
        ("S-1 5\n", ("5", "S-1", 1)),
        ("a:b:1\n+- c:d:2\n", ("a:b:1", "c:d:2", 1)),
        (
            '[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]',
            ("a", "b", 1),
        ),
        (
            '<graphml><graph><node id="a"/><node id="b"/>'
            '<edge source="a" target="b" weight="2"/></graph></graphml>',
            ("a", "b", 2),
        ),
    ],
)
def test_names_and_lengths_are_told_apart(edges, text, expected):
    assert edges(text) == [expected]


def test_nested_records_that_are_not_children_are_reported(read):
    tree = read('{"name": "a", "children": [{"name": "b", "items": [{"name": "c"}]}]}')
    assert (len(tree.vertices), "under 'items' were not read" in tree.notes[0]) == (2, True)


def test_a_count_of_people_is_no_length(read):
    assert read("village,hub,population\na,b,300\nc,b,200\n").total_length == 2


def test_asks_which_state_is_out_of_service(read):
    text = "u,v,length,Status\na,b,1,Open\nb,c,2,Open\na,c,9,Closed\n"
    with pytest.raises(AmbiguousError) as caught:
        read(text, spanning_tree=True)
    assert caught.value.candidates == ("Status=Open", "Status=Closed", "none")
    assert read(text, leave_out="status=closed").total_length == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RIVERS, "several roots or outlets: '11', '21'"),
        ("reach,downstream,km\n1,0,4\n2,1,3\n3,0,2\n", "outlets"),
        ("reach,downstream,km\n1,,4\n2,1,3\n3,,2\n", "outlets"),
        ("from_node,to_node,km\n511,0,4\n512,511,3\n721,0,2\n", "outlets"),
        ("from,to,km,strahler\n1,0,4,2\n2,1,3,1\n3,0,2,1\n", "outlets"),
        ("from,to,km\n1,NA,4\n2,1,3\n3,NA,2\n", "outlets"),
        ("1 1 2\n2 2 3\n3 2 4\n", "may number the edges"),
        ("a - b - c\na - d - e\n", "levels|length|values"),
        ("a -> b\nb -> c d\n", "length|values"),
        ("u,v\na,Old Mill\nold\u00a0mill,b\n", "differ only in spelling"),
        ("A(B(C,D),E)", "damaged piece of Newick"),
        ("u,v,type\na,b,line\nb,c,tie\n", "out of service"),
        ("node,parent,distance_from_root\na,,0\nb,a,2\nc,b,5\n", "'distance_from_root' could be one"),
        ("u,v,name_length\na,b,2\nb,c,5\n", "'name_length' could be one"),
        ("u,v,phase\na,b,Working\nb,c,Retired\n", "out of service"),
        ("id,parent,km,status\na,,,\nb,a,2,used\nc,b,5,abandoned\n", "out of service"),
        ("# a\n- b\n- c\n- d\n\nLast changed in May\n", "Line 6 .* no bullet"),
        ("# a\nSome prose.\n- b\n- c\n", "Line 2 .* no bullet"),
        ("a\n  b (2 km)\n  c (3 km)\n", "The lines end in numbers"),
        ("id,parent_id\n1,0\n2,1\n3,0\n", "roots"),
        ("node,parent\na,NA\nb,a\nc,NA\n", "roots"),
        ("e 1 2\ne 2 3\n", "Which column holds one end"),
        ("a feeds b\nb feeds c\n", "Which column holds one end"),
        ("name,age\nAnn,30\nBob,30\n", "Which column holds one end"),
        ("u,v,in_service\na,b,x\nb,c,\n", "out of service"),
        ("1 -1\n2 1\n3 -1\n", "roots"),
        ("u,v,enabled\na,b,1\nb,c,0\nc,d,1\n", "out of service"),
        ("id,users\na,3\nb,4\n\nsource,target\na,b\n", "Rows 2 to 3 name vertices"),
        ("4\n10 20 30 40 50\n" + PLAIN_FORK, "Row 2 .* neither an edge"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "option", "total", "said"),
    [
        ("a b 1\nx y 9\ny x 8\nb c 2\n", "largest_piece", 3, "without 2 of the 5 vertices"),
        (RIVERS, "largest_piece", 5, "without 1 of the 4 vertices"),
        (RIVERS, "common_root", 10, "2 roots were hung from a new vertex 'All', by edges of length 1 to 4"),
        ("- a\n- b\n  - c\n", "common_root", 3, "by edges of length 1."),
        ("(a:-0.5,b:2,c:-1);", "negative_to_zero", 2, "set to 0 (2, down to -1)"),
    ],
)
def test_a_repair_is_offered_and_reported(read, text, option, total, said):
    with pytest.raises(InputError) as caught:
        read(text, spanning_tree=True)
    assert option in caught.value.repairs
    tree = read(text, **{option: True})
    assert (tree.total_length, said in " ".join(tree.notes)) == (total, True)


def test_the_users_of_other_pieces_are_counted(read):
    tree = read("a b\nb c\nx y\n", "id,users\na,2\nx,5\nz,1\n", largest_piece=True, header="no")
    assert (tree.users, "Users outside the largest piece were left out (6)." in tree.notes) == (2, True)
