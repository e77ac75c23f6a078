"""A plan as files for other people and programs. Its plain tables are in `rgather.formats.write`."""

from rgather.exports.geojson import result_geojson
from rgather.exports.phylogeny import result_itol, result_nexus
from rgather.exports.records import result_records
from rgather.exports.report import result_report

__all__ = ["result_geojson", "result_itol", "result_nexus", "result_records", "result_report"]
