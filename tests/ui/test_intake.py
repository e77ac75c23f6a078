import pytest

from rgather.formats import ReadOptions
from rgather.model.settings import Settings
from rgather.ui.adopt import fitted
from rgather.ui.intake import File, Request, read
from rgather.ui.review import LABELS


def test_a_question_comes_without_the_librarys_words_and_its_answer_reads():
    request = Request(File("pipes.csv", b"from,to,length_m,length_ft\na,b,1,3.3\n"))
    asked = read(request)
    assert (asked.tree, asked.option, asked.candidates) == (None, "length", ("length_m", "length_ft"))
    assert "option" not in asked.why
    assert read(request.choosing("length", "length_ft")).tree.total_length == 3.3


def test_a_limit_is_a_refusal_too():
    assert "limit" in read(Request(File("big.csv", b"node,parent,users\na,,2000000000\nb,a,1\n"))).why


def test_choices_that_no_longer_apply_are_dropped():
    edges, homes = File("edges.csv", b"from,to,km\na,b,2\n"), File("homes.csv", b"node\na\na\nb\n")
    request = Request(edges).choosing("length", "km").with_vertices(homes).choosing("users", "rows")
    assert read(request).tree.users == 3
    assert request.with_vertices(None).options == {"length": "km"}
    assert request.choosing("header", "no").options == {"header": "no"}


def test_every_option_with_candidates_has_a_label():
    assert set(vars(ReadOptions())) - set(LABELS) == {"spanning_tree", "root"}


@pytest.mark.parametrize(
    ("r", "users", "from_sample", "fitting"),
    [
        (10, 12, False, 10),
        (10, 12, True, 3),
        (10, 9, False, 3),
        (10, 20, True, 10),
        (2, 3, True, 2),
        (5, 1, False, 1),
    ],
)
def test_r_changes_only_when_it_does_not_suit_and_never_silently(r, users, from_sample, fitting):
    settings, said = fitted(Settings(r), users, Settings(r) if from_sample else None)
    assert (settings.r, bool(said)) == (fitting, fitting != r)


def test_a_samples_outliers_do_not_follow_to_another_tree():
    assert fitted(Settings(outliers=1), 9, Settings(outliers=1))[0].outliers == 0
    assert fitted(Settings(outliers=2), 9, Settings(outliers=1))[0].outliers == 2
