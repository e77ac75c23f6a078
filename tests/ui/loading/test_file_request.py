import pytest
from streamlit.testing.v1 import AppTest

from rgather.formats.base.options import OPTIONS
from rgather.ui.loading.file_request import File, Request, read
from rgather.ui.loading.loader import Loader
from tests.ui.harness import bound, give, part_of, press, visit_of, words


def test_a_question_comes_without_the_librarys_words_and_its_answer_reads():
    request = Request(File("pipes.csv", b"from,to,length_m,length_ft\na,b,1,3.3\n"))
    asked = read(request)
    assert (asked.graph, asked.option, asked.candidates) == (None, "length", ("length_m", "length_ft"))
    assert "option" not in asked.why
    assert read(request.choosing("length", "length_ft")).graph.total_length == 3.3


def test_a_refusal_comes_with_its_repairs():
    request = Request(File("list.txt", b"- a\n- b\n  - c\n"))
    refused = read(request)
    assert (tuple(refused.repairs), "option" in refused.why) == (("largest_piece", "common_root"), False)
    assert [len(read(request.choosing(repair, True)).graph.vertices) for repair in refused.repairs] == [2, 4]


def test_geojson_opens_on_the_map_with_the_choice_of_users_in_view():
    line = b'{"type": "MultiLineString", "coordinates": [[[0, 0], [1, 1]], [[1, 1], [1, 2]]]}'
    app = AppTest.from_string("from rgather.ui.loading.upload import upload\nupload()", default_timeout=60)
    give(app, Loader(Request(File("pipes.geojson", line))))
    users = app.run().selectbox("upload-users")
    assert (visit_of(app).drawing, users.value) == ("map", "leaves")
    users.set_value("all").run()
    assert visit_of(app).graph.users == 3


def test_a_second_file_that_was_asked_for_its_users_gives_them():
    request = Request(File("lines.csv", b"from,to,km\na,b,2\nb,c,1\n"))
    app = AppTest.from_string("from rgather.ui.loading.upload import upload\nupload()", default_timeout=60)
    for loads, users in ((b"node,kind\nb,home\nb,shop\nc,home\n", 3), (b"node,users\nb,7\n", 7)):
        give(app, Loader(request.with_table(File("loads.csv", loads)), seeks_users=True))
        assert visit_of(app.run()).graph.users == users


def test_a_limit_is_a_refusal_too():
    assert "limit" in read(Request(File("big.csv", b"node,parent,users\na,,2000000000\nb,a,1\n"))).why


def test_choices_that_no_longer_apply_are_dropped():
    edges, homes = File("edges.csv", b"from,to,km\na,b,2\n"), File("homes.csv", b"node\na\na\nb\n")
    request = Request(edges).choosing("length", "km").with_table(homes).choosing("users", "rows")
    assert read(request).graph.users == 3
    assert request.without_table(homes).options == {"length": "km"}
    assert request.choosing("header", "no").options == {"header": "no"}


def review_of(request):
    app = AppTest.from_string("from rgather.ui.loading.upload import upload\nupload()", default_timeout=60)
    give(app, Loader(request))
    return app.run()


EDGES = File("edges.csv", b"from,to,length\na,b,2\nb,c,1\n")


@pytest.mark.parametrize(
    ("repair", "request_"),
    [
        ("missing_to_zero", Request(File("gaps.csv", b"from,to,length\na,b,2\nb,c,\nc,d,1\n"))),
        ("skip_unmatched", Request(EDGES).with_table(File("homes.csv", b"node,users\na,2\nb,1\nc,1\nz,4\n"))),
    ],
)
def test_the_review_offers_a_repair_and_then_warns_of_it(repair, request_):
    app = press(review_of(request_), OPTIONS[repair].label)
    assert visit_of(app).sample is None
    assert OPTIONS[repair].warning in words(app)


def test_the_review_asks_how_to_scale_fractional_users_and_offers_the_format():
    app = review_of(Request(EDGES).with_table(File("homes.csv", b"node,users\na,0.5\nb,1.2\n")))
    assert bound(app, "read-format").value == "csv"
    assert visit_of(bound(app, "answer-scale_users").select("10").run()).graph.users == 17


def test_points_in_an_unnamed_system_are_asked_about_and_give_their_rows():
    line = b'{"type": "LineString", "coordinates": [[-3.70, 40.41], [-3.69, 40.42]]}'
    homes = File("homes.csv", b"home,x,y\nA,440600,4473500\nB,441440,4474600\n")
    app = review_of(Request(File("street.geojson", line)).with_table(homes))
    bound(app, "answer-crs").set_value("EPSG:25830").run()
    press(app, "Done")
    assert (visit_of(app).graph.users, bound(app, "upload-users").value) == (2, "rows")
    assert len(part_of(app, Loader).accepted.households.rows) == 2
