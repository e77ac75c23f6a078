"""Which format a text is in, judged by its content."""

import re
from collections.abc import Callable

from rgather.errors import InputError
from rgather.formats.delimited import read_delimited
from rgather.formats.gml import read_gml
from rgather.formats.graphml import read_graphml
from rgather.formats.json_graph import read_json
from rgather.formats.newick import first_tree, read_newick
from rgather.formats.nexus import read_nexus
from rgather.formats.reading import ReadOptions, Understood
from rgather.formats.table import Network

Reader = Callable[[str, ReadOptions, Understood], Network]

JSON = re.compile(r'(?:\s|//[^\n]*+)*+(?:\{\s*(?:["\'}/]|\w+\s*:|\Z)|\[\s*(?:\{|\[|[^\[\]]*+\]\s*\Z))')
_XML = re.compile(r"\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf|phyloxml|nexml|html|svg)\b)", re.IGNORECASE)
_NEXUS = re.compile(r"\s*(?:#nexus|begin\s+\w+\s*;\s+(?:tree|translate|dimensions)\b)", re.IGNORECASE)
_GML = re.compile(r'(?:\s|#[^\n]*+|\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[', re.IGNORECASE)
_FOREIGN = {
    "Graphviz DOT": re.compile(r'\s*(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{'),
    "Pajek": re.compile(r"\s*\*(?:vertices|network)\s", re.IGNORECASE),
    "whole EPANET or SWMM": re.compile(r"(?:\s|;[^\n]*+)*+\[(?:TITLE|OPTIONS|JUNCTIONS)\][ \t]*\n[^(]"),
    "FASTA": re.compile(r">[^\n]*\n[A-Za-z-]{20}"),
}
_BRACKETED_TITLE = re.compile(r"\s*\([^,:()\n]*\)[^\n]*\n\s*[^\s(;\[]")
_NEWICK_END = re.compile(r"\)[^();\n]*;\s*\Z")
_ONE_VERTEX = re.compile(r"\s*[^\s,;()]+;\s*")


def read_text(text: str, options: ReadOptions, understood: Understood) -> Network:
    """Read the text with the reader of its format."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n")
    for name, pattern in _FOREIGN.items():
        if pattern.match(lines):
            raise InputError(f"This is a {name} file. Convert it to GraphML, GML, Newick or an edge list.")
    formats: list[tuple[str, Callable[[str], object], Reader]] = [
        ("JSON", JSON.match, read_json),
        ("GraphML", _XML.match, read_graphml),
        ("NEXUS", _NEXUS.match, read_nexus),
        ("GML", _GML.match, read_gml),
        ("Newick", _is_newick, read_newick),
    ]
    for name, fits, reader in formats:
        if fits(lines):
            understood.format = name
            return reader(lines, options, understood)
    return read_delimited(text, options, understood)


def _is_newick(text: str) -> bool:
    start = first_tree(text)
    if start is None:
        return bool(_ONE_VERTEX.fullmatch(text))
    if _BRACKETED_TITLE.match(text, start):
        return False
    return text.lstrip()[0] in "([" or bool(_NEWICK_END.search(text[-500:]))
