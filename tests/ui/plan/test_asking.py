from dataclasses import replace

import pytest

from rgather import Edge, Tree, Vertex, sample, solve
from rgather.formats import read_bytes
from rgather.model.naming import vertex_name
from rgather.model.notes import Note, RunNote
from rgather.model.settings import Settings
from rgather.ui.plan import find, solving
from rgather.ui.plan.find import captions, matches
from tests.ui.harness import bound, new_app, press, visit_of, words


@pytest.fixture
def app(monkeypatch):
    for limit in ("_QUICK_SECONDS", "_UNASKED_SECONDS"):
        monkeypatch.setattr(f"rgather.ui.plan.ask.{limit}", 600)
    return new_app().run()


def test_a_name_is_found_by_any_part_of_it_and_an_exact_id_comes_first():
    named = {"a": "Old Mill", "b": "Mill_pond", "c": "mill", "Mill": "Weir", "e": "Barn"}
    tree = Tree(
        [Vertex(key, label=name) for key, name in named.items()], [Edge("a", v) for v in [*named][1:]]
    )
    assert matches(tree, "Mill") == ["Mill", "c", "b", "a"]
    assert matches(tree, " mill POND") == ["b"]


def test_long_names_are_cut_and_still_differ():
    ids = ["x" * 300 + end for end in "ab"]
    names = captions(Tree([Vertex(v) for v in ids], [Edge(*ids)]), ids).values()
    assert len(set(names)) == 2
    assert max(map(len, names)) < 120


def test_a_tree_too_large_to_list_is_searched_by_name(app, monkeypatch):
    monkeypatch.setattr(find, "MOST_LISTED", 3)
    bound(app.run(), "find-text").set_value("AR").run()
    assert "Barn is open" in words(app)
    assert "Tarn's 25 users go to Mill" in words(app.selectbox("find-Matches").select("tarn").run())
    assert "No vertex has" in bound(app, "find-text").set_value("nowhere").run().toast[0].value


def test_the_reason_is_given_for_one_plan_only(app):
    assert "Tarn could go only to Chapel, but it has only 45 users" in words(
        app.toggle("why").set_value(True).run()
    )
    assert "No plan keeps" not in words(bound(app, "r").set_value(20).run())


def test_a_few_outliers_are_offered_and_taken_in_one_click(app):
    assert "Leaving out" not in words(app)
    press(app.selectbox("tree-").select("outlier").run(), "1 outlier")
    assert "0 outliers: longest trip 3 to 17" in words(app)
    app.toggle("why").set_value(True).run()
    [(home, _)] = solve(sample("outlier"), 4, outliers=1).ignored
    who = sample("outlier").vertex(home).name
    assert f"Leaving out {who} would cut the longest trip from 17 to 3." in words(app)
    assert "1 outlier: longest trip 17 to 3" in words(press(app, "Allow 1 outlier"))


def test_outliers_are_offered_unasked_on_the_visitors_own_tree(app):
    app.session_state["given"] = sample("outlier"), Settings(4)
    assert "Leaving out " in words(app.run())


def test_a_name_is_listed_before_those_that_contain_it(app):
    tree = Tree([Vertex("Upper Mill", 1, True), Vertex("Mill", 1)], [Edge("Upper Mill", "Mill")])
    app.session_state["given"] = tree, Settings(2)
    assert app.run().selectbox("find-Find a vertex").options == ["Mill", "Upper Mill"]


def test_an_impossible_pin_says_why_and_is_taken_back(app):
    bound(app, "r").set_value(200).run()
    bound(bound(app, "find-Find a vertex").select("mill").run(), "pin").set_value("must_open").run()
    bound(bound(app, "find-Find a vertex").select("barn").run(), "pin").set_value("must_open").run()
    assert "no plan with Barn kept open. 2 sites must open with r = 200 users each" in words(app)
    assert not press(app, "Take it back").warning
    assert [b.label for b in app.sidebar.button if (b.key or "").startswith("clear")] == ["Mill kept open"]


def test_a_kept_plan_outlives_an_edit_that_removes_one_of_its_sites(app):
    press(app, "Keep this plan")
    valley, gone = sample("valley"), {"barn", "pasture", "pines"}
    vertices = [vertex for vertex in valley.vertices if vertex.id not in gone]
    edited = replace(valley, vertices=vertices, edges=[e for e in valley.edges if e.target not in gone])
    app.session_state["given"], app.session_state["page"] = (edited, Settings(90, epsilon=0.5)), "compare"
    assert "since the plan was kept: a changed tree, r = 90." in words(app.run())
    assert press(app, "Forget the kept plan").selectbox("what-if")


def test_the_screen_says_when_the_integer_program_took_over(app, monkeypatch):
    note = Note("HiGHS answered.", RunNote.HANDED_OVER)
    monkeypatch.setattr(solving, "solve", lambda *a, **k: replace(solve(*a, **k), notes=(note,)))
    assert note in words(app.selectbox("variant").select("min-sum").run())


def test_a_name_is_found_with_spaces_or_underscores_and_a_fork_by_its_shown_name():
    tree = read_bytes(b"((Bacillus_subtilis:1,Bacillus_cereus:1):3,(Vibrio_a:1,Vibrio_b:1):3);", "t").tree
    lines = captions(tree, list(tree.index))
    result = solve(tree, 2)
    sought = {"bacillus subtilis": "Bacillus_subtilis", "Bacillus_sub": "Bacillus_subtilis"}
    sought |= {vertex_name(tree, site): site for site in result.open}
    assert len(sought) == 4
    for text, vertex_id in sought.items():
        assert vertex_id in matches(tree, text)
        # The browser looks for the text in each line of the list.
        assert text.casefold() in lines[vertex_id].casefold()


def test_what_ifs_are_undone_one_after_another(app):
    seen = [visit_of(app).settings]
    for site, pin in (("barn", "must_close"), ("mill", "must_open"), ("lodge", "must_close")):
        bound(app, "find-Find a vertex").select(site).run()
        bound(app, "pin").set_value(pin).run()
        seen.append(visit_of(app).settings)
    assert len(set(seen)) == 4
    for earlier in reversed(seen[:-1]):
        assert visit_of(press(app, "Undo")).settings == earlier
    assert "Undo" not in [button.label for button in app.button]


def test_a_site_keeps_its_colour_through_a_what_if(app):
    before = dict(visit_of(app).theme.site_colours)
    bound(app, "find-Find a vertex").select("chapel").run()
    after = dict(visit_of(bound(app, "pin").set_value("must_open").run()).theme.site_colours)
    assert len(before) == 3
    assert before.items() < after.items()
