"""From streets and households to a report, all made up."""

import csv
import io
import json

import pytest

from rgather.formats.base.options import OPTIONS

pytestmark = pytest.mark.browser

# A square of four streets, each about 1,100 m long, at the equator.
CORNERS = [[30, 0], [30.01, 0], [30.01, 0.01], [30, 0.01], [30, 0]]
STREETS = {"type": "MultiLineString", "coordinates": [CORNERS[start : start + 2] for start in range(4)]}
HOMES = """name,people,lon,lat
Ash,3,30.005,-0.0001
Bay,2,30.005,0.0101
Cowslip,4,30.0101,0.005
Dale,1,29.998,0.005
"""
SITES = "name,lon,lat\nSchool,30,0"


def test_streets_and_households_become_records_and_a_report(visit):
    visitor = visit("/clusters", width=1280, height=720)
    dialog = visitor.page.get_by_role("dialog")
    visitor.upload("streets.geojson", json.dumps(STREETS)).press(OPTIONS["network"].label)
    visitor.upload("homes.csv", HOMES, "users or vertices").upload("sites.csv", SITES, "candidate sites")
    assert "the farthest by 223 m" in dialog.inner_text()
    visitor.type(OPTIONS["snap"].label, 50)
    assert "Dale" in dialog.get_by_test_id("stAlert").inner_text()
    visitor.press("Allow moves of up to 300").press("Done")

    visitor.page.get_by_role("button", name="Download").first.click()
    records = list(csv.DictReader(io.StringIO(visitor.download("Records").decode("utf-8-sig"))))
    assert {row["site_name"] for row in records} == {"School"}
    half_streets = {row["name"]: round(float(row["distance"]) / 555) for row in records}
    assert half_streets == {"Ash": 1, "Bay": 3, "Cowslip": 3, "Dale": 1}
    assert json.loads(visitor.download("GeoJSON"))["features"]
    report = visitor.download("Report").decode()
    assert "School" in report
    assert "Cowslip" not in report
