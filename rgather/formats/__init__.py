"""Files in and out. Each format is read into tables, and `interpret` makes a tree of those."""

from rgather.formats.base.reading import (
    AmbiguousError,
    Choice,
    CycleError,
    Preview,
    ReadError,
    Reading,
    ReadOptions,
    Understood,
)
from rgather.formats.read import read_bytes, read_tree

__all__ = [
    "AmbiguousError",
    "Choice",
    "CycleError",
    "Preview",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Understood",
    "read_bytes",
    "read_tree",
]
