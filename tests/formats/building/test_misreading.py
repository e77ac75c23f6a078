"""Files that could pass for another tree than they mean: each is read rightly, asked about or refused."""

import random

import pytest

from rgather import InputError
from rgather.formats import AmbiguousError
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote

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
        ("0 1 0\n1 0 1\n0 1 0\n", "matrix"),
        ("a,b,c\n0,2,5\n2,0,3\n5,3,0\n", "matrix"),
        (",a,b\na,,2\nb,2,\n", "matrix"),
        ("4\na\nb 1\nc 2 3\nd 4 5 6\n", "matrix"),
        ("3\nant 0.0 0.2 0.5\nbee 0.2 0.0 0.3\ncod 0.5 0.3 0.0\n", "matrix"),
        ("0 1 0.5 2\n2 3 0.9 3\n", "linkage"),
        (",left,right,height,size\n0,0.0,1.0,0.5,2\n1,2.0,3.0,0.9,3\n", "linkage"),
        ("1,2,0.5\n3,4,0.7\n5,6,2\n", "linkage"),
        ("-1 -2 0.5\n-3 1 0.9\n", "linkage"),
        ("1 Mill\n2 Farm\n#\n1 2\n", "TGF"),
        ("a: b c\nb: d\n", "adjacency list"),
        ("a -> b, c\nb -> d\n", "adjacency list"),
        ("1 -> 2 -> 3\n2 -> 4 -> 5\n", "paths"),
        ("All\nAll > Toys\nAll > Toys > Kites\n", "paths"),
        ("graph TD\n  a --> b\n", "Mermaid"),
        ("name: a\nchildren:\n  - name: b\n", "YAML"),
        ("a\nb 1\nc 3 2\n", "matrix"),
        ("4\n1 2 2\n", "array of parents"),
        ("parent,child1,child2\na,b,c\n", "adjacency list"),
        ("node,children\na,b\nb,c;d\n", "adjacency list"),
        ("source,target\na,\"['b', 'c']\"\n", "adjacency list"),
        ("id,value\nx.a.p,3\nx.a.q,4\nx.b.r,5\nx.b.s,6\n", "paths"),
        ('{"_module": "pandapower.auxiliary", "_object": {}}', "pandapower"),
        ("<kml/>", "kml"),
        ("*Vertices 2\n1 a\n", "Pajek"),
    ],
)
def test_other_formats_are_named(refusal, text, name):
    error = refusal(text)
    assert (error.kind, error.facts["format"]) == (Fault.UNSUPPORTED, name)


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
        ("u,v,in_service\na,b,verdadero\nb,c,falso\na,c,verdadero\n", {}),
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


def test_zero_is_a_vertex_among_its_neighbours(noted, read):
    tree = read("from,to,length\n1,0,2\n2,0,3\n")
    assert tree.total_length == 5
    assert noted(tree, ReadNote.VALUES_READ_AS) == [{"vertex": "0", "neighbours": ("1", "2")}]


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
    assert (len(tree.vertices), tree.notes[0].kind) == (2, ReadNote.PART_LEFT_OUT)


def test_a_count_of_people_is_no_length(read):
    assert read("village,hub,population\na,b,300\nc,b,200\n").total_length == 2


