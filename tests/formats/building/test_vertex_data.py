import pytest

from rgather import LimitError
from rgather.formats import AmbiguousError, ReadError
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote

EDGES = "source,target,length\n1,2,1\n2,3,1\n2,Old Town,1\n"


def users(tree):
    return [v.users for v in tree.vertices]


@pytest.mark.parametrize(
    "table",
    [
        "id,users\n1,5\n3,2\n",
        "Census 2020\n# made up\nUsers;Node\n5;1\n2;3\n7;Total\n",
        "zone\tplace\tusers\n1\t1\t5\n1\t3\t2\n",
        "Survey,3\nid,users\n1,5\n3,2\n",
        "Table 1\nTown\tUsers\n1\t5\n3\t2\nOld Town\t0\n",
        "Table 1\nTown Users\n1 5\n3 2\n",
        "Census,draft\nSurvey,3\nTown,Users\n1,5\n3,2\n",
        "id\tusers\n1 5\n3\t2\n",
        "bus users\n1 2\n1 3\n3 2\n",
        "node,users\n1.0,5\n3.0,2\n",
        "node,users\n1,5\n3,2\nelsewhere,0\n2,NA\n",
        '[{"id": 1, "users": 5}, {"id": 3, "users": "2"}]',
    ],
)
def test_joins_a_table_of_vertices(read, table):
    assert users(read(EDGES, table)) == [5, 0, 2, 0]


@pytest.mark.parametrize(
    "table", ["id;node\nL1;Old Town\nL2;3\nL3;3\n", "Old Town\n3\n3\n", "bus\nOld Town\n3\n3"]
)
def test_a_user_for_each_row(read, table):
    assert users(read(EDGES, table, users="rows")) == [0, 0, 2, 1]


def test_other_columns_are_suggested_and_not_taken(noted, read):
    table = "town,Population (2020),depot\n1,5,x\n3,2,\n"
    tree = read(EDGES, table)
    assert users(tree) == [1, 0, 1, 1]
    assert noted(tree, ReadNote.COLUMN_UNUSED) == [{"columns": ("Population (2020)",)}]
    tree = read(EDGES, table, users="population", facilities="depot")
    assert (users(tree), tree.facilities) == ([5, 0, 2, 0], ("1",))


def test_a_table_without_a_header(read):
    assert users(read(EDGES, "1,5\n3,2\n", users="2")) == [5, 0, 2, 0]


def test_rules(read):
    assert users(read(EDGES, users="all")) == [1, 1, 1, 1]
    assert users(read(EDGES, "id,users\n2,9\n", users="leaves")) == [1, 0, 1, 1]
    assert read(EDGES, facilities="internal").facilities == ("2",)
    assert read(EDGES, facilities="leaves").facilities == ("1", "3", "Old Town")


def test_users_on_an_edge_list_go_to_the_far_end(noted, read):
    tree = read("from,to,length,users\na,b,1,4\nb,c,1,5\n")
    assert users(tree) == [0, 4, 5]
    assert {"option": "users", "column": "users"} in noted(tree, ReadNote.COLUMN_CHOSEN)


def test_joins_a_graph_by_its_labels(read):
    graph = (
        '{"nodes": [{"id": 0, "name": "p"}, {"id": 1, "name": "q"}], "links": [{"source": 0, "target": 1}]}'
    )
    assert users(read(graph, "town,users\nq,7\n")) == [0, 7]


def test_joins_across_spellings(read):
    assert users(read("(Old_Town,b);", "id,users\nOld Town,7\n")) == [0, 7, 0]
    assert users(read("(Caf\u00e9,b);", "id,users\nCafe\u0301,7\n")) == [0, 7, 0]


def test_coordinates_are_picked_up_or_left_out_with_a_note(noted, read):
    assert read(EDGES, "Id,latitude,longitude\n1,40.5,-3\n").vertices[0].x == -3
    tree = read(EDGES, "id,x,y\n1,left,2\n")
    assert tree.vertices[0].y is None
    assert noted(tree, ReadNote.COLUMN_UNUSED) == [{"columns": ("x",)}]


def test_counts_of_users_are_not_taken_for_numbered_vertices(read):
    assert users(read(EDGES, "place,users\n1,1\n1,2\n3,3\n")) == [3, 0, 3, 0]
    assert users(read(EDGES, "place,homes\n1,1\n1,2\n3,3\n", users="homes")) == [3, 0, 3, 0]


def test_asks_before_joining_on_the_numbers_of_the_rows(read):
    with pytest.raises(AmbiguousError) as caught:
        read(EDGES, "load,bus\n1,3\n2,3\n3,1\n", users="rows")
    assert caught.value.candidates == ("load", "bus")


def test_asks_when_two_columns_name_as_many_vertices(read):
    table = "id,bus,users\n1,2,5\n2,3,6\n"
    with pytest.raises(AmbiguousError) as caught:
        read(EDGES, table)
    assert caught.value.candidates == ("id", "bus")
    assert users(read(EDGES, table, vertex_id="bus")) == [0, 5, 6, 0]


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ("id,users\n1,5\nOld Twon,9\n", {}, (Fault.UNKNOWN_VERTEX, "skip_unmatched", 3)),
        ("id,users\n1,-5\n", {}, (Fault.BAD_VALUE, None, 2)),
        ("id,users\np,50\n", {}, (Fault.UNKNOWN_VERTEX, "vertex_id", None)),
        ("id,pop\n1,5\n", {"users": "people"}, (Fault.BAD_OPTION, "users", None)),
        (None, {"users": "rows"}, (Fault.BAD_OPTION, "users", None)),
        (None, {"sheet": "Edges"}, (Fault.UNUSED_OPTION, "sheet", None)),
    ],
)
def test_refusals(parts, table, options, expected):
    assert parts(EDGES, table, **options) == expected


