import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

PEOPLE = b"name,zip\nAda,0213\nBo,0214\nCy,0350\nDi,0350\n"
STORED = "async () => [JSON.stringify([localStorage, sessionStorage]), location.search]"


def test_from_upload_to_download_and_no_record_is_kept_in_the_browser(visit):
    visitor = visit("/anonymise")
    before = visitor.page.evaluate(STORED)
    file = {"name": "people.csv", "mimeType": "text/csv", "buffer": PEOPLE}
    visitor.sidebar.locator("[class*=st-key-records] input[type=file]").set_input_files(file)
    expect(visitor.main).to_contain_text("choose the columns")
    visitor.pick("Columns that could tell", "zip").page.keyboard.press("Escape")
    expect(visitor.main).to_contain_text("A group needs k = 5")
    visitor.type("k, the fewest", 2)
    assert visitor.fact("Smallest group") == "2"
    table = visitor.download("Download the table")
    assert table.split() == [b"name,zip", b"Ada,021*", b"Bo,021*", b"Cy,0350", b"Di,0350"]
    assert visitor.page.evaluate(STORED) == before
