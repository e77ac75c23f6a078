"""The table of formats: how each is recognised by its content, and what reads it."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from rgather.formats.base.content import Content
from rgather.formats.base.decoding import InputFile
from rgather.formats.base.options import INDENTS, ReadOptions
from rgather.formats.base.patterns import WKT_LINE
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError
from rgather.formats.base.safe_xml import root_tag
from rgather.formats.base.understood import Understood
from rgather.formats.graphs import dot, gml, json_graph, newick, nexus
from rgather.formats.graphs.gexf import read_gexf
from rgather.formats.graphs.graphml import read_graphml
from rgather.formats.graphs.phyloxml import read_phyloxml
from rgather.formats.maps import gis_files
from rgather.formats.tables import delimited, own_table, taxdump, xlsx
from rgather.formats.tables.outline import read_outline
from rgather.formats.tables.unsupported import refuse_foreign_text

# It gives None if, on a closer look, the file is in another format.
Reader = Callable[[InputFile, ReadOptions, Understood], Content | None]
TextReader = Callable[[str, ReadOptions, Understood], Content | None]


# How many characters are looked at for a line in WKT.
_START = 5_000


class Format(NamedTuple):
    """A format's `title` on screen, whether a file `fits` it, and its reader."""

    title: str
    fits: Callable[[InputFile], bool]
    read: Reader


def _begins(pattern: re.Pattern[str]) -> Callable[[InputFile], bool]:
    return lambda file: bool(pattern.match(file.text))


def _has_root(tag: str) -> Callable[[InputFile], bool]:
    return lambda file: root_tag(file.text) == tag


def _from_text(read: TextReader) -> Reader:
    return lambda file, options, understood: read(file.text, options, understood)


def _is_from_elsewhere(file: InputFile) -> bool:
    """Whether another program wrote it. Our own CSV can hold any text, and is never taken for more."""
    return not own_table.is_own_table(file.text)


# By the name that the option `format` takes, in the order in which they are tried. These show by their start.
_EVIDENT = {
    "gpkg": Format("GeoPackage", lambda file: gis_files.is_geopackage(file.data), gis_files.read_gis_lines),
    "shapefile": Format(
        "Shapefile", lambda file: gis_files.is_shapefile(file.data), gis_files.read_gis_lines
    ),
    "xlsx": Format("Excel workbook", lambda file: xlsx.is_workbook(file.data), xlsx.read_workbook),
    "json": Format("JSON", _begins(json_graph.START), _from_text(json_graph.read_json)),
    "graphml": Format("GraphML", _has_root("graphml"), _from_text(read_graphml)),
    "gexf": Format("GEXF", _has_root("gexf"), _from_text(read_gexf)),
    "phyloxml": Format("phyloXML", _has_root("phyloxml"), _from_text(read_phyloxml)),
    "dot": Format("DOT", _begins(dot.START), _from_text(dot.read_dot)),
    "nexus": Format("NEXUS", _begins(nexus.START), _from_text(nexus.read_nexus)),
    "gml": Format("GML", _begins(gml.START), _from_text(gml.read_gml)),
    "taxdump": Format("NCBI nodes.dmp", _begins(taxdump.START), _from_text(taxdump.read_taxdump)),
}
# Almost any text could pass for these, so other programs' formats are ruled out first.
_LOOSE = {
    "wkt": Format("WKT", lambda file: bool(WKT_LINE.search(file.text, 0, _START)), delimited.read_delimited),
    "newick": Format(
        "Newick",
        lambda file: _is_from_elsewhere(file) and newick.is_newick(file.text),
        _from_text(newick.read_newick),
    ),
    "outline": Format("Outline", _is_from_elsewhere, _from_text(read_outline)),
    "csv": Format("CSV", lambda file: True, delimited.read_delimited),
}
FORMATS = _EVIDENT | _LOOSE
_OTHER_NAMES = {
    "geojson": "json",
    "tsv": "csv",
    "excel": "xlsx",
    "markdown": "outline",
    "nwk": "newick",
    "geopackage": "gpkg",
    "shp": "shapefile",
}


def read_content(file: InputFile, options: ReadOptions, understood: Understood) -> Content:
    """Read the file in the format that the options name, or else in the first that it fits."""
    understood.chose("format", None, FORMATS)
    if options.format:
        content = _read_named(options.format, file, options, understood)
    else:
        content = _read_first(_EVIDENT, file, options, understood)
        if content is None:
            if _is_from_elsewhere(file):
                refuse_foreign_text(file.text)
            content = _read_first(_LOOSE, file, options, understood)
    if content is None:
        raise ReadError(f"No tree was found in this file, read as {understood.format}.", kind=Fault.NO_TREE)
    return content


def _read_named(wanted: str, file: InputFile, options: ReadOptions, understood: Understood) -> Content | None:
    name = wanted.strip().lower()
    name = _OTHER_NAMES.get(name, name)
    if name not in FORMATS:
        raise AmbiguousError(f"There is no format {wanted!r}.", "format", [*FORMATS], kind=Fault.BAD_OPTION)
    if name == "outline" and not options.levels:
        options = replace(options, levels=INDENTS)
    return _read_as(name, file, options, understood)


def _read_first(
    formats: dict[str, Format], file: InputFile, options: ReadOptions, understood: Understood
) -> Content | None:
    for name, candidate in formats.items():
        if candidate.fits(file) and (content := _read_as(name, file, options, understood)):
            return content
    return None


def _read_as(name: str, file: InputFile, options: ReadOptions, understood: Understood) -> Content | None:
    understood.format = FORMATS[name].title
    understood.chose("format", name, FORMATS)
    return FORMATS[name].read(file, options, understood)