def test_asks_which_state_is_out_of_service(read):
    text = "u,v,length,Status\na,b,1,Open\nb,c,2,Open\na,c,9,Closed\n"
    with pytest.raises(AmbiguousError) as caught:
        read(text, spanning_tree=True)
    assert caught.value.candidates == ("Status=Open", "Status=Closed", "none")
    assert read(text, leave_out="status=closed").total_length == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (RIVERS, (Fault.PIECES, "largest_piece", None)),
        ("reach,downstream,km\n1,0,4\n2,1,3\n3,0,2\n", (Fault.PIECES, "largest_piece", None)),
        ("reach,downstream,km\n1,,4\n2,1,3\n3,,2\n", (Fault.PIECES, "largest_piece", None)),
        ("from_node,to_node,km\n511,0,4\n512,511,3\n721,0,2\n", (Fault.PIECES, "largest_piece", None)),
        ("from,to,km,strahler\n1,0,4,2\n2,1,3,1\n3,0,2,1\n", (Fault.PIECES, "largest_piece", None)),
        ("from,to,km\n1,NA,4\n2,1,3\n3,NA,2\n", (Fault.PIECES, "largest_piece", None)),
        ("1 1 2\n2 2 3\n3 2 4\n", (Fault.QUESTION, "source", None)),
        ("a - b - c\na - d - e\n", (Fault.QUESTION, "levels", None)),
        ("a -> b\nb -> c d\n", (Fault.MISSING_VALUE, "length", 1)),
        ("u,v\na,Old Mill\nold\u00a0mill,b\n", (Fault.PIECES, "merge_spellings", None)),
        ("A(B(C,D),E)", (Fault.NO_TREE, None, None)),
        ("u,v,type\na,b,line\nb,c,tie\n", (Fault.QUESTION, "leave_out", None)),
        ("node,parent,distance_from_root\na,,0\nb,a,2\nc,b,5\n", (Fault.QUESTION, "length", None)),
        ("u,v,name_length\na,b,2\nb,c,5\n", (Fault.QUESTION, "length", None)),
        ("u,v,phase\na,b,Working\nb,c,Retired\n", (Fault.QUESTION, "leave_out", None)),
        ("id,parent,km,status\na,,,\nb,a,2,used\nc,b,5,abandoned\n", (Fault.QUESTION, "leave_out", None)),
        ("# a\n- b\n- c\n- d\n\nLast changed in May\n", (Fault.ODD_ROW, None, 6)),
        ("# a\nSome prose.\n- b\n- c\n", (Fault.ODD_ROW, None, 2)),
        ("a\n  b (2 km)\n  c (3 km)\n", (Fault.QUESTION, "length", None)),
        ("id,parent_id\n1,0\n2,1\n3,0\n", (Fault.PIECES, "largest_piece", None)),
        ("node,parent\na,NA\nb,a\nc,NA\n", (Fault.PIECES, "largest_piece", None)),
        ("e 1 2\ne 2 3\n", (Fault.QUESTION, "source", None)),
        ("a feeds b\nb feeds c\n", (Fault.QUESTION, "source", None)),
        ("name,age\nAnn,30\nBob,30\n", (Fault.QUESTION, "source", None)),
        ("u,v,in_service\na,b,x\nb,c,\n", (Fault.QUESTION, "leave_out", None)),
        ("1 -1\n2 1\n3 -1\n", (Fault.PIECES, "largest_piece", None)),
        ("u,v,enabled\na,b,1\nb,c,0\nc,d,1\n", (Fault.PIECES, "largest_piece", None)),
        ("id,users\na,3\nb,4\n\nsource,target\na,b\n", (Fault.ODD_ROW, None, 2)),
        ("4\n10 20 30 40 50\n" + PLAIN_FORK, (Fault.ODD_ROW, None, 2)),
    ],
)
def test_refusals(parts, text, expected):
    assert parts(text) == expected


@pytest.mark.parametrize(
    ("text", "option", "total", "changed"),
    [
        ("a b 1\nx y 9\ny x 8\nb c 2\n", "largest_piece", 3, 2),
        (RIVERS, "largest_piece", 5, 1),
        (RIVERS, "common_root", 10, 2),
        ("- a\n- b\n  - c\n", "common_root", 3, 2),
        ("(a,b:2,(c,d:1):1);", "missing_to_zero", 4, 2),
        ("u,v,km\na,b,NaN\nb,c,2\n", "missing_to_zero", 2, 1),
        ("u,v,km\na,Old Mill,1\nold  mill,b,2\n", "merge_spellings", 3, 1),
        ("u,v,km\n7,2e+05,1\n200000,8,2\n", "merge_spellings", 3, 1),
        ("bus1,bus2,km\na.1.2.3,b.1.2.3,1\nb.2,c.2,2\n", "merge_spellings", 3, 4),
        ("town,county,km\na,East,1\nb,East,2\nc,West,3\n", "common_root", 6, 2),
        ("(a:-0.5,b:2,c:-1);", "negative_to_zero", 2, 2),
    ],
)
def test_a_repair_is_offered_and_reported(noted, read, text, option, total, changed):
    with pytest.raises(InputError) as caught:
        read(text, spanning_tree=True)
    assert option in caught.value.repairs
    tree = read(text, **{option: True})
    assert tree.total_length == total
    assert noted(tree, ReadNote.REPAIRED) == [{"option": option, "count": changed}]


