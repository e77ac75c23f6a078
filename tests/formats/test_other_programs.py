"""Made-up trees in the forms in which other programs write them."""

import json

import pandas as pd
import pytest

from rgather.formats import AmbiguousError
from rgather.formats.base.refusals import Fault

PATH = [("a", "b", 1.5), ("b", "c", 2)]
ROADS = pd.DataFrame(PATH, columns=["from", "to", "length"])
PARENTS = pd.DataFrame({"parent": [None, "a", "b"], "length": [None, 1.5, 2]}, index=list("abc"))
B, C = {"name": "b", "length": 1.5}, {"name": "c", "length": 2}
PIPES = "[PIPES]\n;ID \tNode1 \tNode2 \tLength\n 1 \ta \tb \t1.5 \t;\n 2 \tb \tc \t2 \t;\n"
SAME = {
    **{f"edges by {way}": ROADS.to_json(orient=way) for way in ("split", "index", "table")},
    **{f"parents by {way}": PARENTS.to_json(orient=way) for way in ("split", "index")},
    "printed edges": str(ROADS),
    "printed parents": str(PARENTS),
    "a script": f"const roads = {ROADS.to_json(orient='records')};\n",
    "one child": json.dumps({"name": "a", "children": [B | {"child": C}]}),
    "children by name": json.dumps({"name": "a", "needs": {"b": B | {"needs": {"c": C}}}}),
    "a wrapper": json.dumps({"model": 1, "structure": {"name": "a", "left_child": B | {"right_child": C}}}),
    "an empty last heading": "from,to,length,\na,b,1.5,checked\nb,c,2,\n",
    "a pipe commented out": PIPES + ";3 \tc \td \t4 \t;\n",
    "remarks on conduits": "[CONDUITS]\n;;Name  From Node  To Node  Length\n;;----  ----\n;Main St\n"
    "C1  a  b  1.5  ; relined\nC2  b  c  2\n",
    "lines with much else": "name,kind,from_bus,to_bus,length,type,owner\n,k,a,b,1.5,t,o\n,k,b,c,2,t,p\n",
    "a group in GML": 'graph [ node [ id 0 label "G" isGroup 1 ] node [ id 1 label "a" gid 0 ] '
    'node [ id 2 label "b" ] node [ id 3 label "c" ] '
    "edge [ source 1 target 2 length 1.5 ] edge [ source 2 target 3 length 2 ] ]",
    "a spacer in DOT": "graph { a -- b [len=1.5]; b -- c [len=2]; x [style=invis]; b -- x [style=invis] }",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_gives_the_clean_result(edges, text):
    assert edges(text) == PATH


@pytest.mark.parametrize(
    "text",
    [
        'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 LabelGraphics [ text "7" ] ] ]',
        "graph { a -- b [headlabel=7] }",
    ],
)
def test_asks_about_numbers_drawn_beside_edges(read, text):
    with pytest.raises(AmbiguousError) as caught:
        read(text)
    assert read(text, length=caught.value.candidates[0]).total_length == 7


def test_a_key_for_children_counts_in_earlier_records_too(read):
    first, second = {"parts": [{"name": "x"}]}, {"parts": [{"name": "y", "parts": []}]}
    assert {"x", "y"} < {v.id for v in read(json.dumps({"children": [first, second]})).vertices}


def test_gexf_parents(edges):
    nodes = '<node id="a"/><node id="b"><parents><parent for="a"/></parents></node>'
    assert edges(f"<gexf><graph><nodes>{nodes}</nodes></graph></gexf>") == [("a", "b", 1)]


def test_arx_levels_may_be_numbers_under_several_stars(read):
    assert read("1981;1980;****\n1982;1980;****\n1991;1990;****\n").root == "****"


def test_a_line_is_measured_despite_other_distances_and_empty_lines(read):
    about = {"maxlength": 12, "dist_to_outlet": 90}
    lines = [{"type": "LineString", "coordinates": line} for line in ([[500, 500], [503, 504]], [])]
    assert read(json.dumps([{"properties": about, "geometry": line} for line in lines])).total_length == 5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,value\nx,\nx.a,\nx.a.b,3\nx.a.c,4\n", (Fault.UNSUPPORTED, None, None)),
        ("s1\tk__A; p__B\t0.9\ns2\tk__A; p__B\t0.8\n", (Fault.UNSUPPORTED, None, None)),
        ("init─┬─cron\n     └─sshd───bash\n", (Fault.UNSUPPORTED, None, None)),
        (PIPES + "[PUMPS]\n;ID  Node1  Node2\n", (Fault.UNSUPPORTED, None, None)),
        ("from,to,length,\na,b,1,5,\nb,c,2,5,\n", (Fault.ODD_ROW, None, 2)),
        ('{"roads": {"a": ["b", "c"], "b": ["d"]}}', (Fault.NO_TREE, None, None)),
    ],
)
def test_refusals(parts, text, expected):
    assert parts(text) == expected
