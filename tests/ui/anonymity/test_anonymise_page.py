from rgather.ui.anonymity.draft import Draft
from tests.ui.harness import bound, give, new_app, part_of, words

PEOPLE = b"name,age,zip,sex\nAda,31,0213,f\nBo,33,0214,m\nCy,47,0350,m\nDi,48,0350,f\n"


def page_with(content, treated):
    draft = Draft(k=2)
    draft.load("people.csv", content)
    draft.treat(treated)
    app = new_app(page="anonymise")
    give(app, draft)
    return app.run()


def test_each_column_gets_a_scheme_and_the_untreated_are_named():
    app = page_with(PEOPLE, ["age", "zip", "sex"])
    assert part_of(app, Draft).treated == {"age": "ranges", "zip": "prefixes", "sex": "flat"}
    assert "as they are:** name." in words(app)
    assert len(app.get("download_button")) == 1


def test_there_is_no_download_without_a_checked_table():
    app = page_with(PEOPLE, ["age"])
    assert "k = 5 records" in words(bound(app, "anonymise-k").set_value(5).run())
    assert not app.get("download_button")
    for app in (page_with(PEOPLE, []), page_with(PEOPLE.replace(b"47", b""), ["age"])):
        assert not app.exception and not app.get("download_button")


def test_a_refused_upload_loses_nothing():
    draft = Draft()
    draft.load("people.csv", PEOPLE)
    draft.treat(["age"])
    draft.load("torn.csv", b"a,b\n1,2\n3,4,5\n")
    assert "Row 3" in draft.refusal
    assert (draft.file_name, len(draft.records.frame), list(draft.treated)) == ("people.csv", 4, ["age"])
