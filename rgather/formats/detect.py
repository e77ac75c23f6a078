"""Which format a text is in, judged by its content."""

import re
from collections.abc import Callable

from rgather.errors import InputError
from rgather.formats.base import markup
from rgather.formats.base.reading import ReadOptions, Understood
from rgather.formats.base.table import Network
from rgather.formats.graphs import dot
from rgather.formats.graphs.gexf import read_gexf
from rgather.formats.graphs.gml import read_gml
from rgather.formats.graphs.graphml import read_graphml
from rgather.formats.graphs.json_graph import ASSIGNMENT, read_json
from rgather.formats.graphs.newick import first_tree, read_newick
from rgather.formats.graphs.nexus import read_nexus
from rgather.formats.tables.delimited import is_own_table, read_delimited
from rgather.formats.tables.outline import read_outline
from rgather.formats.tables.unsupported import refuse_foreign_text

Reader = Callable[[str, ReadOptions, Understood], Network]

JSON = re.compile(
    rf"(?:\s|//[^\n]*+)*+(?:{ASSIGNMENT})?"
    r'(?:\{\s*(?:["\'}/]|\w+\s*:|\Z)|\[\s*(?:\{|\[|[^\[\]]*+\]\s*\Z))'
)
_XML = re.compile(
    r"\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf|phyloxml|nexml|kml|gpx|osm|opml|html|svg)\b)", re.IGNORECASE
)
_XML_READERS = {"graphml": ("GraphML", read_graphml), "gexf": ("GEXF", read_gexf)}
_NEXUS = re.compile(r"\s*(?:#nexus|begin\s+\w+\s*;\s+(?:tree|translate|dimensions)\b)", re.IGNORECASE)
_GML = re.compile(r'(?:\s|#[^\n]*+|\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[', re.IGNORECASE)
_BRACKETED_TITLE = re.compile(r"\s*\([^,:()\n]*\)[^\n]*\n\s*[^\s(;\[]")
_NEWICK_END = re.compile(r"\)[^();\n]*;\s*\Z")
_ONE_VERTEX = re.compile(r"\s*[^\s,;()]+;\s*")


def read_text(text: str, options: ReadOptions, understood: Understood) -> Network:
    """Read the text with the reader of its format."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n")
    formats: list[tuple[str, Callable[[str], object], Reader]] = [
        ("JSON", JSON.match, read_json),
        ("XML", _XML.match, _read_xml),
        ("DOT", dot.START.match, dot.read_dot),
        ("NEXUS", _NEXUS.match, read_nexus),
        ("GML", _GML.match, read_gml),
    ]
    for name, fits, reader in formats:
        if fits(lines):
            understood.format = name
            return reader(lines, options, understood)
    if not is_own_table(lines):
        refuse_foreign_text(lines)
        if _is_newick(lines):
            understood.format = "Newick"
            return read_newick(lines, options, understood)
        if outline := read_outline(lines, options, understood):
            return outline
    return read_delimited(text, options, understood)


def _read_xml(text: str, options: ReadOptions, understood: Understood) -> Network:
    root = markup.parse(text)
    if (name := markup.tag(root)) not in _XML_READERS:
        instead = "GeoJSON" if name in ("kml", "gpx", "osm") else "GraphML or Newick"
        raise InputError(f"This XML file is <{name}>, not GraphML or GEXF. Export it as {instead}.")
    understood.format, reader = _XML_READERS[name]
    return reader(root, understood)


def _is_newick(text: str) -> bool:
    start = first_tree(text)
    if start is None:
        return bool(_ONE_VERTEX.fullmatch(text))
    if _BRACKETED_TITLE.match(text, start):
        return False
    return text.lstrip()[0] in "([" or bool(_NEWICK_END.search(text[-500:]))
