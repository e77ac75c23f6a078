"""The files that a plan can be saved as. The command's flags and the app's menu follow it."""

from collections.abc import Callable
from typing import NamedTuple

from rgather.exports.geojson import GEOJSON_NEEDS, result_geojson
from rgather.exports.phylogeny import result_itol, result_nexus
from rgather.exports.report import result_report
from rgather.figures.drawing.ground import is_on_earth
from rgather.formats import write
from rgather.model.graph import Graph
from rgather.model.result import Result


class Export(NamedTuple):
    """`label` is for the app, and `help` for the command. `needs` says what a graph lacks if none `suits`."""

    label: str
    help: str
    file_name: str
    content: Callable[[Result], bytes]
    suits: Callable[[Graph], bool] = lambda graph: True
    needs: str = ""


def _handout(result: Result) -> bytes:
    from rgather.handout import handout_html

    return handout_html(result).encode()


def _has_no_cycle(graph: Graph) -> bool:
    return graph.loops == 0


# By the name of the command's flag.
EXPORTS = {
    "report": Export(
        label="Report: map, sites and proof, to print",
        help="Write a report to print: the map, the sites, and what is proven.",
        file_name="report.html",
        content=lambda result: result_report(result).encode(),
    ),
    "html": Export(
        label="Hand-out: every step in one HTML file",
        help="Write a walkthrough that works offline.",
        file_name="handout.html",
        content=_handout,
    ),
    "csv": Export(
        label="Assignment as CSV",
        help="Write who goes where.",
        file_name="result.csv",
        content=lambda result: write.csv_bytes(write.result_csv(result)),
    ),
    "sites_csv": Export(
        label="Sites as CSV",
        help="Write a row for each open site.",
        file_name="sites.csv",
        content=lambda result: write.csv_bytes(write.sites_csv(result)),
    ),
    "xlsx": Export(
        label="Both for Excel",
        help="Write both tables as an Excel workbook.",
        file_name="result.xlsx",
        content=write.result_xlsx,
    ),
    "geojson": Export(
        label="Sites and routes for a GIS (GeoJSON)",
        help="Write the sites, the users and their routes for a GIS.",
        file_name="plan.geojson",
        content=lambda result: result_geojson(result).encode(),
        suits=is_on_earth,
        needs=f"{GEOJSON_NEEDS}. If the file does not name its system, give --crs",
    ),
    "graphml": Export(
        label="Result as GraphML",
        help="Write the tree or network with its clusters.",
        file_name="result.graphml",
        content=lambda result: write.result_graphml(result).encode(),
    ),
    "nexus": Export(
        label="Clusters for FigTree (NEXUS)",
        help="Write the tree for FigTree, with each leaf's cluster.",
        file_name="clusters.nex",
        content=lambda result: result_nexus(result).encode(),
        suits=_has_no_cycle,
        needs="a tree, and this network has cycles",
    ),
    "itol": Export(
        label="Colour strip for iTOL",
        help="Write each leaf's cluster as a colour strip for iTOL.",
        file_name="itol.txt",
        content=lambda result: result_itol(result).encode(),
        suits=_has_no_cycle,
        needs="a tree, and this network has cycles",
    ),
}
