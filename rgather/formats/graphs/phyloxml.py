"""phyloXML, as Archaeopteryx and Biopython write it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from rgather.formats.base.content import Content
from rgather.formats.base.hierarchy import Hierarchy, unique_ids
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.safe_xml import children, parse, tag
from rgather.formats.base.understood import Understood
from rgather.formats.graphs.newick import choose_tree

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# Where a clade's name may stand, the best first.
_NAMES = (
    ("name",),
    ("taxonomy", "scientific_name"),
    ("taxonomy", "code"),
    ("taxonomy", "common_name"),
    ("sequence", "name"),
    ("sequence", "symbol"),
    ("sequence", "accession"),
)


def read_phyloxml(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The chosen phylogeny. A clade's properties are columns about its vertex."""
    phylogenies = [each for each in children(parse(text), "phylogeny") if list(children(each, "clade"))]
    if not phylogenies:
        raise ReadError("This phyloXML file has no clade: it holds no tree.", kind=Fault.NO_TREE)
    names = [_text_at(each, ("name",)) for each in phylogenies]
    phylogeny = phylogenies[choose_tree(names, options, understood)]
    if any(each.get("type") == "network_connection" for each in children(phylogeny, "clade_relation")):
        raise ReadError("This is not a tree: its clades have network connections.", kind=Fault.CYCLE)

    tree = Hierarchy()
    waiting = [(-1, clade) for clade in reversed(list(children(phylogeny, "clade")))]
    while waiting:
        parent, clade = waiting.pop()
        name = next(filter(None, (_text_at(clade, path) for path in _NAMES)), "")
        vertex = tree.add(parent, name, _attributes(clade))
        waiting += [(vertex, child) for child in reversed(list(children(clade, "clade")))]
    return replace(tree.content(unique_ids(tree.names, understood)), stem=True)


def _text_at(element: "Element", path: tuple[str, ...]) -> str:
    """The text of the first element at the end of this path of tags, or ""."""
    for name in path:
        inner = next(children(element, name), None)
        if inner is None:
            return ""
        element = inner
    return " ".join((element.text or "").split())


def _attributes(clade: "Element") -> dict[str, str]:
    about = {
        each.get("ref", "property").rpartition(":")[2]: (each.text or "").strip()
        for each in clade
        if tag(each) == "property"
    }
    # The length may be an element or an attribute.
    if length := _text_at(clade, ("branch_length",)) or clade.get("branch_length"):
        about["length"] = length
    return about
