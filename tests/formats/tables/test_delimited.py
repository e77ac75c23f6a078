import pytest

from rgather import LimitError
from rgather.formats import AmbiguousError, CycleError
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote
from rgather.model.assemble import DefaultNote

ABC = [("a", "b", 1.5), ("b", "c", 2.0)]
ROWS = "a,b,1.5\nb,c,2\n"

SAME = {
    "plain": "source,target,length\n" + ROWS,
    "no header": ROWS,
    "tabs": "a\tb\t1.5\nb\tc\t2",
    "spaces": "  a   b 1.5\nb c  2 # note\n",
    "spaces under a header": "from to length (km)\na b 1.5\nb c 2\n",
    "spaces and a decimal comma": "a b 1,5\nb c 2,0\n",
    "spaces under a title": "Roads from town to town\n\na b 1.5\nb c 2\n",
    "spaces under a title with commas": "Roads, lanes, paths\nu v km\na b 1.5\nb c 2\n",
    "a title as wide as the rows": "Roads from A to B\nid u v km kind\n1 a b 1.5 x\n2 b c 2 x\n",
    "aligned by tabs": "from\tto\tlength\na\t\tb\t1.5\nb\tc\t\t2\n",
    "tabs mixed with spaces": ";ID\tNode1\tNode2\tLength\tSize\n1\ta\tb\t1.5\t8\t;\n2   b\tc\t2\t9\t;\n",
    "tabs around empty cells": "\tnote\tu\tv\tlength\n0\t\ta\tb\t1.5\n1\t\tb\tc\t2\n",
    "a remark beside a numbered row": "id\tu\tv\tlength\n1\ta\tb\t1.5\tnew\n2\tb\tc\t2\n",
    "arrows": "a -> b 1.5\nb -> c 2\n",
    "dashes": "a - b 1.5\nb - c 2\n",
    "dashes under a header": "from to length\na - b 1.5\nb - c 2\n",
    "names of the edges first": "e1,a,b,1.5\ne2,b,c,2\n",
    "one unit in a column": "u,v,length,units\na,b,1.5,km\nb,c,2,KM\n",
    "parent -": "node parent length\na - -\nb a 1.5\nc b 2\n",
    "a parent's distance is no parent": "node,parent_dist,parent\na,,(none)\nb,1.5,a\nc,2,b\n",
    "semicolons": "Von;Nach;Länge\na;b;1,5\nb;c;2\n",
    "semicolons and no header": "a;b;1,5\nb;c;2,0\n",
    "declared separator": "sep=;\nsource;target;length\na;b;1,5\nb;c;2\n",
    "quoted": '"source","target","length"\n"a","b","1,5"\n"b","c","2"\n',
    "padded": " source , target , length \n a , b , 1.5 \n b , c , 2 \n",
    "titles": "Valley roads, 2024\nName:,Valley\n# made up\n\nsource,target,length\n" + ROWS,
    "title in brackets": "(draft)\nsource,target,length\n" + ROWS,
    "title and no header": "Valley roads,,\n" + ROWS,
    "commented header": "# Made up\n# FromNodeId\tToNodeId\tLength\na\tb\t1.5\nb\tc\t2\n",
    "comments": "# source and target, in km\nsource,target,length\na,b,1.5\n# one, two\n#a,c,9\nb,c,2\n",
    "counts first": "3 2\na b 1.5\nb c 2\n",
    "comments and no header": "% made up\n# a b\na b 1.5\n# b c\nb c 2\n",
    "empty rows and columns": "\n,,,\n,source,target,length,\n,a,b,1.5,\n\n,,,,\n,b,c,2,\n",
    "letter case and units": "SOURCE,Target,Length [km]\n" + ROWS,
    "row of units": "from,to,length\n,,km\n" + ROWS,
    "row of units with dashes": "node,parent,length\n-,-,km\na,,\nb,a,1.5\nc,b,2\n",
    "units in the cells": "from,to,length\na,b,1.5 km\nb,c,2 km\n",
    "total": "from,to,length\n" + ROWS + "Total,,3.5\n",
    "both directions": "source,target,length\n" + ROWS + "b,a,1.5\nc,b,2\n",
    "old Mac lines": "source,target,length\ra,b,1.5\rb,c,2\r",
    "ends come late": "id,length,kind,from_bus,to_bus\n1,1.5,x,a,b\n2,2,y,b,c\n",
    "length beats weight": "Source,Target,Weight,distance_meters\na,b,9,1.5\nb,c,9,2\n",
    "weight alone": "source,target,weight\n" + ROWS,
    "length beats other distances": "u,v,DIST_DN_KM,LENGTH_KM,r_ohm_per_km\na,b,7,1.5,3\nb,c,8,2,3\n",
    "coordinates are no ends": "x1,y1,x2,y2,town1,town2,len\n0,0,1,1,a,b,1.5\n1,1,2,2,b,c,2\n",
    "ids beat names": "from_name,to_name,from_id,to_id,km\nA,B,a,b,1.5\nB,C,b,c,2\n",
    "unknown names": "here,there,how far\n" + ROWS,
    "R's row names": '"from" "to" "length"\n"1" "a" "b" 1.5\n"2" "b" "c" 2\n',
    "pandas' index": ",source,target,length\n0,a,b,1.5\n1,b,c,2\n",
    "NetworkX": "a b {'length': 1.5, 'kind': 'x'}\nb c {'length': np.float64(2.0)}\n",
    "Markdown": "| from | to | length |\n|---|---|---|\n| a | b | 1.5 |\n| b | c | 2 |\n",
    "code fence": f"```csv\n{ROWS}```\n",
    "parents": "node,parent,length\na,,\nb,a,1.5\nc,b,2\n",
    "parents under a title": "Parent table, made up\nnode,parent,length\na,,\nb,a,1.5\nc,b,2\n",
    "parents first": "Parent,Child,Distance\n" + ROWS,
    "parents by id": "name,id,parent_id,length\nAnn,a,NULL,\nBob,b,a,1.5\nCy,c,b,2\n",
    "own parent": "parent,node,branch.length\na,a,NA\na,b,1.5\nb,c,2\n",
    "parent -1": "id parent length\na -1 0\nb a 1.5\nc b 2\n",
    "parents and no header": "a,,\nb,a,1.5\nc,b,2\n",
    "counts and a p": "3 2 1\na b 1.5\nb c 2\n",
    "a SWMM section": "[CONDUITS]\n;;Name  From Node  To Node  Length\n"
    ";;---- ---- ---- ----\n1  a  b  1.5\n2  b  c  2\n",
    "headings of two words": "Name From Node To Node Length\n1 a b 1.5\n2 b c 2\n",
    "pandas' labels": "0,1,2\n" + ROWS,
    "rows indented under a header": "from to length\n  a b 1.5\n  b c 2\n",
    "rows indented under a title": "Roads\n  a b 1.5\n  b c 2\n",
    "commas indented under a title": "Valley roads\n\nhere,there,km\n a,b,1.5\n b,c,2\n",
    "an empty first cell is no indent": "parent\tnode\tkm\n\ta\na\tb\t1.5\nb\tc\t2\n",
    "rows indented by depth": "a b 1.5\n  b c 2\n",
    "out of service": "u,v,length,in_service\na,b,1.5,True\nb,c,2,True\na,c,1,False\nc,d,1,False\n",
    "a status": "u,v,length,status\na,b,1.5,Active\nb,c,2,New\na,c,1,Abandoned\n",
    "one status throughout": "u,v,length,status\na,b,1.5,Open\nb,c,2,Open\n",
    "a kind of edge": "a,b,1.5,road\nb,c,2,road\n",
    "no parent, without a header": "a -1 0\nb a 1.5\nc b 2\n",
    "river reaches": "REACH,NEXT_DOWN,LENGTH_KM\na,0,0\nb,a,1.5\nc,b,2\n",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_gives_the_clean_result(edges, text):
    assert edges(text) == ABC


@pytest.mark.parametrize(
    "names",
    [
        *("from,to", "u,v", "nodeA,nodeB", "Node A,Node B", "bus1,bus2", "Bus 1,Bus 2", "start,end", "i,j"),
        *("inlet,outlet", "Inlet Node,Outlet Node", "FROMNODE,TONODE", "fbus,tbus", "us_node,ds_node"),
        *("start_node_id,end_node_id", "protein1,protein2", "bus0,bus1", "origin,destination", "a,b"),
        *("Beginning Node,Ending Node", "pre_node,suc_node"),
    ],
)
def test_names_of_the_ends(edges, names):
    assert edges(f"pipe,kind,{names},length\n1,x,a,b,1.5\n2,y,b,c,2\n") == ABC


@pytest.mark.parametrize(
    "text",
    [
        "u,v\nv,w\n",
        "a,b\nb,c\n",
        "n1 n2\nn2 n3",
        "start,end,1\nend,x,1\n",
        "node1,node2\nnode2,node3\n",
        "1 2\n2 3",
    ],
)
def test_a_first_edge_is_no_header(edges, text):
    assert len(edges(text)) == 2


@pytest.mark.parametrize("name", ["dist_to_next", "dist_nm", "road_km", "L (m)", "L_km", "mileage"])
def test_names_of_a_length_that_beat_weight(edges, name):
    assert edges(f"u,v,weight,district,{name}\na,b,9,4,1.5\nb,c,9,5,2\n") == ABC


@pytest.mark.parametrize("top", ["", "Valley roads\nfrom      to          length\n"])
def test_aligned_columns_keep_the_spaces_in_names(edges, top):
    text = top + "Old Mill  New Bridge  1.5\nFarm      New Bridge  2\n"
    assert edges(text) == [("Farm", "New Bridge", 2), ("New Bridge", "Old Mill", 1.5)]


def test_small_numbers_beside_numbered_parents_are_no_ids(edges):
    expected = [("1", "2", 1), ("1", "3", 2)]
    assert edges("node,parent,length\n1,0,0\n2,1,1\n3,1,2\n") == expected
    assert edges("node,parent,depth,length\n1,0,0,0\n2,1,1,1\n3,1,1,2\n") == expected


def test_users_that_belong_to_no_one_end_are_reported(noted, read):
    assert noted(read("u,v,users\na,b,3\na,c,4\nd,c,5\n"), ReadNote.COLUMN_UNUSED) == [
        {"columns": ("users",)}
    ]


def test_a_star_with_kinds_of_edges_is_no_hierarchy(edges):
    assert edges("Town,a,1.5,lane\nTown,City,2,lane\n") == [("City", "Town", 2), ("Town", "a", 1.5)]


def test_ids_stay_text(read):
    tree = read("source,target\n007,7\n7,NA\nNA,1e3\nnull,7\n#5,7\nsource,7\n")
    assert [v.id for v in tree.vertices] == ["007", "7", "NA", "1e3", "null", "#5", "source"]


def test_a_root_may_be_called_0_or_na(read):
    assert read("parent,child\n0,1\n1,2\n").root == "0"
    assert read("node,parent,length\na,NA,2\n").root == "NA"
    assert read("node,parent\nNA,\na,NA\n").root == "NA"


def test_parents_that_pandas_made_floats(edges):
    assert edges("id,parent,length\n1,,\n2,1.0,3.0\n3,2.0,4.0\n") == [("1", "2", 3), ("2", "3", 4)]


def test_parent_table_with_everything(read):
    tree = read(
        "Node;Parent;Length (m);Users;Facility?;Opening cost;Name;Lon;Lat\n"
        "b;a;1.250,5;1.200;no;;Bridge;8,5;47,1\na;;;;X;2,5;Mill;8,6;47\nc;b;3;2;yes;0;;8;47\nd;b;1;0;1;0;;8;47\n"
    )
    assert tree.root == "a"
    assert [(v.users, v.facility, v.open_cost, v.label) for v in tree.vertices] == [
        (1200, False, 0, "Bridge"),
        (0, True, 2.5, "Mill"),
        (2, True, 0, None),
        (0, True, 0, None),
    ]
    assert (tree.vertex("b").x, tree.vertex("b").y, tree.total_length) == (8.5, 47.1, 1254.5)


def test_every_default_is_reported(read):
    assert [note.kind for note in read("from,to,diameter\n" + ROWS).notes] == [
        ReadNote.COLUMN_CHOSEN,
        ReadNote.COLUMN_UNUSED,
        DefaultNote.UNIT_LENGTHS,
        DefaultNote.LEAF_USERS,
        DefaultNote.ALL_FACILITIES,
    ]


@pytest.mark.parametrize(
    ("text", "option", "candidates", "answer"),
    [
        (
            "u,v,length_km,length_mi\na,b,1.5,1\nb,c,2,1.2\n",
            "length",
            ("length_km", "length_mi"),
            "length_km",
        ),
        ("from,to,minutes\n" + ROWS, "length", ("minutes", "none"), "minutes"),
        ("here,there,Strecke\n" + ROWS, "length", ("Strecke", "none"), "Strecke"),
        ("a b 1.5 7\nb c 2 8\n", "length", ("column 3", "column 4"), "3"),
        ("u,v,from,to,length\na,b,p,q,1.5\nb,c,q,r,2\n", "source", ("from", "u"), "u"),
        ('u,v,length\na,b,"1,500"\nb,c,2\n', "decimal", ("point", "comma"), "comma"),
        ("u;v;length\na;b;1.500\nb;c;2\n", "decimal", ("point", "comma"), "point"),
    ],
)
def test_asks_where_it_is_ambiguous(edges, text, option, candidates, answer):
    with pytest.raises(AmbiguousError) as caught:
        edges(text)
    assert (caught.value.option, caught.value.candidates) == (option, candidates)
    assert caught.value.understood.previews[0].total == 2
    assert edges(text, **{option: answer}) == ABC


def test_asks_for_unknown_ends_one_at_a_time(edges):
    text = "other,here,there,length\nb,a,b,1.5\nc,b,c,2\n"
    for given, option in (({}, "source"), ({"source": "here"}, "target")):
        with pytest.raises(AmbiguousError) as caught:
            edges(text, **given)
        assert caught.value.option == option
    assert edges(text, source="here", target="THERE") == ABC


def test_asks_about_a_first_row_that_connects_to_nothing(parts, edges):
    assert parts("here,there\na,b\n") == (Fault.QUESTION, "header", 1)
    assert edges("here,there\na,b\n", header="yes") == [("a", "b", 1)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# c\nu,v,length\na,b,1\nb,c,-2\n", (Fault.NEGATIVE_LENGTH, "negative_to_zero", 4)),
        ("u,v,length\na,b,\nb,c,2\n", (Fault.MISSING_VALUE, "length", 2)),
        ("u,v,length\na,b,1\nb,c,far\n", (Fault.BAD_VALUE, None, 3)),
        ("u,v,Length (km)\na,b,near\nb,c,far\n", (Fault.BAD_VALUE, None, 2)),
        ("u,v,kind,length_km\na,b,x,near\nb,c,x,1\n", (Fault.BAD_VALUE, None, 2)),
        ("u,v,length\na,b,1 km\nb,c,2 m\n", (Fault.BAD_VALUE, None, 2)),
        ("u,v,length,units\na,b,1,km\nb,c,2,m\n", (Fault.BAD_VALUE, None, 3)),
        ("Old Mill b 1\nb c 2\nc d 3\n", (Fault.ODD_ROW, None, 1)),
        ("[TITLE]\nMade up\n\n[PIPES]\n1 a b 2\n", (Fault.UNSUPPORTED, None, None)),
        ("a,b,far\nb,c,2\n", (Fault.BAD_VALUE, None, 1)),
        ("a b\nb c 2\nc d 3\n", (Fault.MISSING_VALUE, "length", 1)),
        ("a b 1\nb c\nc d 3\n", (Fault.MISSING_VALUE, "length", 2)),
        ("u,v,length\na,b,1\nb,,2\n", (Fault.MISSING_VALUE, None, 3)),
        ("u,v,length\na,b,1,5\n", (Fault.ODD_ROW, None, 2)),
        ('u,v,note\na,b,"open\nb,c,x\n', (Fault.DAMAGED, None, 2)),
        ("node,parent,users\na,,1\nb,a,2.5\n", (Fault.BAD_VALUE, "scale_users", 3)),
        ("node,parent,facility\na,,maybe\nb,a,no\n", (Fault.BAD_VALUE, None, 2)),
        ("node,parent\na,\nb,\n", (Fault.PIECES, "largest_piece", None)),
        ("node,parent,users\na,,1\nb,a,2\nb,a,3\n", (Fault.REPEATED_VERTEX, None, 4)),
        ("a,b,1\nc,d,1\n", (Fault.PIECES, "largest_piece", None)),
        ("a b\nc d\nd e\n", (Fault.QUESTION, "header", 1)),
        ("source,target\n", (Fault.EMPTY, None, None)),
        ("A:1,B:2);", (Fault.NO_TREE, None, None)),
        ("[1,2]", (Fault.DAMAGED, None, None)),
        ("hello\n", (Fault.NO_TREE, None, None)),
    ],
)
def test_refusals_name_the_place(parts, text, expected):
    assert parts(text) == expected


