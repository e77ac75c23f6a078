import pytest

from rgather import LimitError
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote
from rgather.model.parts import MAX_VERTICES

CLEAN = [("A", "n2", 1.0), ("B", "n2", 0.02), ("C", "n1", 4.0), ("n1", "n2", 3.0)]

SAME = {
    "plain": "((A:1,B:0.02):3,C:4);",
    "no semicolon": "((A:1,B:2E-2):3,C:4)",
    "spaces and lines": " (\r\n ( A : 1 ,\n\tB : 0.\n02 ) : 3 ,\n C : 4\n) ;\n",
    "quotes": "(('A':1,\"B\":0.02):3,'C':4);",
    "support": "((A:1,B:0.02)98:3,C:4)100:0.0;",
    "IQ-TREE": "((A:1,B:0.02)87.5/100:3,C:4);",
    "RAxML branch labels": "((A:1,B:0.02):3[100],C:4);",
    "NHX": "((A:1[&&NHX:S=x:E=1.1],B:0.02):3[&&NHX:D=N],C:4);",
    "comments": "[it's (not) a tree; [really]\n] [&R] ((A[&h={1,2}]:[&r=1]1,B:0.02):3,C:4);",
    "placements and marks": "((A:1{0},B:0.02 #1):3:90:1,C:4);",
    "count of taxa first": "3 1\n((A:1,B:0.02):3,C:4);\n",
    "named": "tree one = ((A:1,B:0.02):3,C:4);",
    "several trees": "((A:1,B:0.02):3,C:4);\n(A:1,B:1);",
    "NEXUS": "#NEXUS\n[by hand; made up]\nBEGIN TREES;\n UTREE * t = [&U] ((A:1,B:0.02):3,C:4);\nEND;",
    "taxa by number": "#NEXUS\nbegin taxa; taxlabels A [2] 'B' C; end;\n"
    "begin trees; tree t = ((1:1,2:0.02):3,C:4); end;",
    "taxa of a matrix": "#NEXUS\nbegin data; dimensions ntax=3; matrix\nA TG\nB TT\nC GG\n"
    "A T\nB T\nC G\n; end; begin trees; tree t = ((1:1,2:0.02):3,3:4); end;",
    "BEAST": "#NEXUS\nBegin taxa;\n Taxlabels A 'B;' C;\nEnd;\n"
    "Begin trees;\n Translate\n 1 A,\n 2 'B',\n 4 C\n;\n"
    "tree STATE_0 [&lnP=-5,joint=-5] = [&R] ((1[&rate=1]:1,2:0.02)1:3,4:4);\nEnd;",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_gives_the_clean_result(edges, text):
    assert edges(text) == CLEAN


def test_labels(read):
    tree = read(
        "('a, (b): [c];':1,'O''Neil':1,O'Brien:1,'d'Arc':1,Homo sapiens:1,E_coli:1,007:1,3'UTR:1)top;"
    )
    ids = ["top", "a, (b): [c];", "O'Neil", "O'Brien", "d'Arc", "Homo sapiens", "E_coli", "007", "3'UTR"]
    assert [v.id for v in tree.vertices] == ids


def test_repeated_and_missing_labels_stay_apart(read):
    tree = read("((A,A)x,(n1,)x);")
    assert [v.id for v in tree.vertices] == ["n2", "x", "A", "A#2", "x#2", "n1", "n3"]
    assert (tree.vertex("A#2").name, tree.total_length, tree.users) == ("A", 6, 4)


def test_a_tree_numbered_throughout_keeps_its_numbers(read):
    assert read("((1,2)4,3)5;").root == "5"


def test_asks_which_of_two_numbers_is_the_length(refusal, edges):
    assert refusal("((A:1,B:0.02):98:3,C:4);").candidates == ("first_length", "last_length")
    assert edges("((A:1,B:0.02):98:3,C:4);", length="last_length") == CLEAN
    assert edges("((A:1,B:0.02):3:98,C:4);", length="first_length") == CLEAN


def test_a_root_with_one_child_is_no_taxon(read):
    assert read("((a:1,b:1):5);").users == read("((a,b)c)top;", users="leaves").users == 2


def test_one_vertex(read):
    assert read("A;").users == 1


def test_choosing_among_trees(parts, noted, reading):
    first = reading("(A,'B;');\n(A,B,C);\n")
    assert first.understood.choices["tree"].candidates == ("1", "2")
    assert noted(first.tree, ReadNote.PART_CHOSEN)
    nexus = "#nexus\nbegin trees; tree one = (A,B); tree 'the other' = (A,B,C); end;"
    assert reading(nexus, tree="2").tree.users == reading(nexus, tree="the other").tree.users == 3
    assert parts(nexus, tree="3") == (Fault.BAD_OPTION, "tree", None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("((A,B),C;", (Fault.DAMAGED, None, 1)),
        ("(A,\nB));", (Fault.DAMAGED, None, 2)),
        ("(A,B)(C,D);", (Fault.DAMAGED, None, 1)),
        ("(A[,B);", (Fault.DAMAGED, None, 1)),
        ("(A:1,B:-2);", (Fault.NEGATIVE_LENGTH, "negative_to_zero", None)),
        ("(A:1,B);", (Fault.MISSING_VALUE, "length", None)),
        ("(A:1,B:x);", (Fault.BAD_VALUE, None, None)),
        ("(A:1 2,B:1);", (Fault.BAD_VALUE, None, None)),
        ("(A:1 B:2,C:1);", (Fault.BAD_VALUE, None, None)),
        ("((A,(B)x#H1),(#H1,C));", (Fault.CYCLE, None, None)),
        ("#NEXUS\nbegin data; end;", (Fault.NO_TREE, None, None)),
    ],
)
def test_refusals(parts, text, expected):
    assert parts(text) == expected


def test_deep_nesting_reads_up_to_the_limit(read):
    assert read("(" * 20_000 + "A" + ")" * 20_000 + ";").total_length == 20_000
    with pytest.raises(LimitError, match="200,000"):
        read("(" * MAX_VERTICES + "A" + ")" * MAX_VERTICES + ";")


def test_a_tree_takes_its_names_from_the_taxa_that_it_is_linked_to(read):
    taxa = (
        "begin taxa; title Old_Trees; taxlabels Oak Yew; end; begin taxa; title fish; taxlabels Cod Eel; end;"
    )
    tree = read(f"#NEXUS\n{taxa} begin trees; link taxa = 'old trees'; tree t = (1,2); end;")
    assert [vertex.id for vertex in tree.vertices] == ["n1", "Oak", "Yew"]


def test_phyloxml(read, edges):
    text = (
        '<?xml version="1.0"?><!-- <graphml> --><phyloxml xmlns="http://www.phyloxml.org">'
        '<phylogeny><clade><name>r</name><clade branch_length="2"><name>Oak</name>'
        '<property ref="plot:users">5</property></clade><clade><branch_length>0.5</branch_length>'
        "<taxonomy><code>YEW</code></taxonomy></clade></clade></phylogeny>"
        "<phylogeny><name>other</name><clade><clade/></clade></phylogeny></phyloxml>"
    )
    assert edges(text) == [("Oak", "r", 2), ("YEW", "r", 0.5)]
    assert (read(text).users, len(read(text, tree="other").vertices)) == (5, 2)
