"""Files in and out.

`known_formats` finds a file's reader, which gives its `Content`: tables of edges and vertices, as the file
spelled them. `building` then gives each column its role and makes the tree, whatever the format was.
"""

from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, CycleError, ReadError
from rgather.formats.base.understood import Choice, Households, Preview, Reading, Understood
from rgather.formats.read import read_bytes, read_file, read_network, read_tree

__all__ = [
    "AmbiguousError",
    "Choice",
    "CycleError",
    "Households",
    "Preview",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Understood",
    "read_bytes",
    "read_file",
    "read_network",
    "read_tree",
]
