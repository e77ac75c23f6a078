import pytest

from rgather import InputError, LimitError
from rgather.formats import AmbiguousError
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


def test_asks_which_of_two_numbers_is_the_length(edges):
    with pytest.raises(AmbiguousError, match="'first_length', 'last_length'"):
        edges("((A:1,B:0.02):98:3,C:4);")
    assert edges("((A:1,B:0.02):98:3,C:4);", length="last_length") == CLEAN
    assert edges("((A:1,B:0.02):3:98,C:4);", length="first_length") == CLEAN


def test_a_root_with_one_child_is_no_taxon(read):
    assert read("((a:1,b:1):5);").users == read("((a,b)c)top;", users="leaves").users == 2


def test_one_vertex(read):
    assert read("A;").users == 1


def test_choosing_among_trees(reading):
    first = reading("(A,'B;');\n(A,B,C);\n")
    assert first.understood.choices["tree"].candidates == ("1", "2")
    assert "2 trees" in " ".join(first.tree.notes)
    nexus = "#nexus\nbegin trees; tree one = (A,B); tree 'the other' = (A,B,C); end;"
    assert reading(nexus, tree="2").tree.users == reading(nexus, tree="the other").tree.users == 3
    with pytest.raises(InputError, match="no tree '3'"):
        reading(nexus, tree="3")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((A,B),C;", "is closed"),
        ("(A,\nB));", "line 2, column 3"),
        ("(A,B)(C,D);", "missing"),
        ("(A[,B);", "comment"),
        ("(A:1,B:-2);", "'B'.* negative"),
        ("(A:1,B);", "'B'.* missing"),
        ("(A:1,B:x);", "'x'"),
        ("(A:1 2,B:1);", "'1 2'"),
        ("(A:1 B:2,C:1);", "'1 B'"),
        ("((A,(B)x#H1),(#H1,C));", "#H1 is a vertex with two parents"),
        ("#NEXUS\nbegin data; end;", "no TREE"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_deep_nesting_reads_up_to_the_limit(read):
    assert read("(" * 20_000 + "A" + ")" * 20_000 + ";").total_length == 20_000
    with pytest.raises(LimitError, match="200,000"):
        read("(" * MAX_VERTICES + "A" + ")" * MAX_VERTICES + ";")
