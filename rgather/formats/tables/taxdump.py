"""NCBI's taxonomy dump, nodes.dmp: a taxon, its parent and its rank on each line."""

import re

from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.limits import check_rows
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import Understood

START = re.compile(r"\d+\t\|\t\d+\t\|")
_COLUMNS = ("node", "parent", "rank")


def read_taxdump(text: str, options: ReadOptions, understood: Understood) -> Content:
    """A parent table, in which the root is its own parent."""
    check_rows(text.count("\n"))
    rows = []
    numbers = []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip():
            cells = map(str.strip, line.split("|", len(_COLUMNS)))
            rows.append({name: cell for name, cell in zip(_COLUMNS, cells, strict=False) if cell})
            numbers.append(number)
    return Content(FileTable(_COLUMNS, rows, numbers))