@pytest.mark.parametrize(
    ("extra", "cycle"), [("a,c,9", "'a' – 'b' – 'c' – 'a'"), ("b,a,7", "two lengths"), ("c,c,1", "'c' – 'c'")]
)
def test_cycles_are_named_and_a_spanning_tree_offered(noted, read, edges, extra, cycle):
    with pytest.raises(CycleError, match=cycle):
        read(ROWS + extra)
    assert edges(f"{extra}\n{ROWS}", spanning_tree=True) == ABC
    assert noted(read(ROWS + extra, spanning_tree=True), ReadNote.REPAIRED) == [
        {"option": "spanning_tree", "count": 1}
    ]


def test_the_limit_on_vertices(read):
    with pytest.raises(LimitError, match="200,002 vertices; the limit is 200,000"):
        read("source,target\n" + "".join(f"{v},-{v}\n" for v in range(100_001)))


def test_the_limit_on_rows_counts_no_empty_ones(read, monkeypatch):
    for module in ("tables.delimited", "base.limits"):
        monkeypatch.setattr(f"rgather.formats.{module}.MAX_ROWS", 2)
    assert read(ROWS + ",,\n" * 5).total_length == 3.5
    with pytest.raises(LimitError, match="2 rows"):
        read(ROWS + "c,d,1\n")


def test_a_table_far_past_the_limit_is_refused_before_its_end(read, monkeypatch):
    monkeypatch.setattr("rgather.formats.tables.delimited.MAX_VERTICES", 10)
    with pytest.raises(LimitError, match="limit of 10"):
        read("u,v\n" + "".join(f"{v},{v + 1}\n" for v in range(300)) + '"never closed')
    assert read("id,u,v\n" + "".join(f"{row},a,b\n" for row in range(300))).total_length == 1


@pytest.mark.parametrize("gap", ",;\t")
def test_the_limit_on_columns(read, gap):
    with pytest.raises(LimitError, match="columns than the limit of 2,000"):
        read("\n".join(gap.join([*ends, *["1"] * 1999]) for ends in ("uv", "ab")))


def test_a_taxonomy_dump(edges):
    text = "1\t|\t1\t|\tno rank\t|\t8\t|\n5\t|\t1\t|\tgenus\t|\t0\t|\n9\t|\t5\t|\tspecies\t|\t0\t|\n"
    assert edges(text) == [("1", "5", 1), ("5", "9", 1)]
