"""The part of the review that takes tables beside the file: of vertices or households, and of sites."""

import streamlit as st

from rgather.ui.kit.widgets import escape
from rgather.ui.loading.file_request import File, Request
from rgather.ui.loading.loader import arrived, loader, uploader_key

_TABLE = "vertex-upload"
_SITES = "site-upload"


def take_further_tables(request: Request) -> None:
    """Ask for the file to be read again with any table that has just been uploaded."""
    if table := arrived(_TABLE):
        loader().ask(request.with_table(table))
    if sites := arrived(_SITES):
        loader().ask((loader().wanted or request).with_sites(sites))


def further_tables(request: Request) -> None:
    """Draw an uploader for each kind, and the tables so far."""
    left, right = st.columns(2)
    with left:
        st.file_uploader(
            "A table of users or vertices",
            key=uploader_key(_TABLE),
            help="A row for each household or vertex, with a vertex's id or with coordinates. "
            "It may also mark the facilities. You can add several.",
        )
        for table in request.tables:
            _listed(table, request.without_table(table), f"remove-table-{table.name}")
    with right:
        st.file_uploader(
            "A table of candidate sites",
            key=uploader_key(_SITES),
            help="A row for each site, with a vertex's id or with coordinates, and perhaps a capacity.",
        )
        if request.sites:
            _listed(request.sites, request.with_sites(None), "remove-sites")


def _listed(table: File, without_it: Request, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{escape(table.name)}**")
        st.button("Remove", key=key, type="tertiary", on_click=loader().ask, args=(without_it,))