def test_the_users_of_other_pieces_are_counted(noted, read):
    tree = read("a b\nb c\nx y\n", "id,users\na,2\nx,5\nz,1\n", largest_piece=True, header="no")
    assert tree.users == 2
    assert noted(tree, ReadNote.REPAIRED)[-1] == {"option": "largest_piece", "count": 6}


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("u,v,length\nNA,null,1.5\nnull,None,2.5\n", 3),
        ("from,to,km\nOak,Yew,1\nYew,None,2\n", 3),
        ("Oak,Yew,1\nYew,Null,2\n", 3),
        ("from,to,km\nOak,Yew,1\nYew,NULL,0\n", 2),
    ],
)
def test_a_word_for_nothing_is_a_name_if_an_edge_of_some_length_leads_to_it(read, text, vertices):
    assert len(read(text).vertices) == vertices


def test_a_root_called_total_may_have_the_last_row(read):
    rows = "".join(f"c{number},a,1\n" for number in range(110))
    assert read(f"node,parent,users\na,Total,1\n{rows}Total,,7\n").users == 118


@pytest.mark.parametrize(
    "text", ["staff_no,name,boss_no\n7,Ann,\n8,Bob,7\n9,Cy,7\n", "row,here,there,km\n1,7,8,1\n2,9,7,1\n"]
)
def test_the_one_pair_of_columns_that_makes_a_tree_is_taken(edges, text):
    assert edges(text) == [("7", "8", 1), ("7", "9", 1)]


def test_other_columns_that_make_a_tree_are_offered_before_a_repair(read, refusal):
    text = "from,to,code,above\n" + "".join(f"p{row},q{row},c{row + 1},c{row // 2}\n" for row in range(8))
    error = refusal(text)
    assert (error.option, error.candidates) == ("source", ("code", "above"))
    assert len(read(text, source="code").vertices) == 9


def test_a_parent_without_a_row_is_another_root(refusal):
    text = "mail,boss\na,\nb,a\nc,gone\n"
    assert refusal(text, source="mail", target="boss", header="yes").facts["roots"] == ("a", "gone")


def test_a_vertex_with_two_parents_is_named(refusal):
    assert refusal("id,parent\nE,top\nW,top\nMen,E\nMen,W\n").facts["child"] == "Men"


@pytest.mark.parametrize(
    "rows",
    [
        "1,1,9\n1,2,4\n2,1,5\n2,2,7\n",
        "a,x,1\na,y,2\nb,x,3\nb,y,4\nc,x,5\nc,y,6\n",
        "a,b,1\na,c,2\nb,a,1\nb,c,3\nc,a,2\nc,b,3\n",
    ],
)
def test_a_table_of_trips_is_no_edge_list_unless_its_ends_are_named(read, refusal, rows):
    text = "origin,destination,km\n" + rows
    assert refusal(text, spanning_tree=True).facts["format"] == "cost table"
    assert read(text, source="origin", target="destination", spanning_tree=True).cut_edges


@pytest.mark.parametrize(("name", "size"), [("length_m", 90), ("km", 0.09), ("length_ft", 300)])
def test_asks_about_degrees_beside_true_lengths(read, refusal, name, size):
    assert refusal(f"u,v,length,{name}\na,b,0.001,{size}\n").candidates == (name, "length")
    assert read("u,v,length,length_m\na,b,0.09,90\n").total_length == 0.09


@pytest.mark.parametrize("length", ["1e-120", "1e-400"])
def test_a_length_too_small_to_count_is_reported(read, noted, length):
    assert noted(read(f"u,v,km\na,b,{length}\nb,c,0e-9\n"), ReadNote.TINY_LENGTHS) == [{"count": 1}]


def test_a_time_of_day_is_no_length(read):
    assert read("u,v,departure\na,b,08:15:00\n").total_length == 1
