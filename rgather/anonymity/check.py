"""The independent check before publication. It reads only the two tables and the hierarchies."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

from rgather.anonymity.hierarchy import Hierarchy
from rgather.anonymity.records import cell_text, cells_of
from rgather.errors import VerificationError

if TYPE_CHECKING:
    import pandas as pd


def check_table(
    true: "pd.DataFrame", published: "pd.DataFrame", hierarchies: Mapping[Hashable, Hierarchy], k: int
) -> None:
    """Raise `VerificationError` unless every cell is true, and every combination has k records or more."""
    import pandas as pd

    if not (published.index.equals(true.index) and published.columns.equals(true.columns)):
        raise VerificationError("The published table has other rows or columns than the true one.")
    treated = list(hierarchies)
    if not published.drop(columns=treated).equals(true.drop(columns=treated)):
        raise VerificationError("A column that was not to be treated has changed.")
    for heading, hierarchy in hierarchies.items():
        pairs = pd.DataFrame({"true": true[heading].array, "published": published[heading].array})
        pairs = pairs.drop_duplicates()
        for value, label in zip(cells_of(pairs["true"]), pairs["published"], strict=True):
            if not _is_true_of(label, cell_text(value), hierarchy):
                raise VerificationError(
                    f"{value!r} would be published as {label!r}, which is not true of it."
                )
    sizes = published[treated].reset_index(drop=True).value_counts(sort=False, dropna=False)
    records = int(sizes.min())
    if records < k:
        rarest = sizes.idxmin()
        raise VerificationError(f"Only {records:,} records would be published as {rarest!r}, and k is {k:,}.")


def _is_true_of(label: str, value: str, hierarchy: Hierarchy) -> bool:
    vertex = hierarchy.home[value]
    while hierarchy.labels[vertex] != label and vertex != 0:
        vertex = hierarchy.parent[vertex]
    return hierarchy.labels[vertex] == label
