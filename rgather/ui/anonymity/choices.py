"""The sidebar of /anonymise: the table, k, the columns to treat and their hierarchies."""

from functools import partial

import streamlit as st

from rgather.anonymity import schemes
from rgather.anonymity.sources import HierarchyFile
from rgather.figures.base.words import count, shortened
from rgather.model.parts import MAX_USERS
from rgather.ui.anonymity.draft import FROM_FILE, draft
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.kit.widgets import escape
from rgather.ui.loading.loader import arrived, uploader_key

_SCHEMES = {
    schemes.RANGES: "Ranges: 37 → 35 to 39",
    schemes.PREFIXES: "Prefixes: 0213 → 021*",
    schemes.FLAT: "The value, or *",
    FROM_FILE: "A hierarchy from a file",
}


def choices() -> None:
    """Draw the controls, which write to the visitor's draft."""
    _table()
    st.number_input(
        "k, the fewest rows that look alike",
        min_value=1,
        max_value=MAX_USERS,
        **renewed("anonymise-k", draft().k, partial(setattr, draft(), "k")),
    )
    st.multiselect(
        "Columns that could tell who it is",
        list(draft().columns),
        **bound(f"anonymise-columns-{draft().uploads}", list(draft().treated), draft().treat),
    )
    for column in draft().treated:
        _hierarchy(column)


def _table() -> None:
    if file := arrived("records"):
        draft().load(file.name, file.data)
    st.file_uploader(
        "Upload a table of records",
        key=uploader_key("records"),
        help="CSV or TSV with a header, up to 50 MB. It is kept in the server's memory for this visit only.",
    )
    if refusal := draft().refusal:
        st.error(escape(refusal))
    records = draft().records
    name = shortened(draft().file_name or "A made-up survey", 60)
    st.caption(escape(" ".join([f"{name}: {count(len(records.frame), 'record')}.", *records.notes])))


def _hierarchy(column: str) -> None:
    treated = draft().treated
    st.selectbox(
        f"Broader values for {escape(shortened(column, 40))}",
        format_func=_SCHEMES.__getitem__,
        **renewed(f"scheme-{column}", treated[column], partial(_set_scheme, column), list(_SCHEMES)),
    )
    if treated[column] != FROM_FILE:
        return
    files = draft().files
    if file := arrived(f"hierarchy-{column}"):
        files[column] = HierarchyFile(file.name, file.data)
    label = (
        f"In use: {files[column].name}" if column in files else "A row for each value, as in: Nurse,Health,*"
    )
    st.file_uploader(escape(label), key=uploader_key(f"hierarchy-{column}"))


def _set_scheme(column: str, scheme: str) -> None:
    # The column may have been dropped in the same moment.
    if column in draft().treated:
        draft().treated[column] = scheme