@pytest.mark.parametrize(
    ("text", "table", "options", "capacities"),
    [
        (EDGES, "id,capacity\n1,5\n3,0\n3,\n", {}, [5, None, 0, None]),
        (EDGES, "id,beds\n1,5\n", {"capacity": "beds"}, [5, None, None, None]),
        (EDGES, "id,capacity\n1,5\n", {"capacity": "none"}, [None] * 4),
        (EDGES, "id,Capacity (MW)\n1,5\n", {}, [None] * 4),
        (EDGES, "id,capacity\n1,2.5\n", {}, [None] * 4),
        ("from,to,capacity\na,b,5\nb,c,6\n", None, {}, [None] * 3),
        ("node,parent,capacity\na,,\nb,a,5\nc,b,6\n", None, {}, [None] * 3),
        ("node,parent,capacity\na,,4\nb,a,5\nc,b,\n", None, {}, [4, 5, None]),
        ("reach,next_down,km,capacity\na,,2,4\nb,a,1,5\n", None, {}, [None] * 2),
        ("graph { a [capacity=4]; a -- b [capacity=9] }", None, {}, [4, None]),
    ],
)
def test_a_capacity_is_a_sites_and_not_a_pipes(read, text, table, options, capacities):
    assert [v.capacity for v in read(text, table, **options).vertices] == capacities


def test_doubtful_capacities_beside_users_stop_the_reading(parts):
    assert parts("node,parent,users,capacity\na,,1,\nb,a,1,5\n") == (Fault.QUESTION, "capacity", None)
    assert parts(EDGES, "id,users,capacity\n1,5,many\n") == (Fault.BAD_VALUE, "capacity", 2)


def test_the_limit_on_users(read):
    with pytest.raises(LimitError, match="1,000,000,000"):
        read(EDGES, "id,users\n1,600000000\n2,600000000\n")


def test_what_was_understood_reads_again_as_options(reading):
    table = "Label,Id,users\nMill,1,5\nFarm,3,2\n"
    first = reading(EDGES, table)
    understood = first.understood
    chosen = {option: choice.value for option, choice in understood.choices.items()}
    assert understood.format == "CSV"
    assert (
        chosen.items() >= {"length": "length", "vertex_id": "Id", "users": "users", "label": "Label"}.items()
    )
    assert understood.choices["users"].candidates == ("leaves", "all", "rows", "Label", "users", "length")
    assert [preview.rows[0] for preview in understood.previews] == [("1", "2", "1"), ("Mill", "1", "5")]
    assert reading(EDGES, table, **chosen).tree == first.tree


def test_a_refusal_still_offers_the_columns(read):
    with pytest.raises(ReadError) as caught:
        read("u,v,length,time\na,b,-1,2\n")
    assert caught.value.understood.choices["length"].candidates == ("length", "time", "none")


def test_weights_are_scaled_and_rounded(read, refusal, noted):
    table = "id,users\n1,0.145\n2,0.001\n3,2\n"
    assert refusal(EDGES, table).candidates == ("1000", "100", "10", "1")
    tree = read(EDGES, table, scale_users=100)
    assert users(tree) == [15, 0, 200, 0]
    assert noted(tree, ReadNote.REPAIRED) == [{"option": "scale_users", "count": 2}]
    assert users(read(EDGES, scale_users=3)) == [3, 0, 3, 3]
    assert {refusal(EDGES, table, scale_users=bad).kind for bad in (-1, "0", "many")} == {Fault.BAD_OPTION}


def test_rows_that_name_no_vertex_can_be_skipped_or_respelled(read, refusal, noted):
    table = "id,users\n1,5\nold town,9\n"
    assert [*refusal(EDGES, table).repairs] == ["merge_spellings", "skip_unmatched"]
    assert users(read(EDGES, table, merge_spellings=True)) == [5, 0, 0, 9]
    tree = read(EDGES, table, skip_unmatched=True)
    assert (tree.users, noted(tree, ReadNote.REPAIRED)) == (5, [{"option": "skip_unmatched", "count": 9}])


def test_asks_before_joining_on_small_numbers_that_happen_to_match(read, refusal):
    path = "from,to\n0,1\n1,2\n"
    table = "name,users,wing\nMill,3,1\nFord,4,1\nFarm,5,2\n"
    assert refusal(path, table).candidates == ("row number", "wing")
    assert users(read(path, table, vertex_id="row number")) == [3, 4, 5]
    assert refusal(EDGES, "town,users,class\nMill,3,1\nFord,4,2\n").candidates == ("class",)
    assert users(read(path, table.replace("wing", "nearest"))) == [0, 7, 5]


def test_a_row_that_is_a_user_gives_its_vertex_no_label(read):
    tree = read(EDGES, "name,node\nAnn,1\nBob,3\n", users="rows")
    assert {vertex.label for vertex in tree.vertices} == {None}
