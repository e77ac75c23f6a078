"""One column of records, placed on its hierarchy."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rgather.anonymity.hierarchy import Hierarchy, Numbers
from rgather.anonymity.records import cell_text, cells_of
from rgather.anonymity.sources import Source, hierarchy_from
from rgather.errors import InputError, LimitError

if TYPE_CHECKING:
    import pandas as pd

_MOST_LISTED = 5


@dataclass(frozen=True, eq=False)
class Column:
    """`homes` has the vertex of each record's true value. `heading` is the column's key in the table."""

    heading: Hashable
    hierarchy: Hierarchy
    homes: Numbers

    @property
    def name(self) -> str:
        """The heading as people read it."""
        return name_of(self.heading)

    def loss(self, published: Numbers) -> float:
        """The mean loss of a cell, if the records are published at these vertices."""
        detail = self.hierarchy.detail
        return float((detail[self.homes] - detail[published]).mean())


def name_of(heading: Hashable) -> str:
    """A heading without its padding. A Series may have none, and a file's may be empty."""
    if heading is None:
        return "values"
    return str(heading).strip() or "(unnamed)"


def place(cells: "pd.Series", source: Source) -> Column:
    """Find each cell on the hierarchy, or say which cannot be found, and where."""
    import pandas as pd

    about = f"The column {name_of(cells.name)!r}"
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    texts = [cell_text(cell) for cell in cells_of(distinct)]

    def first_row(code: int) -> object:
        return cells.index[int(np.argmax(codes == code))]

    if "" in texts:
        raise InputError(
            f"{about} has an empty cell in row {first_row(texts.index(''))}. "
            "Fill such cells with a word such as unknown, and give that a place in the hierarchy."
        )
    try:
        # A dict keeps the values in an order that is the same on every run.
        hierarchy = hierarchy_from(source, dict.fromkeys(sorted(texts)))
    except (InputError, LimitError) as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{about}: {error}") from None
    lacking = [code for code, text in enumerate(texts) if text not in hierarchy.home]
    if lacking:
        listed = ", ".join(f"{texts[code][:60]!r} (row {first_row(code)})" for code in lacking[:_MOST_LISTED])
        if len(lacking) > _MOST_LISTED:
            listed += f" and {len(lacking) - _MOST_LISTED:,} more"
        raise InputError(f"{about} has values that its hierarchy lacks: {listed}. Give each a place there.")
    homes = np.array([hierarchy.home[text] for text in texts], dtype=np.intp)
    return Column(cells.name, hierarchy, homes[codes])
