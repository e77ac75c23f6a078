"""What the XML formats share: a safe parser, and tags without their namespaces."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from rgather.formats.base.limits import check_values
from rgather.formats.base.patterns import run_of
from rgather.formats.base.refusals import ReadError
from rgather.model.parts import MAX_VERTICES, check_characters, check_size

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# A carriage return as Excel escapes it. pandas and openpyxl pass it on so.
RETURN = "_x000D_"

_START = re.compile(
    r"\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf|phyloxml|nexml|kml|gpx|osm|opml|html|svg)\b)", re.IGNORECASE
)
# The first tag that is no declaration and no comment.
_ROOT = re.compile(run_of("[^<]++", r"<!--.*?(?:-->|\Z)", "<[?!]") + r"<(?:[\w.-]++:)?([\w.-]++)", re.DOTALL)
_OPENING = re.compile(r"<(?:!--.*?(?:-->|\Z)|(?:\w++:)?(node|graph)[\s/>])", re.DOTALL)
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_TO_ESCAPE = re.compile(rf"{_NOT_XML.pattern}|_(?=x)|\A\s|\s\Z")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def root_tag(text: str) -> str | None:
    """The outermost element's name in lower case, "" if that is damaged, or None if the text is no XML."""
    if not _START.match(text):
        return None
    found = _ROOT.match(text)
    return found[1].lower() if found else ""


def parse(text: str) -> "Element":
    """The document's root. Entities are refused, and nothing is fetched."""
    from defusedxml import DefusedXmlException, ElementTree

    # Counting is much quicker than parsing. A node that holds a graph may be no vertex.
    if text.count("node") > MAX_VERTICES:
        tags = Counter(_OPENING.findall(text))
        check_size(tags["node"] - tags["graph"] + 1)
    check_values(text.count("<") + text.count("="))
    if "<!ATTLIST" in text:
        raise ReadError("The XML declares default attributes, which rgather does not expand.")
    try:
        root: Element = ElementTree.fromstring(text.lstrip())
    except DefusedXmlException:
        raise ReadError("The XML declares entities, which rgather does not expand.") from None
    except (ElementTree.ParseError, ValueError) as error:
        raise ReadError(f"The XML is damaged: {error}.") from None
    return root


def tag(element: "Element") -> str:
    """The element's name."""
    return element.tag.rpartition("}")[2]


def children(element: "Element", name: str) -> "Iterator[Element]":
    """The children with this name."""
    return (child for child in element if tag(child) == name)


def check_defaults(defaults: Mapping[str, str], uses: int) -> None:
    """Refuse default values that would be too much to repeat."""
    check_values(len(defaults) * uses)
    check_characters(sum(map(len, defaults.values())) * uses)


def fits_xml(text: str) -> bool:
    """Whether XML can hold every character."""
    return not _NOT_XML.search(text)


def cleaned(text: str) -> str:
    """The text with the replacement character for each one that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def escaped(text: str) -> str:
    """The text with what XML cannot hold, or would trim, written as Excel does: _x0001_."""
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    """Undo `escaped`."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
